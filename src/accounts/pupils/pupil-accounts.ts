import { In, type EntityManager } from 'typeorm';
import { v7 as uuid } from 'uuid';
import {
  detailsOf,
  idsOf,
  isConfirmed,
  isPresent,
  VOID_KEY,
  type EnrolledPupil,
  type PupilDetails,
} from '../../basics';
import { findInChunks, inChunks, placeholders, ROWS_PER_STATEMENT } from '../../platform';
import { pupilsWhere } from './pupil-queries';
import { Pupil } from './pupil.entity';

// What concerns an account itself, in every school at once.

/** Locks accounts, whose enrolments another school or a sign-in may be changing. */
export function holdAccounts(tx: EntityManager, ids: string[]): Promise<void> {
  return inChunks(ids.toSorted(), (chunk) => tx.update(Pupil, { id: In(chunk) }, { login: () => 'login' }));
}

export function enrolmentsOfAccounts(manager: EntityManager, ids: string[]): Promise<EnrolledPupil[]> {
  return findInChunks([...new Set(ids)], (chunk) =>
    pupilsWhere(manager, `i.eleve_id IN (${placeholders(chunk)})`, chunk),
  );
}

/** The account that each key opens: by its latest login, or by an earlier one that some school still knows it by. */
export async function ownersOfKeys(manager: EntityManager, keys: string[]): Promise<Map<string, string>> {
  const rows = await findInChunks(keys, (chunk) => {
    const among = `cle IN (${placeholders(chunk)})`;
    // Few enrolments hold a login of their own: a full list reads them all sooner than it asks for each.
    const readsAll = chunk.length === ROWS_PER_STATEMENT;
    return manager.query<{ id: string; cle: string }[]>(
      `SELECT id, cle FROM eleve WHERE ${among}
       UNION ALL SELECT eleve_id, cle FROM inscription WHERE ${readsAll ? "cle > ''" : among}
       UNION ALL SELECT eleve_id, cle FROM inscription_inactive WHERE ${among} AND confirmee`,
      [...chunk, ...(readsAll ? [] : chunk), ...chunk],
    );
  });
  const wanted = new Set(keys);
  return new Map(rows.filter(({ cle }) => wanted.has(cle)).map(({ cle, id }) => [cle, id]));
}

/** An account that no login opens. It stands behind a listing that cannot point to the login's own account. */
export function standInAccount(id = uuid()): Pupil {
  return { id, kind: 'ent', origin: null, login: '', key: VOID_KEY + id, sealedPassword: null };
}

/** The one place where results are lost: an account goes when no school has it, lists it or can restore it. */
export async function deleteUnenrolled(tx: EntityManager, ids: string[]): Promise<void> {
  await holdAccounts(tx, ids);
  const enrolled = new Set(idsOf(await enrolmentsOfAccounts(tx, ids)));
  await inChunks(
    ids.filter((id) => !enrolled.has(id)),
    (chunk) => tx.delete(Pupil, { id: In(chunk) }),
  );
}

export type Holder = PupilDetails & { hasLeft: boolean };

/** Who an account is, by the word of the schools that have had it confirmed. */
export async function holdersOf(manager: EntityManager, id: string): Promise<Holder[]> {
  const confirmed = (await enrolmentsOfAccounts(manager, [id])).filter(isConfirmed);
  const lastHolder = confirmed.length ? null : (await manager.findOneBy(Pupil, { id }))?.lastHolder;
  return lastHolder
    ? [{ ...lastHolder, hasLeft: true }]
    : confirmed.map((pupil) => ({ ...detailsOf(pupil), hasLeft: !isPresent(pupil) }));
}
