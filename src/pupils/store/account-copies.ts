import { In, type EntityManager } from 'typeorm';
import { groupBy } from '../../basics';
import { inChunks, insertRows, placeholders } from '../../platform';
import { isConfirmed, subjectOf, type Change, type Enrolment } from '../model';
import { MergedAccount } from './merged-account.entity';
import { enrolmentsOfAccounts } from './pupil-queries';
import { Pupil } from './pupil.entity';

// `eleve` and `eleve_fusion` follow from the enrolments. The store brings them in line with each list of changes.

const heldKey = (pupil: Enrolment | null) => (pupil && isConfirmed(pupil) ? pupil.loginKey : null);

/** Whether one side of a change holds a login for its account, and the other does not. */
const holdsAlone = (side: Enrolment | null, other: Enrolment | null): side is Enrolment =>
  !!heldKey(side) && (heldKey(side) !== heldKey(other) || side?.id !== other?.id);

function accountRow(pupil: Enrolment) {
  const { id, kind, sealedPassword, origin } = pupil;
  const key = heldKey(pupil);
  return { id, kind, sealedPassword, origin, login: key ? pupil.login : '', key: key ?? `#${id}` };
}

/** The stored accounts whose row these changes alter. */
function alteredAccounts(changes: Change[], opened: Set<string>): string[] {
  const ids = new Set<string>();
  for (const { before, after } of changes) {
    if (holdsAlone(before, after)) ids.add(before.id);
    if (holdsAlone(after, before) && !opened.has(after.id)) ids.add(after.id);
  }
  return [...ids];
}

/** Before the enrolments are written, since those refer to their accounts. */
export async function prepareAccounts(tx: EntityManager, changes: Change[], opened: Set<string>): Promise<void> {
  // Freed first, because logins may go round among the accounts.
  await inChunks(alteredAccounts(changes, opened), (ids) =>
    tx.query(`UPDATE eleve SET login = '', cle = CONCAT('#', id) WHERE id IN (${placeholders(ids)})`, ids),
  );
  await inChunks(changes, (chunk) =>
    insertRows(
      tx,
      Pupil,
      chunk.flatMap(({ after }) => (after && opened.has(after.id) ? accountRow(after) : [])),
    ),
  );
}

/** After the enrolments are written. An account that is left with none expires at `expiresAt`. */
export async function settleAccounts(tx: EntityManager, changes: Change[], opened: Set<string>, expiresAt: number) {
  const latest = new Map<string, Enrolment>();
  for (const { before, after } of changes)
    if (holdsAlone(after, before) && !opened.has(after.id)) latest.set(after.id, after);
  const withoutNewLogin = alteredAccounts(changes, opened).filter((id) => !latest.has(id));
  for (const [id, enrolments] of groupBy(await enrolmentsOfAccounts(tx, withoutNewLogin), ({ id }) => id)) {
    const [holder] = enrolments.filter(heldKey).sort((left, right) => right.seenAt - left.seenAt);
    if (holder) latest.set(id, holder);
  }
  await insertRows(tx, Pupil, [...latest.values()].map(accountRow), ['origin', 'login', 'key']);

  const moved = changes.filter(({ before, after }) => before?.id !== after?.id);
  await inChunks(
    moved.flatMap(({ after }) => (after && !opened.has(after.id) ? after.id : [])),
    (ids) =>
      tx.query(`UPDATE eleve SET expire_le = NULL WHERE id IN (${placeholders(ids)}) AND expire_le IS NOT NULL`, ids),
  );
  await inChunks(
    moved.flatMap(({ before }) => before?.id ?? []),
    (ids) =>
      tx.query(
        `UPDATE eleve SET expire_le = ? WHERE id IN (${placeholders(ids)})
         AND NOT EXISTS (SELECT 1 FROM scolarite s WHERE s.eleve_id = eleve.id)`,
        [expiresAt, ...ids],
      ),
  );
  await settleMerges(tx, changes);
}

async function settleMerges(tx: EntityManager, changes: Change[]): Promise<void> {
  const merges = changes
    .filter(({ before, after }) => after && (before?.mergedInto ?? null) !== after.mergedInto)
    .map(subjectOf);
  await inChunks(merges, (chunk) => tx.delete(MergedAccount, { formerId: In(chunk.map(({ id }) => id)) }));
  await insertRows(
    tx,
    MergedAccount,
    merges.flatMap(({ id, mergedInto }) => (mergedInto ? { formerId: id, pupilId: mergedInto } : [])),
  );
}
