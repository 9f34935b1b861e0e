import { Injectable } from '@nestjs/common';
import { DAY, groupBy, type PupilDetails } from '../../basics';
import { Background, batched, Database, placeholders } from '../../platform';
import { EnrolmentSet, isConfirmed, isEnrolled, referenceAfter, sameValue, type Enrolment } from '../model';
import { enrolmentsOfAccounts, enrolmentsWithKeys } from './pupil-queries';

const dayOf = (instant: number | null) => Math.floor((instant ?? 0) / DAY);

/** Finds pupils while they sign in. A whole class does so at once, hence batched statements. */
@Injectable()
export class PupilLookupService {
  private readonly withKey = batched(async (keys: string[]) => {
    const byKey = groupBy(await enrolmentsWithKeys(this.db.manager, keys), ({ loginKey }) => loginKey);
    return keys.map((key) => byKey.get(key) ?? []);
  });

  private readonly ofAccount = batched(async (ids: string[]) => {
    const byId = groupBy(await enrolmentsOfAccounts(this.db.manager, ids), ({ id }) => id);
    return ids.map((id) => byId.get(id) ?? []);
  });

  private readonly recordSignIn = batched(async (ids: string[]) => {
    const now = Date.now();
    await this.db.write((manager) =>
      manager.query(
        `UPDATE scolarite SET premiere_connexion_le = COALESCE(premiere_connexion_le, ?), derniere_connexion_le = ?, vu_le = ?
         WHERE id IN (${placeholders(ids)})`,
        [now, now, now, ...ids],
      ),
    );
    return ids;
  });

  /** An enrolment that has been changed meanwhile keeps what that change gave it. */
  private readonly recordReference = batched(async (pupils: Enrolment[]) => {
    await this.db.write((manager) =>
      manager.query(
        `UPDATE scolarite SET identite = CASE ${pupils.map(() => 'WHEN id = ? AND version = ? THEN ?').join(' ')} ELSE identite END
         WHERE id IN (${placeholders(pupils)})`,
        [
          ...pupils.flatMap(({ enrolmentId, version, reference }) => [enrolmentId, version, JSON.stringify(reference)]),
          ...pupils.map(({ enrolmentId }) => enrolmentId),
        ],
      ),
    );
    return pupils;
  });

  constructor(
    private readonly db: Database,
    private readonly background: Background,
  ) {}

  /** The enrolments that have this login and, where those do not tell all, the others of their accounts. */
  async around(key: string): Promise<EnrolmentSet> {
    const enrolments = await this.withKey(key);
    const known = new EnrolmentSet().load(enrolments);
    if (enrolments.every(isEnrolled)) return known;
    const accounts = new Set(enrolments.flatMap(({ id, mergedInto }) => [id, mergedInto ?? id]));
    return known.load((await Promise.all([...accounts].map(this.ofAccount))).flat());
  }

  /**
   * The pupil counts as seen at the schools that the ENT named or, if it named none of theirs, at all of them. That is
   * written once a day. An import may hold these rows for seconds, and the pupil need not wait for it.
   */
  noteSignIn(opened: Enrolment[], namedUais: string[] = []): void {
    const named = opened.filter(({ uai }) => namedUais.includes(uai));
    for (const { enrolmentId, lastSignInAt } of named.length ? named : opened)
      if (dayOf(lastSignInAt) !== dayOf(Date.now())) this.background.run('last-seen', this.recordSignIn(enrolmentId));
  }

  /** What the ENT has just said becomes the account's reference. */
  async noteReference(enrolments: Enrolment[], said: PupilDetails): Promise<void> {
    for (const pupil of enrolments.filter(isConfirmed)) {
      const reference = referenceAfter(pupil, said);
      if (sameValue(reference, pupil.reference)) continue;
      const written = this.recordReference({ ...pupil, reference });
      // A trusted account believes one name only: it must be stored before anyone else can try.
      if (pupil.trustedUntil && !pupil.reference?.firstName) await written;
      else this.background.run('reference', written);
    }
  }

  /** Where an account is enrolled. With a login's key, only at the schools that know the account by that login. */
  async enrolledAt(id: string, key?: string): Promise<Enrolment[]> {
    const known = key === undefined ? await this.ofAccount(id) : (await this.around(key)).knownByLogin(key);
    return known.filter((pupil) => pupil.id === id && isEnrolled(pupil));
  }
}
