import { In, type EntityManager } from 'typeorm';
import { Enrolment } from '../accounts/pupils/enrolment.entity';
import { InactiveEnrolment } from '../accounts/pupils/inactive-enrolment.entity';
import { Pupil } from '../accounts/pupils/pupil.entity';
import { SignUp } from '../accounts/teachers/sign-up/sign-up.entity';
import { TeacherLink } from '../accounts/teachers/teacher-link.entity';
import { Teacher } from '../accounts/teachers/teacher.entity';
import { accountName, CommandError, localKey, loginKey, type KeyedOrigin } from '../basics';
import { ArchiveLine } from '../import/reset/archive-line.entity';

/** Everything by which rows point to one person, who may have no account. */
export interface DataSubject {
  ids: string[];
  keys: string[];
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
  // A school may know a pupil under another login than their latest.
  const known = [
    ...(await manager.findBy(Enrolment, { key })),
    ...(await manager.findBy(InactiveEnrolment, { key, confirmed: true })),
  ];
  const pupils = await manager.findBy(Pupil, [
    { key },
    { id: origin ? In(known.map(({ pupilId }) => pupilId)) : reference },
  ]);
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

  const emails = [...teachers.map(({ email }) => email), ...(origin ? [] : [name])];
  const links = await manager.findBy(TeacherLink, { teacherId: In(ids) });
  const claimed = (await manager.findOneBy(SignUp, { key }))?.email;
  return {
    claimedEmails: claimed && !(await manager.existsBy(Teacher, { email: claimed })) ? [claimed] : [],
    ids,
    keys: [key, ...[...pupils, ...links].map((row) => row.key)],
    emails,
  };
}
