import { Injectable } from '@nestjs/common';
import { In, IsNull, type FindOptionsWhere } from 'typeorm';
import { isoDate, uniqueBy } from '../basics';
import { Mail } from '../mail/mail.entity';
import { audit, Database, type EntityClass } from '../platform';
import { AuditEntry } from '../platform/audit/audit-entry.entity';
import { ErasureService, findTraces } from '../pupils';
import { ArchiveLine } from '../pupils/journal/archive-line.entity';
import { MergedAccount } from '../pupils/store/merged-account.entity';
import { Pupil } from '../pupils/store/pupil.entity';
import { Result } from '../pupils/store/result.entity';
import { WaitingPupil } from '../pupils/waiting/waiting-pupil.entity';
import { visitorSubject, VisitRow } from '../sessions';
import { Session } from '../sessions/session.entity';
import { taughtBy, tokenSubjectsOf } from '../teachers';
import { MailedToken } from '../teachers/mailed-token.entity';
import { Membership } from '../teachers/membership/membership.entity';
import { SignUp } from '../teachers/sign-up/sign-up.entity';
import { TeacherLink } from '../teachers/teacher-link.entity';
import { Teacher } from '../teachers/teacher.entity';
import type { DataSubject } from './find-person';
import { exportChild, lastHolderIn } from './pupil-holdings';

const SECRETS = /^(passwordHash|digest|sealed\w*|\w+Digest)$/;

const rowsOf = <Entity extends object>(
  entity: EntityClass<Entity>,
  where: FindOptionsWhere<Entity> | FindOptionsWhere<Entity>[],
) => ({ entity, where }) as { entity: EntityClass; where: object };

/** Every table that holds something of a person, children before their parents. A child's `findTraces` finds the rest. */
function holdings({ ids, keys, emails, claimedEmails }: DataSubject) {
  return {
    sessions: rowsOf(Session, { subject: In([...ids, ...keys.map(visitorSubject)]) }),
    visits: rowsOf(VisitRow, { subject: In([...ids, ...keys.map(visitorSubject)]), givenTo: IsNull() }),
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

/** Exports and erases everything that is stored about one person. */
@Injectable()
export class PersonalDataService {
  constructor(
    private readonly db: Database,
    private readonly erasure: ErasureService,
  ) {}

  /** By kind of data, without the kinds that hold nothing. */
  async export(person: DataSubject): Promise<Record<string, object[]>> {
    const { manager } = this.db;
    const data: Record<string, object[]> = {};
    for (const [name, { entity, where }] of Object.entries(holdings(person)))
      data[name] = await manager.findBy(entity, where);
    if (person.child) {
      const traces = await findTraces(manager, person.child.accounts, person.child.login);
      for (const [name, rows] of Object.entries(await exportChild(manager, traces)))
        data[name] = uniqueBy([...rows, ...(data[name] ?? [])], (row) => JSON.stringify(row));
      data.pupil = (data.pupil ?? []).map((account) => ({ ...account, lastHolder: lastHolderIn(traces) }));
    }
    // These rows go with the teacher's own.
    data.teachings = (await Promise.all(person.ids.map((id) => taughtBy(manager, id)))).flat();
    data.audit = await manager.findBy(AuditEntry, [{ actor: In(person.ids) }, { subject: In(person.ids) }]);
    return Object.fromEntries(
      Object.entries(data).flatMap(([name, rows]) => (rows.length ? [[name, rows.map(readable)]] : [])),
    );
  }

  /** The audit trail stays: it holds ids that no longer lead to anyone. */
  async erase(person: DataSubject, actor: string): Promise<void> {
    await this.db.transaction(async (tx) => {
      if (person.child) await this.erasure.erase(tx, person.child.accounts, person.child.login);
      for (const { entity, where } of Object.values(holdings(person))) await tx.delete(entity, where);
      await audit(tx, { action: 'person.erased', actor, subject: person.ids[0] });
    });
    await this.db.dropDeletedBytes();
  }
}
