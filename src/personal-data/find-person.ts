import { In, type EntityManager } from 'typeorm';
import { ArchiveLine } from '../accounts/pupils/journal/archive-line.entity';
import { Enrolment } from '../accounts/pupils/store/enrolment.entity';
import { MergedAccount } from '../accounts/pupils/store/merged-account.entity';
import { Pupil } from '../accounts/pupils/store/pupil.entity';
import { SignUp } from '../accounts/teachers/sign-up/sign-up.entity';
import { TeacherLink } from '../accounts/teachers/teacher-link.entity';
import { Teacher } from '../accounts/teachers/teacher.entity';
import { accountName, CommandError, isConfirmed, localKey, loginKey, type KeyedOrigin } from '../basics';

/** Everything by which rows point to one person, who may have no account. */
export interface DataSubject {
  ids: string[];
  keys: string[];
  /** Those of the keys that may be a pupil's. */
  pupilKeys: string[];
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
  const [key, name] = [origin ? loginKey(origin, reference) : localKey(reference), accountName(reference)];
  const linked = (await manager.findBy(TeacherLink, { key })).map(({ teacherId }) => teacherId);
  const holders = await manager.findBy(Enrolment, { key });
  const confirmed = holders.filter(isConfirmed);
  const accounts = (confirmed.length ? confirmed : holders).map(({ pupilId, mergedInto }) => mergedInto ?? pupilId);
  const former = origin ? null : await manager.findOneBy(MergedAccount, { formerId: reference });
  const pupils = await manager.findBy(Pupil, {
    id: In([...accounts, ...(origin ? [] : [former?.pupilId ?? reference])]),
  });
  const teachers = await manager.findBy(
    Teacher,
    origin ? { id: In(linked) } : [{ id: reference }, { email: name }, { login: name }],
  );
  const archived = origin ? [] : await manager.findBy(ArchiveLine, [{ pupilId: reference }, { login: name }]);

  const ids = [
    ...new Set([...[...pupils, ...teachers].map(({ id }) => id), ...archived.map(({ pupilId }) => pupilId)]),
  ];
  if (!origin && ids.length > 1)
    throw new CommandError('CONFLICT', `"${reference}" names several people: give one of the ids ${ids.join(', ')}`);

  // A child's merged accounts are all theirs.
  ids.push(...(await manager.findBy(MergedAccount, { pupilId: In(ids) })).map(({ formerId }) => formerId));
  const enrolments = (await manager.findBy(Enrolment, { pupilId: In(ids) })).filter(isConfirmed);
  const pupilKeys = [...new Set([...(teachers.length ? [] : [key]), ...enrolments.flatMap((row) => row.key ?? [])])];
  const emails = [...teachers.flatMap(({ email }) => email ?? []), ...(origin ? [] : [name])];
  const links = await manager.findBy(TeacherLink, { teacherId: In(ids) });
  const claimed = (await manager.findOneBy(SignUp, { key }))?.email;
  return {
    claimedEmails: claimed && !(await manager.existsBy(Teacher, { email: claimed })) ? [claimed] : [],
    ids,
    keys: [key, ...pupilKeys, ...links.map((row) => row.key)],
    pupilKeys,
    emails,
  };
}
