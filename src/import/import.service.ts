import { Injectable } from '@nestjs/common';
import type { EntityManager } from 'typeorm';
import { JournalService, PupilImportsService, RosterService } from '../accounts';
import { isLocal, isMerged, isPresent, loginKey, type KeyedOrigin } from '../basics';
import { SchoolsService } from '../establishments';
import { Database, Metrics } from '../platform';
import { reviewImport, type ImportRequest, type Review, type SchoolState } from './plan/review';
import { ResetService } from './reset/reset.service';

const OTHER_SCHOOLS_NAMED = 100;

interface Order {
  /** Of its journal entry. An id that was already applied is not applied again. */
  id?: string;
  actor: string;
  /** Asked once the school is locked: whether this is what was agreed to, its losses included. */
  accepts: (review: Review) => boolean | Promise<boolean>;
}

@Injectable()
export class ImportService {
  private readonly imports;

  constructor(
    private readonly db: Database,
    private readonly schools: SchoolsService,
    private readonly roster: RosterService,
    private readonly pupils: PupilImportsService,
    private readonly journal: JournalService,
    private readonly resets: ResetService,
    metrics: Metrics,
  ) {
    this.imports = metrics.counter('imports_total', 'Imports that teachers confirmed, by kind and outcome', [
      'kind',
      'outcome',
    ]);
  }

  /** A few of the school's logins at this origin, by which the reader knows their column. */
  async knownLogins(uai: string, origin?: KeyedOrigin): Promise<string[]> {
    return origin ? (await this.roster.someLogins(uai, origin.id)).map((login) => login.toLowerCase()) : [];
  }

  async review(request: ImportRequest): Promise<Review> {
    const { manager } = this.db;
    return this.compare(manager, request, await this.stateOf(manager, request));
  }

  /** Reviews again under the school's lock, then applies wholly or not at all. */
  async apply(request: ImportRequest, { id, actor, accepts }: Order): Promise<{ applied: boolean; review: Review }> {
    const { uai, origin, wholeSchool } = request;
    const outcome = await this.schools.whileLocked(uai, async (tx) => {
      const state = await this.stateOf(tx, request);
      const review = await this.compare(tx, request, state);
      if (id && (await this.journal.find(uai, id, tx))) return { applied: true, review };
      if (review.errors.length || !(await accepts(review))) return { applied: false, review };

      const { rows, displaced, leavers, losses, counts } = review;
      const reset = losses ? state.roster.filter((pupil) => isLocal(pupil) && isPresent(pupil)) : [];
      await this.pupils.apply(tx, state, {
        ...{ id, actor, origin, rows, reset, counts },
        leavers: wholeSchool ? [...displaced, ...leavers] : displaced,
      });
      if (losses) await this.resets.tellTeachers(tx, uai, actor, losses);
      return { applied: true, review };
    });
    this.imports.inc({ kind: origin ? 'ent' : 'classic', outcome: outcome.applied ? 'applied' : 'refused' });
    return outcome;
  }

  private async stateOf(manager: EntityManager, { uai, origin, list }: ImportRequest): Promise<SchoolState> {
    const named = [...new Set(list.foreign.map((line) => line.uai))].slice(0, OTHER_SCHOOLS_NAMED);
    const school = await this.schools.describeOne(uai, manager);
    const roster = await this.roster.all(uai, manager);
    const switches = origin && !school.entSince && roster.some((pupil) => isLocal(pupil) && isPresent(pupil));
    const losses = switches ? await this.resets.losses(uai, manager) : undefined;
    const others = await this.schools.describe(named, manager);
    const entPupils = origin ? roster.filter((pupil) => !isLocal(pupil) && !isMerged(pupil)) : [];
    const mayHaveDuplicates = entPupils.some((pupil) => pupil.leftAt ?? pupil.origin !== origin?.id);
    const withResults = new Set((await this.roster.resultsOf(mayHaveDuplicates ? entPupils : [], manager)).keys());
    const handMadeGroups = (await this.roster.handMadeGroupsOf([uai], manager)).map(({ name }) => name);
    return { school, roster, handMadeGroups, losses, others, withResults };
  }

  private async compare(manager: EntityManager, request: ImportRequest, state: SchoolState): Promise<Review> {
    const { uai, origin } = request;
    const review = await reviewImport(request, state);
    if (!origin || !review.counts.moved) return review;

    // Other schools are looked at only for the logins that accounts would move to.
    const moved = review.rows.filter(({ formerLogin }) => formerLogin !== undefined);
    const keys = moved.map(({ login }) => loginKey(origin, login ?? ''));
    const outOfReach = await this.pupils.outOfReach(manager, uai, keys);
    return outOfReach.size ? reviewImport(request, { ...state, outOfReach }) : review;
  }
}
