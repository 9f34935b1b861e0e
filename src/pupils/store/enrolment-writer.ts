import type { EntityManager } from 'typeorm';
import { groupBy } from '../../basics';
import { forUpdate, inChunks, insertRows, LostRace, placeholders } from '../../platform';
import { sameValue, type Change, type Enrolment } from '../model';
import { EnrolmentRow } from './enrolment.entity';

const CHANGED_COLUMNS: (keyof EnrolmentRow)[] = [
  ...(['version', 'pupilId', 'state', 'leftFrom', 'leftAt', 'purgeAt', 'mergedInto'] as const),
  ...(['origin', 'login', 'key', 'siecleId', 'lastName', 'firstName', 'classId', 'aliases', 'trustedUntil'] as const),
  ...(['distinctFrom', 'groups', 'chosenGroups', 'listedAt', 'seenAt'] as const),
];

/** A sign-in writes these with no lock, so a change overwrites them only if it means to. */
const SIGN_IN_COLUMNS = ['reference', 'firstSignInAt', 'lastSignInAt'] as const;

/** Locks the enrolments that are about to change, and starts over if one is no longer as it was read. */
export function lockEnrolments(tx: EntityManager, changes: Change[]): Promise<void> {
  const read = changes.flatMap(({ before }) => before ?? []);
  return inChunks(read, async (chunk) => {
    const rows = await tx.query<{ id: string; version: number }[]>(
      `SELECT id, version FROM scolarite WHERE id IN (${placeholders(chunk)}) ${forUpdate(tx)}`,
      chunk.map(({ enrolmentId }) => enrolmentId),
    );
    const versions = new Map(rows.map(({ id, version }) => [id, version]));
    if (chunk.some(({ enrolmentId, version }) => versions.get(enrolmentId) !== version))
      throw new LostRace('an enrolment has changed');
  });
}

export async function writeEnrolments(
  tx: EntityManager,
  changes: Change[],
  classIdOf: (pupil: Enrolment) => number | null,
): Promise<void> {
  await inChunks(
    changes.flatMap(({ before, after }) => (before && !after ? before.enrolmentId : [])),
    (ids) => tx.query(`DELETE FROM scolarite WHERE id IN (${placeholders(ids)})`, ids),
  );
  const kept = changes.flatMap(({ before, after }) => (after ? { before, after } : []));
  const overwritten = ({ before, after }: (typeof kept)[number]) => {
    if (!before) return 'nothing';
    return SIGN_IN_COLUMNS.every((column) => sameValue(before[column], after[column])) ? 'facts' : 'all';
  };
  const groups = groupBy(kept, overwritten);
  const columns = { all: [...CHANGED_COLUMNS, ...SIGN_IN_COLUMNS], facts: CHANGED_COLUMNS, nothing: [] };
  for (const group of ['all', 'facts', 'nothing'] as const) {
    await inChunks(groups.get(group) ?? [], (chunk) => {
      const rows = chunk.map(({ before, after }) => rowOf(after, before, classIdOf(after)));
      return insertRows(tx, EnrolmentRow, rows, columns[group]);
    });
  }
}

/** That a list names these pupils is no change, and is not in the journal. */
export function noteListed(tx: EntityManager, pupils: Enrolment[], at: number): Promise<void> {
  return inChunks(pupils, (chunk) =>
    tx.query(`UPDATE scolarite SET liste_le = ?, vu_le = ? WHERE id IN (${placeholders(chunk)})`, [
      at,
      at,
      ...chunk.map(({ enrolmentId }) => enrolmentId),
    ]),
  );
}

/** Spelt out: spreading an object this wide is several times slower, and an import does it for every pupil. */
function rowOf(pupil: Enrolment, before: Enrolment | null, classId: number | null): EnrolmentRow {
  return {
    enrolmentId: pupil.enrolmentId,
    version: (before?.version ?? 0) + 1,
    pupilId: pupil.id,
    uai: pupil.uai,
    state: pupil.state,
    leftFrom: pupil.leftFrom,
    leftAt: pupil.leftAt,
    purgeAt: pupil.purgeAt,
    mergedInto: pupil.mergedInto,
    origin: pupil.origin,
    login: pupil.login,
    key: pupil.loginKey,
    siecleId: pupil.siecleId,
    lastName: pupil.lastName,
    firstName: pupil.firstName,
    classId,
    groups: pupil.groups.length ? pupil.groups : null,
    chosenGroups: pupil.chosenGroups.length ? pupil.chosenGroups : null,
    reference: pupil.reference,
    aliases: pupil.aliases.length ? pupil.aliases : null,
    distinctFrom: pupil.distinctFrom.length ? pupil.distinctFrom : null,
    trustedUntil: pupil.trustedUntil,
    enrolledAt: pupil.since,
    firstSignInAt: pupil.firstSignInAt,
    lastSignInAt: pupil.lastSignInAt,
    listedAt: pupil.listedAt,
    seenAt: pupil.seenAt,
  };
}
