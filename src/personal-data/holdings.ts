import { In, type EntityManager, type FindOptionsWhere } from 'typeorm';
import { taughtBy, tokenSubjectsOf } from '../accounts';
import { WaitingPupil } from '../accounts/pupils/arrivals/waiting-pupil.entity';
import { ArchiveLine } from '../accounts/pupils/journal/archive-line.entity';
import { JournalChange } from '../accounts/pupils/journal/journal-change.entity';
import { Enrolment } from '../accounts/pupils/store/enrolment.entity';
import { MergedAccount } from '../accounts/pupils/store/merged-account.entity';
import { Pupil } from '../accounts/pupils/store/pupil.entity';
import { Result } from '../accounts/pupils/store/result.entity';
import { MailedToken } from '../accounts/teachers/mailed-token.entity';
import { Membership } from '../accounts/teachers/membership/membership.entity';
import { SignUp } from '../accounts/teachers/sign-up/sign-up.entity';
import { TeacherLink } from '../accounts/teachers/teacher-link.entity';
import { Teacher } from '../accounts/teachers/teacher.entity';
import { isConfirmed, isoDate } from '../basics';
import { Mail } from '../mail/mail.entity';
import { audit, type Database, type EntityClass } from '../platform';
import { AuditEntry } from '../platform/audit/audit-entry.entity';
import { visitorSubject } from '../sessions';
import { Session } from '../sessions/session.entity';
import type { DataSubject } from './find-person';
import { changesNaming, enrolmentsOf, exportChanges, exportEnrolments } from './pupil-holdings';

const SECRETS = /^(passwordHash|digest|sealed\w*|\w+Digest)$/;

const rowsOf = <Entity extends object>(
  entity: EntityClass<Entity>,
  where: FindOptionsWhere<Entity> | FindOptionsWhere<Entity>[],
) => ({ entity, where }) as { entity: EntityClass; where: object };

/** Every table that holds something of a person, children before their parents. See also `pupil-holdings.ts`. */
function holdings({ ids, keys, emails, claimedEmails }: DataSubject) {
  return {
    sessions: rowsOf(Session, { subject: In([...ids, ...keys.map(visitorSubject)]) }),
    results: rowsOf(Result, { pupilId: In(ids) }),
    mergedAccounts: rowsOf(MergedAccount, { pupilId: In(ids) }),
    pupil: rowsOf(Pupil, { id: In(ids) }),
    waiting: rowsOf(WaitingPupil, { key: In(keys) }),
    archive: rowsOf(ArchiveLine, { pupilId: In(ids) }),
    schools: rowsOf(Membership, { teacherId: In(ids) }),
    entLinks: rowsOf(TeacherLink, { teacherId: In(ids) }),
    teacher: rowsOf(Teacher, { id: In(ids) }),
    signUps: rowsOf(SignUp, [{ key: In(keys) }, { email: In(emails) }]),
    mailedTokens: rowsOf(MailedToken, { subject: In(ids.flatMap(tokenSubjectsOf)) }),
    mails: rowsOf(Mail, { recipient: In([...emails, ...claimedEmails]) }),
  };
}

function readable(row: object): object {
  const fields = Object.entries(row).filter(([name]) => !SECRETS.test(name));
  return Object.fromEntries(
    fields.map(([name, value]: [string, unknown]) => {
      if (typeof value === 'number') return [name, /^(at|since)$|(At|Until)$/.test(name) ? isoDate(value) : value];
      return [name, value && /^(before|after)$/.test(name) ? readable(value) : value];
    }),
  );
}

/** By kind of data, without the kinds that hold nothing. */
export async function exportPerson(manager: EntityManager, person: DataSubject): Promise<Record<string, object[]>> {
  const data: Record<string, object[]> = {};
  for (const [name, { entity, where }] of Object.entries(holdings(person)))
    data[name] = await manager.findBy(entity, where);
  const enrolments = await enrolmentsOf(manager, person);
  Object.assign(data, await exportEnrolments(manager, person, enrolments));
  const lastHolder = enrolments.some(isConfirmed) ? null : (enrolments.find((row) => row.reference)?.reference ?? null);
  data.pupil = (data.pupil ?? []).map((account) => ({ ...account, lastHolder }));
  data.journal = await exportChanges(manager, person, enrolments);
  // These rows go with the teacher's own.
  data.teachings = (await Promise.all(person.ids.map((id) => taughtBy(manager, id)))).flat();
  data.audit = await manager.findBy(AuditEntry, [{ actor: In(person.ids) }, { subject: In(person.ids) }]);
  return Object.fromEntries(
    Object.entries(data).flatMap(([name, rows]) => (rows.length ? [[name, rows.map(readable)]] : [])),
  );
}

/** The audit trail stays: it holds ids that no longer lead to anyone. */
export async function erasePerson(db: Database, person: DataSubject, actor: string): Promise<void> {
  await db.transaction(async (tx) => {
    const enrolments = await enrolmentsOf(tx, person);
    for (const { entryId, enrolmentId } of await changesNaming(tx, person, enrolments))
      await tx.delete(JournalChange, { entryId, enrolmentId });
    await tx.delete(Enrolment, { enrolmentId: In(enrolments.map(({ enrolmentId }) => enrolmentId)) });
    for (const { entity, where } of Object.values(holdings(person))) await tx.delete(entity, where);
    // A listing of their login may have had an account to itself, which nothing else would ever remove.
    for (const { pupilId } of enrolments)
      if (!(await tx.existsBy(Enrolment, { pupilId })) && !(await tx.existsBy(Result, { pupilId })))
        await tx.delete(Pupil, { id: pupilId });
    await audit(tx, { action: 'person.erased', actor, subject: person.ids[0] });
  });
  await db.dropDeletedBytes();
}
