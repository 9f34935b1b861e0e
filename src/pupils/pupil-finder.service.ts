import { Injectable } from '@nestjs/common';
import type { EntityManager } from 'typeorm';
import { detailsOf, groupBy, hasWords, idsOf, searchedNames, uniqueBy, type PupilDetails } from '../basics';
import { Database, filterInChunks, placeholders } from '../platform';
import { ownerOfLogin } from './doors/identify-child';
import { accountOf, isConfirmed, isListingOfChild, isMerged, isPlainlyOwner, type Enrolment } from './model';
import { notExpired } from './not-expired';
import { inClassOrder } from './pupil-order';
import { enrolmentsOfAccounts, enrolmentsWhere, enrolmentsWithKeys } from './store/pupil-queries';
import { Attempt } from './waiting/attempt.entity';

/** What a search across schools looks for. Someone matches by their name, by a login or by their id. */
export interface WantedPerson {
  /** As `searchWords` gives them. Each must be in the name. */
  words: string[];
  loginKeys: string[];
  /** What was typed, which may be an id or a teacher's address. */
  text: string;
  /** If given, a name is looked for only at these schools. */
  uais?: string[];
}

/** Someone who is kept out: they wait, were refused, or are listed under a login whose account is another child's. */
export interface KeptOutChild extends PupilDetails {
  state: 'waiting' | 'refused' | 'unconfirmed';
  uai: string;
  origin: string | null;
  login: string;
  loginKey: string;
  /** For someone who waits although they plainly have an account, such as a leaver: its id. */
  accountId?: string;
}

type NamedAttempt = Pick<Attempt, 'key' | 'uai' | 'lastName' | 'firstName' | 'login'>;

async function childOfAttempt(manager: EntityManager, attempt: Attempt): Promise<KeptOutChild> {
  const { uai, origin, login, key: loginKey, refusedRole } = attempt;
  const owner = await ownerOfLogin(manager, { origin, login, loginKey });
  const state = refusedRole === null ? 'waiting' : 'refused';
  const accountId = isPlainlyOwner(owner.enrolments, attempt) ? owner.ids[0] : undefined;
  return { ...detailsOf(attempt), state, uai, origin, login, loginKey, accountId };
}

function childOfListing(listing: Enrolment): KeptOutChild {
  const { uai, origin, login, loginKey } = listing;
  return { ...detailsOf(listing), state: 'unconfirmed', uai, origin, login, loginKey: loginKey ?? '' };
}

/** Finds children in every school at once. */
@Injectable()
export class PupilFinderService {
  constructor(private readonly db: Database) {}

  /** For each account, its enrolments that match; and the children who are kept out. The closest come first. */
  async find(wanted: WantedPerson, limit: number): Promise<{ pupils: Enrolment[][]; keptOut: KeptOutChild[] }> {
    // A pupil may have two enrolments.
    const [enrolments, attempts] = await Promise.all([
      this.enrolments(wanted, 2 * limit),
      this.attempts(wanted, limit),
    ]);
    const listings = enrolments.filter((pupil) => !isConfirmed(pupil));
    const onSameAccounts = groupBy(await enrolmentsOfAccounts(this.db.manager, idsOf(listings)), ({ id }) => id);
    const ofOtherChildren = listings.filter((pupil) => !isListingOfChild(pupil, onSameAccounts.get(pupil.id) ?? []));
    const own = enrolments.filter((pupil) => !ofOtherChildren.includes(pupil));
    return {
      pupils: [...groupBy(own, ({ id }) => id).values()],
      keptOut: [...attempts, ...ofOtherChildren.map(childOfListing)],
    };
  }

  /** An enrolment that was merged away gives those of the account that was kept. */
  private async enrolments(wanted: WantedPerson, limit: number): Promise<Enrolment[]> {
    const { manager } = this.db;
    const found = [
      ...(await enrolmentsOfAccounts(manager, [wanted.text])),
      ...(await enrolmentsWithKeys(manager, wanted.loginKeys)),
      ...(await this.enrolmentsByName(wanted, limit)),
    ];
    const kept = await enrolmentsOfAccounts(manager, found.filter(isMerged).map(accountOf));
    const unmerged = [...found, ...kept].filter((pupil) => !isMerged(pupil));
    return uniqueBy(unmerged, ({ enrolmentId }) => enrolmentId);
  }

  /** Those who match among the people who wait, or were refused. The table has a month's attempts, so it is read whole. */
  private async attempts({ words, loginKeys, uais }: WantedPerson, limit: number): Promise<KeptOutChild[]> {
    const { manager } = this.db;
    const all = await manager.query<NamedAttempt[]>(
      'SELECT cle AS `key`, uai, nom AS lastName, prenom AS firstName, login FROM eleve_attente ORDER BY vu_le DESC',
    );
    const schools = uais && new Set(uais);
    const hasName = hasWords(words);
    const isWanted = (attempt: NamedAttempt) =>
      loginKeys.includes(attempt.key) || ((!schools || schools.has(attempt.uai)) && hasName(attempt));
    const found = await filterInChunks(all, isWanted);
    const where = found.slice(0, limit).map(({ key, uai }) => ({ key, uai, ...notExpired() }));
    const attempts = where.length ? await manager.find(Attempt, { where, order: { seenAt: 'DESC' } }) : [];
    const children: KeptOutChild[] = [];
    for (const attempt of attempts) children.push(await childOfAttempt(manager, attempt));
    return children;
  }

  private async enrolmentsByName({ words, uais }: WantedPerson, limit: number): Promise<Enrolment[]> {
    if (!words.length || uais?.length === 0) return [];
    const { manager } = this.db;
    const withWords = words.map(() => 'r.noms LIKE ?').join(' AND ');
    const atSchools = uais ? `JOIN scolarite s ON s.id = r.id AND s.uai IN (${placeholders(uais)})` : '';
    // The shortest names have the fewest letters that were not asked for: Léa Roy comes before Cléa Leroy.
    const rows = await manager.query<{ id: string }[]>(
      `SELECT r.id FROM scolarite_recherche r ${atSchools} WHERE ${withWords} ORDER BY LENGTH(r.noms), r.noms LIMIT ${limit}`,
      [...(uais ?? []), ...words.map((word) => `%${word}%`)],
    );
    const ids = rows.map(({ id }) => id);
    if (!ids.length) return [];
    const enrolments = await enrolmentsWhere(manager, `s.id IN (${placeholders(ids)})`, ids);
    const lengthOf = (pupil: Enrolment) => searchedNames(pupil).length;
    return enrolments.sort((left, right) => lengthOf(left) - lengthOf(right) || inClassOrder(left, right));
  }
}
