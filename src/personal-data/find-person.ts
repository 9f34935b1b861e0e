import { In, type EntityManager } from 'typeorm';
import { accountName, CommandError, idsOf, type KeyedOrigin } from '../basics';
import { accountsWithLogin } from '../pupils';
import { ArchiveLine } from '../pupils/journal/archive-line.entity';
import { entLogin, localLogin, type Login } from '../pupils/model';
import { MergedAccount } from '../pupils/store/merged-account.entity';
import { Pupil } from '../pupils/store/pupil.entity';
import { SignUp } from '../teachers/sign-up/sign-up.entity';
import { TeacherLink } from '../teachers/teacher-link.entity';
import { Teacher } from '../teachers/teacher.entity';

/** Everything by which rows point to one person, who may have no account. */
export interface DataSubject {
  ids: string[];
  /** The logins that are theirs as a teacher, or that they may have signed up under. */
  keys: string[];
  /** Absent for a teacher. Otherwise a child's accounts, if any, and the login by which they were named. */
  child?: { accounts: string[]; login?: Login };
  emails: string[];
  /** Addresses that they gave in a sign-up, and that no account has. */
  claimedEmails: string[];
}

/** `reference` is a login at `origin` or, without one, an account's id, login or mail address. */
export async function findPerson(
  manager: EntityManager,
  reference: string,
  origin?: KeyedOrigin,
): Promise<DataSubject> {
  const login = origin ? entLogin(origin, reference) : localLogin(reference);
  const key = login.loginKey;
  const name = accountName(reference);
  const linked = (await manager.findBy(TeacherLink, { key })).map(({ teacherId }) => teacherId);
  const former = origin ? null : await manager.findOneBy(MergedAccount, { formerId: reference });
  const byLogin = await accountsWithLogin(manager, login);
  const accounts = idsOf(
    await manager.findBy(Pupil, { id: In([...byLogin, ...(origin ? [] : [former?.pupilId ?? reference])]) }),
  );
  const teachers = await manager.findBy(
    Teacher,
    origin ? { id: In(linked) } : [{ id: reference }, { email: name }, { login: name }],
  );
  const archived = origin ? [] : await manager.findBy(ArchiveLine, [{ pupilId: reference }, { login: name }]);

  const ids = [...new Set([...accounts, ...idsOf(teachers), ...archived.map(({ pupilId }) => pupilId)])];
  if (!origin && ids.length > 1)
    throw new CommandError('CONFLICT', `"${reference}" names several people: give one of the ids ${ids.join(', ')}`);

  // A child's merged accounts are all theirs.
  ids.push(...(await manager.findBy(MergedAccount, { pupilId: In(ids) })).map(({ formerId }) => formerId));
  const links = await manager.findBy(TeacherLink, { teacherId: In(ids) });
  const signUp = await manager.findOneBy(SignUp, { key });
  const claimed = signUp?.email;
  const isChild = accounts.length > 0 || !teachers.length;
  return {
    ids,
    keys: [...(teachers.length || signUp ? [key] : []), ...links.map((row) => row.key)],
    child: isChild ? { accounts, login: origin || byLogin.length ? login : undefined } : undefined,
    emails: [...teachers.flatMap(({ email }) => email ?? []), ...(origin ? [] : [name])],
    claimedEmails: claimed && !(await manager.existsBy(Teacher, { email: claimed })) ? [claimed] : [],
  };
}
