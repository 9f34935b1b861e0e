import { In, type EntityManager } from 'typeorm';
import { CommandError, idsOf, normaliseAccountName, type KeyedOrigin, type Names } from '../basics';
import { childWithoutAccount, othersUnderLogin, ownerOfLogin, type Owner, type WantedChild } from '../pupils';
import { ArchiveLine } from '../pupils/journal/archive-line.entity';
import {
  describeOneChild,
  entLogin,
  fitsNames,
  localLogin,
  namesOf,
  type Enrolment,
  type Login,
} from '../pupils/model';
import { MergedAccount } from '../pupils/store/merged-account.entity';
import { Pupil } from '../pupils/store/pupil.entity';
import type { Attempt } from '../pupils/waiting/attempt.entity';
import { signInNamesOf } from '../teachers';
import { FormerAccount, formerAccountsOf } from '../teachers/merge/former-account.entity';
import { MergedTeacher } from '../teachers/merge/merged-teacher.entity';
import { SignUp } from '../teachers/sign-up/sign-up.entity';
import { TeacherLink } from '../teachers/teacher-link.entity';
import { Teacher } from '../teachers/teacher.entity';

/** The ids, logins and addresses under which rows about one person are stored. The person may have no account. */
export interface DataSubject {
  /** Their accounts' ids, with those of the accounts that were merged into them. */
  ids: string[];
  /** The login keys that open their teacher's account, or under which they have signed up. */
  loginKeys: string[];
  /** The names on that account or that sign-up. */
  teacherNames: Names[];
  /** Absent for a teacher. */
  child?: WantedChild;
  emails: string[];
  /** Addresses that they gave in a sign-up, or that a merged account had, and that no account has. */
  claimedEmails: string[];
}

/** What the text typed by the operator matches in the database. */
interface Matches {
  pupilIds: string[];
  teachers: Teacher[];
  /** Pupils who have lines in the archive that version 1.0.0 kept of a reset. */
  archivedIds: string[];
  /** Whether that text is to be taken as a pupil's login. */
  isLogin: boolean;
}

async function linkedTeacherIds(manager: EntityManager, { loginKey }: Login): Promise<string[]> {
  const links = await manager.findBy(TeacherLink, { key: loginKey });
  return links.map(({ teacherId }) => teacherId);
}

async function matchEntLogin(manager: EntityManager, owner: Owner, teacherIds: string[]): Promise<Matches> {
  const teachers = await manager.findBy(Teacher, { id: In(teacherIds) });
  return { pupilIds: owner.ids, teachers, archivedIds: [], isLogin: true };
}

/** The teachers who have this id, address or login. Failing that, those whose merged account had it. */
async function teachersKnownAs(manager: EntityManager, id: string, name: string): Promise<Teacher[]> {
  const teachers = await manager.findBy(Teacher, [{ id }, { email: name }, { login: name }]);
  if (teachers.length) return teachers;
  const formerAccounts = await manager.find(FormerAccount);
  const named = formerAccounts.filter(({ content }) => signInNamesOf(content.gone.account).includes(name));
  const merges = await manager.findBy(MergedTeacher, { formerId: In([id, ...idsOf(named)]) });
  return manager.findBy(Teacher, { id: In(merges.map(({ teacherId }) => teacherId)) });
}

async function matchIdLoginOrAddress(manager: EntityManager, typed: string, owner: Owner): Promise<Matches> {
  const name = normaliseAccountName(typed);
  const merged = await manager.findOneBy(MergedAccount, { formerId: typed });
  const currentId = merged?.pupilId ?? typed;
  const pupils = await manager.findBy(Pupil, { id: In([...owner.ids, currentId]) });
  const teachers = await teachersKnownAs(manager, typed, name);
  const archived = await manager.findBy(ArchiveLine, [{ pupilId: typed }, { login: name }]);
  return {
    pupilIds: idsOf(pupils),
    teachers,
    archivedIds: archived.map(({ pupilId }) => pupilId),
    isLogin: owner.ids.length > 0,
  };
}

/** An address that an account has is left out: the mails sent to it belong to that account. */
async function withoutAccount(manager: EntityManager, addresses: (string | null | undefined)[]): Promise<string[]> {
  const emails = addresses.filter((email) => typeof email === 'string');
  const owners = await manager.findBy(Teacher, { email: In(emails) });
  return emails.filter((email) => !owners.some((owner) => owner.email === email));
}

/** These teachers' ids, links and addresses, with those of the accounts that were merged into theirs. */
export async function subjectOfTeachers(manager: EntityManager, teachers: Teacher[]): Promise<DataSubject> {
  const teacherIds = idsOf(teachers);
  const merges = await manager.findBy(MergedTeacher, { teacherId: In(teacherIds) });
  const links = await manager.findBy(TeacherLink, { teacherId: In(teacherIds) });
  const formerAccounts = await formerAccountsOf(manager, teacherIds);
  const formerEmails = formerAccounts.map(({ content }) => content.gone.account.email);
  return {
    ids: [...teacherIds, ...merges.map(({ formerId }) => formerId)],
    loginKeys: links.map(({ key }) => key),
    teacherNames: teachers,
    emails: teachers.map(({ email }) => email).filter((email) => email !== null),
    claimedEmails: await withoutAccount(manager, formerEmails),
  };
}

const isNamedPupil = (someone: Attempt | Enrolment) => !!someone.firstName && ('state' in someone || !!someone.isPupil);

/**
 * Whether a login stands for several people. A pupil and a teacher are one person if they have one name, since a file
 * may list a teacher by mistake. Those who wait or are listed under the login count only if it opens no pupil's account.
 */
async function standsForSeveral(
  manager: EntityManager,
  login: Login,
  owner: Owner,
  teacherNames: Names[],
): Promise<boolean> {
  const isNotTeacher = (names: Names[]) => teacherNames.some((teacher) => !fitsNames(names, teacher));
  if (owner.ids.length) return isNotTeacher(namesOf(owner.enrolments));
  const children = (await othersUnderLogin(manager, login, owner)).filter(isNamedPupil);
  return children.some((child) => isNotTeacher([child]) || children.some((other) => !describeOneChild(child, other)));
}

/**
 * `typed` is a login at `origin`. With a `name`, it stands for someone who has used that login, and has no account.
 * Without an origin, `typed` is an account's id, login or mail address.
 */
export async function findPerson(
  manager: EntityManager,
  typed: string,
  origin?: KeyedOrigin,
  name = '',
): Promise<DataSubject> {
  const login = origin ? entLogin(origin, typed) : localLogin(typed);
  if (origin && name) {
    const child = await childWithoutAccount(manager, login, name);
    return { ids: [], loginKeys: [], teacherNames: [], emails: [], claimedEmails: [], child };
  }
  const owner = await ownerOfLogin(manager, login);
  const teacherIds = await linkedTeacherIds(manager, login);
  const { pupilIds, teachers, archivedIds, isLogin } = origin
    ? await matchEntLogin(manager, owner, teacherIds)
    : await matchIdLoginOrAddress(manager, typed, owner);

  const matchedIds = [...new Set([...pupilIds, ...idsOf(teachers), ...archivedIds])];
  if (!origin && matchedIds.length > 1) {
    throw new CommandError('CONFLICT', `"${typed}" names several people: give one of the ids ${matchedIds.join(', ')}`);
  }
  const mergedAccounts = await manager.findBy(MergedAccount, { pupilId: In(matchedIds) });
  const ofTeachers = await subjectOfTeachers(manager, teachers);
  const ids = [...new Set([...matchedIds, ...mergedAccounts.map(({ formerId }) => formerId), ...ofTeachers.ids])];

  const { loginKeys, emails, claimedEmails } = ofTeachers;
  const signUp = await manager.findOneBy(SignUp, { key: login.loginKey });
  const teacherNames = signUp ? [...teachers, signUp] : teachers;
  if (origin && (await standsForSeveral(manager, login, owner, teacherNames))) {
    const choices = "an account's id, a sign-up's address, or --name for someone who has no account";
    throw new CommandError('CONFLICT', `several people have used "${typed}", as \`find\` shows: give ${choices}`);
  }
  if (teachers.length || signUp) loginKeys.unshift(login.loginKey);
  if (!origin) emails.push(normaliseAccountName(typed));
  claimedEmails.push(...(await withoutAccount(manager, [signUp?.email])));

  // Someone who has no account at all may be a waiting pupil.
  const mayBeChild = pupilIds.length > 0 || !teachers.length;
  if (!mayBeChild) return { ids, loginKeys, teacherNames, emails, claimedEmails };
  const child = { accounts: pupilIds, login: isLogin ? login : undefined };
  return { ids, loginKeys, teacherNames, child, emails, claimedEmails };
}
