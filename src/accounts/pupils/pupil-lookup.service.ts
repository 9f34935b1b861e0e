import { Injectable } from '@nestjs/common';
import { DAY, groupBy, isConfirmed, type EnrolledPupil } from '../../basics';
import { Background, batched, Database, placeholders } from '../../platform';
import type { Person } from '../../sessions';
import { bySchoolPreference, type Identity } from '../identity';
import { ACTIVE_WHERE, INACTIVE_WHERE } from './pupil-queries';

const dayOf = (instant: number | null) => Math.floor((instant ?? 0) / DAY);

/** Finds pupils while they sign in. A whole class does so at once, hence batched statements in plain SQL. */
@Injectable()
export class PupilLookupService {
  /** The schools that list this login now, confirmed or not. */
  readonly enrolmentsByKey = batched(async (keys: string[]) => {
    const among = `IN (${placeholders(keys)})`;
    const rows = await this.db.manager.query<EnrolledPupil[]>(
      `${ACTIVE_WHERE} e.cle ${among} AND COALESCE(i.cle, '') = '' UNION ALL ${ACTIVE_WHERE} i.cle ${among}
       UNION ALL ${INACTIVE_WHERE} i.cle ${among} AND i.parti_le IS NULL`,
      [...keys, ...keys, ...keys],
    );
    const byKey = groupBy(rows, ({ loginKey }) => loginKey);
    return keys.map((key) => byKey.get(key) ?? []);
  });

  private readonly enrolmentsById = batched(async (ids: string[]) => {
    const rows = await this.db.manager.query<EnrolledPupil[]>(
      `${ACTIVE_WHERE} i.eleve_id IN (${placeholders(ids)})`,
      ids,
    );
    const byId = groupBy(rows, ({ id }) => id);
    return ids.map((id) => byId.get(id) ?? []);
  });

  private readonly recordSignIn = batched(async (rows: EnrolledPupil[]) => {
    const matches = rows.map(() => '(eleve_id = ? AND uai = ?)').join(' OR ');
    const now = Date.now();
    await this.db.write((manager) =>
      manager.query(
        `UPDATE inscription SET premiere_connexion_le = COALESCE(premiere_connexion_le, ?), derniere_connexion_le = ?, vu_le = ? WHERE ${matches}`,
        [now, now, now, ...rows.flatMap(({ id, uai }) => [id, uai])],
      ),
    );
    return rows;
  });

  constructor(
    private readonly db: Database,
    private readonly background: Background,
  ) {}

  /**
   * The account that these enrolments open. The pupil counts as seen at the schools that the ENT named or, if it named
   * none of theirs, at all of them. That is written once a day.
   */
  signIn(enrolments: EnrolledPupil[], namedUais: string[]): string | null {
    const confirmed = enrolments.filter(isConfirmed);
    const named = confirmed.filter(({ uai }) => namedUais.includes(uai));
    for (const row of named.length ? named : confirmed) {
      // An import may hold this row for seconds, and the pupil need not wait for it.
      if (dayOf(row.lastSignInAt) !== dayOf(Date.now())) this.background.run('last-seen', this.recordSignIn(row));
    }
    return confirmed[0]?.id ?? null;
  }

  /** Someone who came by an ENT is a pupil only of the schools that know them by that login. */
  async identity(id: string, person?: Person): Promise<Identity | null> {
    const open = (await this.enrolmentsById(id)).filter(({ loginKey }) => !person || loginKey === person.key);
    const enrolments = bySchoolPreference(open, person?.uais ?? []);
    if (!enrolments[0]) return null;
    const { lastName, firstName, className } = enrolments[0];
    return { id, role: 'pupil', lastName, firstName, className, uais: enrolments.map(({ uai }) => uai) };
  }
}
