import { In, type EntityManager } from 'typeorm';
import { accountName, LOCAL_REALM, loginKey, type LoginRealm } from '../accounts/login-key';
import { Pupil } from '../accounts/pupils/pupil.entity';
import { SignUp } from '../accounts/teachers/sign-up/sign-up.entity';
import { TeacherLink } from '../accounts/teachers/teacher-link.entity';
import { Teacher } from '../accounts/teachers/teacher.entity';
import { ArchiveLine } from '../import/reset/archive-line.entity';
import { CommandError } from '../platform/errors';

/** Everything by which rows point to one person, who may have no account. */
export interface Person {
  ids: string[];
  keys: string[];
  emails: string[];
  /** Addresses that they gave in a sign-up, and that no account has. */
  claimedEmails: string[];
}

/** `reference` is a login at `ent` or, without one, an account's id, login or mail address. */
export async function findPerson(manager: EntityManager, reference: string, ent?: LoginRealm): Promise<Person> {
  const [key, name] = [loginKey(ent ?? LOCAL_REALM, reference), accountName(reference)];
  const linked = (await manager.findBy(TeacherLink, { key })).map(({ teacherId }) => teacherId);
  const pupils = await manager.findBy(Pupil, ent ? { key } : [{ key }, { id: reference }]);
  const teachers = await manager.findBy(
    Teacher,
    ent ? { id: In(linked) } : [{ id: reference }, { email: name }, { login: name }],
  );
  const archived = ent ? [] : await manager.findBy(ArchiveLine, [{ pupilId: reference }, { login: name }]);

  const ids = [
    ...new Set([...[...pupils, ...teachers].map(({ id }) => id), ...archived.map(({ pupilId }) => pupilId)]),
  ];
  if (!ent && ids.length > 1)
    throw new CommandError('CONFLICT', `"${reference}" names several people: give one of the ids ${ids.join(', ')}`);

  const emails = [...teachers.map(({ email }) => email), ...(ent ? [] : [name])];
  const links = await manager.findBy(TeacherLink, { teacherId: In(ids) });
  const claimed = (await manager.findOneBy(SignUp, { key }))?.email;
  return {
    claimedEmails: claimed && !(await manager.existsBy(Teacher, { email: claimed })) ? [claimed] : [],
    ids,
    keys: [key, ...[...pupils, ...links].map((row) => row.key)],
    emails,
  };
}
