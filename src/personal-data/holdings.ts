import { In, type EntityManager, type FindOptionsWhere } from 'typeorm';
import { tokenSubjectsOf } from '../accounts';
import { Enrolment } from '../accounts/pupils/enrolment.entity';
import { InactiveEnrolment } from '../accounts/pupils/inactive-enrolment.entity';
import { Pupil } from '../accounts/pupils/pupil.entity';
import { Result } from '../accounts/pupils/result.entity';
import { WaitingPupil } from '../accounts/pupils/waiting-pupil.entity';
import { MailedToken } from '../accounts/teachers/mailed-token.entity';
import { Membership } from '../accounts/teachers/membership/membership.entity';
import { SignUp } from '../accounts/teachers/sign-up/sign-up.entity';
import { TeacherLink } from '../accounts/teachers/teacher-link.entity';
import { Teacher } from '../accounts/teachers/teacher.entity';
import { isoDate } from '../basics';
import { SchoolClass } from '../establishments/school-class.entity';
import { ArchiveLine } from '../import/reset/archive-line.entity';
import { Mail } from '../mail/mail.entity';
import { audit, type Database, type EntityClass } from '../platform';
import { AuditEntry } from '../platform/audit/audit-entry.entity';
import { visitorSubject } from '../sessions';
import { Session } from '../sessions/session.entity';
import type { DataSubject } from './find-person';

const SECRETS = /^(passwordHash|digest|sealed\w*|\w+Digest)$/;

const rowsOf = <Entity extends object>(
  entity: EntityClass<Entity>,
  where: FindOptionsWhere<Entity> | FindOptionsWhere<Entity>[],
) => ({ entity, where }) as { entity: EntityClass; where: object };

/** Every table that holds something of a person, children before their parents. */
function holdings({ ids, keys, emails, claimedEmails }: DataSubject) {
  return {
    sessions: rowsOf(Session, { subject: In([...ids, ...keys.map(visitorSubject)]) }),
    results: rowsOf(Result, { pupilId: In(ids) }),
    enrolments: rowsOf(Enrolment, { pupilId: In(ids) }),
    inactiveEnrolments: rowsOf(InactiveEnrolment, [{ pupilId: In(ids) }, { key: In(keys) }]),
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
    fields.map(([name, value]) => [name, /^at$|At$/.test(name) && typeof value === 'number' ? isoDate(value) : value]),
  );
}

/** By kind of data, without the kinds that hold nothing. */
export async function exportPerson(manager: EntityManager, person: DataSubject): Promise<Record<string, object[]>> {
  const data: Record<string, object[]> = {};
  for (const [name, { entity, where }] of Object.entries(holdings(person)))
    data[name] = await manager.findBy(entity, where);
  for (const enrolment of [data.enrolments, data.inactiveEnrolments].flat() as Enrolment[]) {
    Object.assign(enrolment, {
      className: (await manager.findOneBy(SchoolClass, { id: enrolment.classId ?? 0 }))?.name,
    });
  }
  data.audit = await manager.findBy(AuditEntry, [{ actor: In(person.ids) }, { subject: In(person.ids) }]);
  return Object.fromEntries(
    Object.entries(data).flatMap(([name, rows]) => (rows.length ? [[name, rows.map(readable)]] : [])),
  );
}

/** The audit trail stays: it holds ids that no longer lead to anyone. */
export async function erasePerson(db: Database, person: DataSubject, actor: string): Promise<void> {
  await db.transaction(async (tx) => {
    for (const { entity, where } of Object.values(holdings(person))) await tx.delete(entity, where);
    await audit(tx, { action: 'person.erased', actor, subject: person.ids[0] });
  });
  await db.dropDeletedBytes();
}
