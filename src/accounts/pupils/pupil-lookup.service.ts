import { Injectable } from '@nestjs/common';
import { Background, batched, Database, placeholders } from '../../platform';
import { bySchoolPreference, type Identity } from '../identity';
import { ENROLLED_WHERE, type EnrolledPupil } from './enrolled-pupil';

/** Finds pupils while they sign in. A whole class does so at once, hence batched statements in plain SQL. */
@Injectable()
export class PupilLookupService {
  private readonly enrolmentsByKey = batched((keys: string[]) => this.enrolments('cle', 'loginKey', keys));
  private readonly enrolmentsById = batched((ids: string[]) => this.enrolments('id', 'id', ids));

  private readonly recordFirstSignIn = batched(async (rows: EnrolledPupil[]) => {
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
      className,
      uais: enrolments.map(({ uai }) => uai),
    };
  }

  private async enrolments(
    column: 'cle' | 'id',
    field: 'loginKey' | 'id',
    values: string[],
  ): Promise<EnrolledPupil[][]> {
    const rows = await this.db.manager.query<EnrolledPupil[]>(
      `${ENROLLED_WHERE} e.${column} IN (${placeholders(values)})`,
      values,
    );
    return values.map((value) => rows.filter((row) => row[field] === value));
  }
}
