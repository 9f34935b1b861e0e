import { Injectable } from '@nestjs/common';
import { Background } from '../../platform/background';
import { batched } from '../../platform/database/batched';
import { placeholders } from '../../platform/database/bulk';
import { Database } from '../../platform/database/database';
import { bySchoolPreference, type Identity } from '../identity';

interface EnrolmentRow {
  id: string;
  loginKey: string;
  uai: string;
  lastName: string;
  firstName: string;
  className: string | null;
  since: number;
  firstSignInAt: number | null;
}

/** Finds pupils while they sign in. A whole class does so at once, hence batched statements in plain SQL. */
@Injectable()
export class PupilLookupService {
  private readonly enrolmentsByKey = batched((keys: string[]) => this.enrolments('cle', 'loginKey', keys));
  private readonly enrolmentsById = batched((ids: string[]) => this.enrolments('id', 'id', ids));

  private readonly recordFirstSignIn = batched(async (rows: EnrolmentRow[]) => {
    const matches = rows.map(() => '(eleve_id = ? AND uai = ?)').join(' OR ');
    const values = [Date.now(), ...rows.flatMap(({ id, uai }) => [id, uai])];
    await this.db.write((manager) =>
      manager.query(`UPDATE inscription SET premiere_connexion_le = ? WHERE ${matches}`, values),
    );
    return rows;
  });

  constructor(
    private readonly db: Database,
    private readonly background: Background,
  ) {}

  async idOf(key: string): Promise<string | null> {
    return (await this.enrolmentsByKey(key))[0]?.id ?? null;
  }

  /** The id of the pupil with this key, who from now on counts as having signed in at their current schools. */
  async signIn(key: string, namedUais: string[]): Promise<string | null> {
    const enrolments = bySchoolPreference(await this.enrolmentsByKey(key), namedUais);
    for (const [rank, row] of enrolments.entries()) {
      if (row.firstSignInAt !== null || (rank > 0 && !namedUais.includes(row.uai))) continue;
      // An import may hold this row for seconds, and the pupil need not wait for it.
      this.background.run('first-sign-in', this.recordFirstSignIn(row));
    }
    return enrolments[0]?.id ?? null;
  }

  async identity(id: string, namedUais: string[]): Promise<Identity | null> {
    const enrolments = bySchoolPreference(await this.enrolmentsById(id), namedUais);
    if (!enrolments[0]) return null;
    const { lastName, firstName, className } = enrolments[0];
    return {
      id,
      role: 'pupil',
      lastName,
      firstName,
      className: className ?? '',
      uais: enrolments.map(({ uai }) => uai),
    };
  }

  private async enrolments(
    column: 'cle' | 'id',
    field: 'loginKey' | 'id',
    values: string[],
  ): Promise<EnrolmentRow[][]> {
    const rows = await this.db.manager.query<EnrolmentRow[]>(
      `SELECT e.id, e.cle AS loginKey, i.uai, i.nom AS lastName, i.prenom AS firstName, c.nom AS className,
              i.inscrit_le AS since, i.premiere_connexion_le AS firstSignInAt
       FROM eleve e JOIN inscription i ON i.eleve_id = e.id LEFT JOIN classe c ON c.id = i.classe_id
       WHERE e.${column} IN (${placeholders(values)})`,
      values,
    );
    return values.map((value) => rows.filter((row) => row[field] === value));
  }
}
