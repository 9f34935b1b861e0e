import { Injectable } from '@nestjs/common';
import { In, IsNull, type EntityManager, type FindOptionsWhere } from 'typeorm';
import { idsOf, isoDate, uniqueBy } from '../basics';
import { Mail } from '../mail/mail.entity';
import { audit, Database, type EntityClass } from '../platform';
import { eraseSignIns, ErasureService, findSignInsByLogin, findTraces, type ChildTraces, type Comer } from '../pupils';
import { ArchiveLine } from '../pupils/journal/archive-line.entity';
import { fitsNames } from '../pupils/model';
import { MergedAccount } from '../pupils/store/merged-account.entity';
import { Pupil } from '../pupils/store/pupil.entity';
import { Result } from '../pupils/store/result.entity';
import { VisitRow } from '../sessions';
import { Session } from '../sessions/session.entity';
import { OriginTest } from '../sso';
import { taughtBy, tokenSubjectsOf } from '../teachers';
import { MailedToken } from '../teachers/mailed-token.entity';
import { Membership } from '../teachers/membership/membership.entity';
import { FormerAccount } from '../teachers/merge/former-account.entity';
import { MergedTeacher } from '../teachers/merge/merged-teacher.entity';
import { SignUp } from '../teachers/sign-up/sign-up.entity';
import { TeacherLink } from '../teachers/teacher-link.entity';
import { Teacher } from '../teachers/teacher.entity';
import { findAuditEntries, forgetLoginsInLooks } from './audit-entries';
import { exportChild, lastHolderIn } from './child-export';
import { schoolsIn, type PersonalData } from './erasure-preview';
import type { DataSubject } from './find-person';

// An export treats a property according to its name.
const SECRET_PROPERTY = /^(passwordHash|digest|sealed\w*|\w+Digest)$/;
const INSTANT_PROPERTY = /^(at|since)$|(At|Until)$/;
const NESTED_ROW_PROPERTY = /^(before|after)$/;

/** Has the compiler check a condition against its entity. */
const rowsOf = <Entity extends object>(
  entity: EntityClass<Entity>,
  where: FindOptionsWhere<Entity> | FindOptionsWhere<Entity>[],
) => ({ entity, where }) as { entity: EntityClass; where: object };

/**
 * Where a person's rows are, by kind of data. Rows are erased in this order, so a table comes before those that it
 * refers to. `findSignInsByLogin` finds the rest for a teacher, and `findTraces` for a child.
 */
function tablesOf({ ids, loginKeys, emails, claimedEmails }: DataSubject) {
  return {
    sessions: rowsOf(Session, { subject: In(ids) }),
    visits: rowsOf(VisitRow, { subject: In(ids), givenTo: IsNull() }),
    results: rowsOf(Result, { pupilId: In(ids) }),
    mergedAccounts: rowsOf(MergedAccount, { pupilId: In(ids) }),
    pupil: rowsOf(Pupil, { id: In(ids) }),
    archive: rowsOf(ArchiveLine, { pupilId: In(ids) }),
    schools: rowsOf(Membership, { teacherId: In(ids) }),
    entLinks: rowsOf(TeacherLink, { teacherId: In(ids) }),
    formerAccounts: rowsOf(FormerAccount, { id: In(ids) }),
    mergedTeachers: rowsOf(MergedTeacher, { teacherId: In(ids) }),
    teacher: rowsOf(Teacher, { id: In(ids) }),
    signUps: rowsOf(SignUp, [{ key: In(loginKeys) }, { email: In(emails) }]),
    mailedTokens: rowsOf(MailedToken, { subject: In(ids.flatMap(tokenSubjectsOf)) }),
    mails: rowsOf(Mail, { recipient: In([...emails, ...claimedEmails]) }),
  };
}

function exportValue(name: string, value: unknown): unknown {
  if (typeof value === 'number') return INSTANT_PROPERTY.test(name) ? isoDate(value) : value;
  if (value && NESTED_ROW_PROPERTY.test(name)) return exportRow(value);
  return value;
}

/** The row without its secrets, and with its instants as dates. */
function exportRow(row: object): object {
  const properties = Object.entries(row).filter(([name]) => !SECRET_PROPERTY.test(name));
  return Object.fromEntries(properties.map(([name, value]) => [name, exportValue(name, value)]));
}

/** The account that went in a merge, as it was then. */
function flattenFormerAccount({ content, expiresAt }: FormerAccount): object {
  const { account, links, memberships, taught } = content.gone;
  const holdings = { entLinks: links.map(exportRow), schools: memberships.map(exportRow), teachings: taught };
  return { ...account, ...holdings, mergedAt: content.mergedAt, expiresAt };
}

/** Whether someone who came under a teacher's login was that teacher, and not a pupil who had it before or since. */
function wasTeacher({ loginKeys, teacherNames }: DataSubject, comer: Comer): boolean {
  return loginKeys.includes(comer.key) && (!comer.isPupil || fitsNames(teacherNames, comer));
}

function findTeachersSignIns(manager: EntityManager, person: DataSubject) {
  return findSignInsByLogin(manager, person.loginKeys, (comer) => wasTeacher(person, comer));
}

/** A row such as a visit may be found in two ways. */
function addRows(data: PersonalData, more: PersonalData): void {
  for (const [name, rows] of Object.entries(more)) {
    data[name] = uniqueBy([...rows, ...(data[name] ?? [])], (row) => JSON.stringify(row));
  }
}

/** The trial sign-ins that the person made, under any of their logins. */
async function findOriginTests(
  manager: EntityManager,
  person: DataSubject,
  traces?: ChildTraces,
): Promise<OriginTest[]> {
  const tests = await manager.findBy(OriginTest, { key: In(loginKeysOf(person, traces)) });
  return tests.filter(({ key, report }) => {
    const comer = { ...report.details, key, isPupil: report.role === 'pupil' };
    return wasTeacher(person, comer) || (traces?.keys.includes(key) && traces.wasChild(comer));
  });
}

const loginKeysOf = (person: DataSubject, traces?: ChildTraces) => [...person.loginKeys, ...(traces?.keys ?? [])];

/** Exports and erases everything that is stored about one person. */
@Injectable()
export class PersonalDataService {
  constructor(
    private readonly db: Database,
    private readonly erasure: ErasureService,
  ) {}

  /** By kind of data, without the kinds that hold nothing. */
  async read(person: DataSubject): Promise<PersonalData> {
    const { manager } = this.db;
    const data: PersonalData = {};
    for (const [name, { entity, where }] of Object.entries(tablesOf(person))) {
      data[name] = await manager.findBy(entity, where);
    }
    addRows(data, { ...(await findTeachersSignIns(manager, person)) });
    data.formerAccounts = (data.formerAccounts as FormerAccount[]).map(flattenFormerAccount);
    const signUpKeys = (data.signUps as SignUp[]).map(({ key }) => key);
    const traces = person.child && (await findTraces(manager, person.child));
    if (traces) await this.addChildData(data, traces);
    // Teachings are not in `tablesOf`, because the database deletes them with the teacher.
    const teachings = await Promise.all(person.ids.map((id) => taughtBy(manager, id)));
    data.teachings = teachings.flat();
    data.originTests = await findOriginTests(manager, person, traces);
    const loginKeys = [...loginKeysOf(person, traces), ...signUpKeys];
    data.audit = await findAuditEntries(manager, { ids: person.ids, loginKeys }, schoolsIn(data));

    const kindsWithRows = Object.entries(data).filter(([, rows]) => rows.length > 0);
    return Object.fromEntries(kindsWithRows.map(([name, rows]) => [name, rows.map(exportRow)]));
  }

  /** Records that what `read` gave is being handed to this actor. */
  noteExport(person: DataSubject, actor: string): Promise<void> {
    return this.db.write((manager) => audit(manager, { action: 'person.exported', actor, subject: person.ids[0] }));
  }

  private async addChildData(data: PersonalData, traces: ChildTraces): Promise<void> {
    addRows(data, await exportChild(this.db.manager, traces));
    const accounts = data.pupil ?? [];
    data.pupil = accounts.map((account) => ({ ...account, lastHolder: lastHolderIn(traces) }));
  }

  /** The audit trail stays: it holds ids that no longer lead to anyone. */
  async erase(person: DataSubject, actor: string): Promise<void> {
    await this.db.transaction(async (tx) => {
      const traces = person.child && (await this.erasure.erase(tx, person.child));
      await tx.delete(OriginTest, { id: In(idsOf(await findOriginTests(tx, person, traces))) });
      const signUps = await tx.findBy(SignUp, { email: In(person.emails) });
      await forgetLoginsInLooks(tx, [...loginKeysOf(person, traces), ...signUps.map(({ key }) => key)]);
      await eraseSignIns(tx, await findTeachersSignIns(tx, person));
      for (const { entity, where } of Object.values(tablesOf(person))) await tx.delete(entity, where);
      await audit(tx, { action: 'person.erased', actor, subject: person.ids[0] });
    });
    await this.db.dropDeletedBytes();
  }
}
