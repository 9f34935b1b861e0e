import { Injectable } from '@nestjs/common';
import { DAY, groupBy, type PupilDetails } from '../../basics';
import { Background, batched, Database, placeholders } from '../../platform';
import { accountsConcerned, enrolmentIdsOf } from '../enrolment-lists';
import {
  acceptsAnyName,
  EnrolmentSet,
  isConfirmed,
  isEnrolled,
  referenceAfter,
  sameValue,
  type Enrolment,
} from '../model';
import { enrolmentsOfAccounts, enrolmentsWithKeys } from './pupil-queries';

/** The number of the day, in UTC. */
const dayNumberOf = (instant: number | null) => Math.floor((instant ?? 0) / DAY);

/** Finds pupils while they sign in. A whole class does so at once, so concurrent calls share their statements. */
@Injectable()
export class PupilLookupService {
  private readonly readByKey = batched(async (keys: string[]) => {
    const byKey = groupBy(await enrolmentsWithKeys(this.db.manager, keys), ({ loginKey }) => loginKey);
    return keys.map((key) => byKey.get(key) ?? []);
  });

  private readonly readByAccount = batched(async (ids: string[]) => {
    const byId = groupBy(await enrolmentsOfAccounts(this.db.manager, ids), ({ id }) => id);
    return ids.map((id) => byId.get(id) ?? []);
  });

  private readonly writeSignInTime = batched(async (enrolmentIds: string[]) => {
    const now = Date.now();
    await this.db.write((manager) =>
      manager.query(
        `UPDATE scolarite SET premiere_connexion_le = COALESCE(premiere_connexion_le, ?), derniere_connexion_le = ?, vu_le = ?
         WHERE id IN (${placeholders(enrolmentIds)})`,
        [now, now, now, ...enrolmentIds],
      ),
    );
    return enrolmentIds;
  });

  /** It checks each version, so that it does not overwrite an enrolment that has changed since it was read. */
  private readonly writeReference = batched(async (pupils: Enrolment[]) => {
    await this.db.write((manager) =>
      manager.query(
        `UPDATE scolarite SET identite = CASE ${pupils.map(() => 'WHEN id = ? AND version = ? THEN ?').join(' ')} ELSE identite END
         WHERE id IN (${placeholders(pupils)})`,
        [
          ...pupils.flatMap(({ enrolmentId, version, reference }) => [enrolmentId, version, JSON.stringify(reference)]),
          ...enrolmentIdsOf(pupils),
        ],
      ),
    );
    return pupils;
  });

  constructor(
    private readonly db: Database,
    private readonly background: Background,
  ) {}

  /**
   * What it takes to decide a sign-in. That is the enrolments that have this login key and, unless all of those are
   * enrolled, the other enrolments of their accounts.
   */
  async enrolmentsForLogin(key: string): Promise<EnrolmentSet> {
    const withKey = await this.readByKey(key);
    const enrolments = new EnrolmentSet().load(withKey);
    if (withKey.every(isEnrolled)) return enrolments;
    const accountIds = new Set(accountsConcerned(withKey));
    const ofAccounts = await Promise.all([...accountIds].map(this.readByAccount));
    return enrolments.load(ofAccounts.flat());
  }

  /**
   * Notes that the pupil was seen at the schools that the ENT named. If it named none of theirs, all of them count. It
   * writes once a day, and in the background: an import may hold these rows for seconds, and the pupil need not wait.
   */
  noteSignIn(enrolments: Enrolment[], namedUais: string[] = []): void {
    const atNamedSchools = enrolments.filter(({ uai }) => namedUais.includes(uai));
    const seen = atNamedSchools.length ? atNamedSchools : enrolments;
    const today = dayNumberOf(Date.now());
    for (const { enrolmentId, lastSignInAt } of seen) {
      if (dayNumberOf(lastSignInAt) !== today) this.background.run('last-seen', this.writeSignInTime(enrolmentId));
    }
  }

  /** Keeps the names and class that the ENT has just sent, as the account's reference. */
  async noteReference(enrolments: Enrolment[], sent: PupilDetails): Promise<void> {
    for (const pupil of enrolments.filter(isConfirmed)) {
      const reference = referenceAfter(pupil, sent);
      if (sameValue(reference, pupil.reference)) continue;
      const writing = this.writeReference({ ...pupil, reference });
      // A trusted account accepts any name until it has one. So the first must be stored before another child can try.
      if (acceptsAnyName(pupil)) await writing;
      else this.background.run('reference', writing);
    }
  }

  /** Where an account is enrolled. With a login key, only at the schools that know the account by that login. */
  async enrolledAt(id: string, key?: string): Promise<Enrolment[]> {
    const enrolments = key === undefined ? await this.readByAccount(id) : await this.knownByLogin(key);
    return enrolments.filter((pupil) => pupil.id === id && isEnrolled(pupil));
  }

  /** The pupil whom each school knows by this login key. */
  async knownByLogin(key: string): Promise<Enrolment[]> {
    const enrolments = await this.enrolmentsForLogin(key);
    return enrolments.holdersAtEachSchool(key);
  }
}
