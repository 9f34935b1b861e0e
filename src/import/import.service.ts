import { Injectable } from '@nestjs/common';
import type { EntityManager } from 'typeorm';
import {
  DeparturesService,
  EnrolmentsService,
  PupilLoginsService,
  RosterService,
  WaitingListService,
} from '../accounts';
import { DAY, idsOf, isLocal, isPresent, loginKey } from '../basics';
import { SchoolsService } from '../establishments';
import { audit, Database, Metrics } from '../platform';
import { ImportRecord } from './history/import-record.entity';
import type { PlannedRow } from './plan/plan';
import { reviewImport, type ImportRequest, type Review } from './plan/review';
import { ResetService } from './reset/reset.service';

const HISTORY_KEPT_FOR = 2 * 365 * DAY;
const OTHER_SCHOOLS_NAMED = 100;

interface Order {
  /** An id that was already applied is not applied again. */
  id: string;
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
    private readonly enrolments: EnrolmentsService,
    private readonly departures: DeparturesService,
    private readonly logins: PupilLoginsService,
    private readonly waiting: WaitingListService,
    private readonly resets: ResetService,
    metrics: Metrics,
  ) {
    this.imports = metrics.counter('imports_total', 'Imports that teachers confirmed, by kind and outcome', [
      'kind',
      'outcome',
    ]);
  }

  async review(request: ImportRequest, manager = this.db.manager): Promise<Review> {
    const { uai, origin, list } = request;
    const named = [...new Set(list.foreign.map((line) => line.uai))].slice(0, OTHER_SCHOOLS_NAMED);
    const school = await this.schools.describeOne(uai, manager);
    const roster = await this.roster.withLeavers(uai, manager);
    const switches = origin && !school.entSince && roster.some((pupil) => isLocal(pupil) && isPresent(pupil));
    const losses = switches ? await this.resets.losses(uai, manager) : undefined;
    const others = await this.schools.describe(named, manager);
    const mayHaveDuplicates =
      origin && roster.some((pupil) => !isLocal(pupil) && (pupil.leftAt ?? pupil.origin !== origin.id));
    const withResults = new Set(mayHaveDuplicates ? await this.roster.idsWithResults(uai, manager) : []);
    const state = { school, roster, losses, others, withResults };
    const review = await reviewImport(request, state);
    if (!origin || !review.counts.moved) return review;

    // Other schools are looked at only for the logins that accounts would move to.
    const moved = review.rows.filter(({ formerLogin }) => formerLogin !== undefined);
    const outOfReach = await this.logins.outOfReach(
      manager,
      uai,
      moved.map(({ login }) => loginKey(origin, login ?? '')),
    );
    return outOfReach.size ? reviewImport(request, { ...state, outOfReach }) : review;
  }

  /** Reviews again under the school's lock, then applies wholly or not at all. */
  async apply(request: ImportRequest, { id, actor, accepts }: Order): Promise<{ applied: boolean; review: Review }> {
    const { uai, origin } = request;
    const outcome = await this.schools.whileLocked(uai, async (tx) => {
      const review = await this.review(request, tx);
      if (await tx.existsBy(ImportRecord, { id })) return { applied: true, review };
      if (review.errors.length || !(await accepts(review))) return { applied: false, review };

      if (review.losses) await this.resets.within(tx, uai, actor);
      const at = Date.now();
      await this.write(tx, request, review, actor, at);
      await tx.insert(ImportRecord, {
        id,
        uai,
        origin: origin?.id ?? null,
        actor,
        at,
        ...review.counts,
        expiresAt: at + HISTORY_KEPT_FOR,
      });
      await audit(tx, {
        action: 'pupils.imported',
        actor,
        uai,
        details: { ...review.counts, ...(origin && { origin: origin.id }) },
      });
      return { applied: true, review };
    });
    this.imports.inc({ kind: origin ? 'ent' : 'classic', outcome: outcome.applied ? 'applied' : 'refused' });
    return outcome;
  }

  private async write(
    tx: EntityManager,
    { uai, origin, wholeSchool }: ImportRequest,
    { rows, displaced, leavers }: Review,
    actor: string,
    at: number,
  ): Promise<void> {
    const known = rows.filter((row): row is PlannedRow & { id: string } => !!row.id);
    const created = rows.filter(({ action }) => action === 'create');
    await this.departures.leave(
      tx,
      uai,
      idsOf(wholeSchool ? [...displaced, ...leavers] : displaced),
      'pupils.left',
      actor,
    );
    await this.departures.restore(tx, uai, idsOf(known.filter(({ restored }) => restored)), actor);
    await this.enrolments.update(
      tx,
      uai,
      known.filter(({ action }) => action === 'update'),
    );
    await this.enrolments.markListed(tx, uai, idsOf(known), at);
    if (!origin) {
      const logins = await this.enrolments.enrolLocal(tx, uai, 'classique', created, at);
      return created.forEach((row, index) => (row.login = logins[index] ?? null));
    }
    // Every line of an ENT import has one.
    const hasLogin = <Row extends PlannedRow>(row: Row): row is Row & { login: string } => row.login !== null;
    await this.enrolments.replaceLogins(
      tx,
      uai,
      origin,
      known.filter(({ formerLogin }) => formerLogin !== undefined).filter(hasLogin),
    );
    await this.enrolments.enrolFromEnt(tx, uai, origin, created.filter(hasLogin), { at, listed: true });
    await this.waiting.dropEnrolled(
      tx,
      uai,
      rows.map(({ login }) => loginKey(origin, login ?? '')),
    );
    await this.schools.switchToEnt(tx, uai);
  }
}
