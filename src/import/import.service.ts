import { Injectable } from '@nestjs/common';
import type { EntityManager } from 'typeorm';
import { EnrolmentsService, isLocal, RosterService } from '../accounts';
import { DAY } from '../basics';
import { SchoolsService } from '../establishments';
import { audit, Database, Metrics } from '../platform';
import { ImportRecord } from './history/import-record.entity';
import { withFingerprint, type IdentifiedReview } from './plan/fingerprint';
import { reviewImport, type ImportRequest, type Review } from './plan/review';
import { ResetService } from './reset/reset.service';

const HISTORY_KEPT_FOR = 2 * 365 * DAY;
const OTHER_SCHOOLS_NAMED = 100;

interface Order {
  /** An id that was already applied is not applied again. */
  id: string;
  actor: string;
  /** Asked once the school is locked: whether this is what was agreed to, its losses included. */
  accepts: (review: IdentifiedReview) => boolean;
}

@Injectable()
export class ImportService {
  private readonly imports;

  constructor(
    private readonly db: Database,
    private readonly schools: SchoolsService,
    private readonly roster: RosterService,
    private readonly enrolments: EnrolmentsService,
    private readonly resets: ResetService,
    metrics: Metrics,
  ) {
    this.imports = metrics.counter('imports_total', 'Imports that teachers confirmed, by kind and outcome', [
      'kind',
      'outcome',
    ]);
  }

  async review(request: ImportRequest, manager = this.db.manager): Promise<IdentifiedReview> {
    const { uai, origin, list } = request;
    const named = [...new Set(list.foreign.map((line) => line.uai))].slice(0, OTHER_SCHOOLS_NAMED);
    const school = await this.schools.describeOne(uai, manager);
    const roster = await this.roster.of(uai, manager);
    const switches = origin && !school.entSince && roster.some(isLocal);
    const losses = switches ? await this.resets.losses(uai, manager) : undefined;
    const others = await this.schools.describe(named, manager);
    return withFingerprint(reviewImport(request, { school, roster, losses, others }));
  }

  /** Reviews again under the school's lock, then applies wholly or not at all. */
  async apply(
    request: ImportRequest,
    { id, actor, accepts }: Order,
  ): Promise<{ applied: boolean; review: IdentifiedReview }> {
    const { uai, origin } = request;
    const outcome = await this.schools.whileLocked(uai, async (tx) => {
      const review = await this.review(request, tx);
      if (await tx.existsBy(ImportRecord, { id })) return { applied: true, review };
      if (review.errors.length || !accepts(review)) return { applied: false, review };

      if (review.losses) await this.resets.within(tx, uai, actor);
      const at = Date.now();
      await this.write(tx, request, review, at);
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

  private async write(tx: EntityManager, { uai, origin }: ImportRequest, { rows }: Review, at: number): Promise<void> {
    const created = rows.filter(({ action }) => action === 'create');
    if (origin) {
      await this.enrolments.enrolFromEnt(
        tx,
        uai,
        origin,
        created.map((row) => ({ ...row, login: row.login ?? '' })),
        at,
      );
      await this.schools.switchToEnt(tx, uai);
    } else {
      const logins = await this.enrolments.enrolLocal(tx, uai, 'classique', created, at);
      created.forEach((row, index) => (row.login = logins[index] ?? null));
    }
    await this.enrolments.update(
      tx,
      uai,
      rows.flatMap((row) => (row.id && row.action === 'update' ? { ...row, id: row.id } : [])),
    );
  }
}
