import { Controller, Get, Param, Query } from '@nestjs/common';
import { fullName, Refusal } from '../../basics';
import { CurrentOperator, ForOperators, LooksService, type SignedInOperator } from '../../operators';
import { findPerson } from '../../personal-data';
import { Database, redirect, type Reply } from '../../platform';
import { countResultsByAccount, findTraces, PupilStatusService, type ChildTraces } from '../../pupils';
import { isConfirmed, isMerged, needsAnswer } from '../../pupils/model';
import { Labels } from '../labels';
import { OriginHealth } from '../origins/origin-health';
import { page } from '../pages';
import { SUPPORT_REFUSALS } from '../refusals';
import { People, PersonReference, queryOf } from './person-reference';
import { lastVisits } from './visit-list';

/**
 * « Ma fille n’arrive pas à entrer. » Her page says where she stands, when she came, and what would let her in. It is
 * made from the same traces as her export and her erasure, so that all three are about the same child.
 */
@Controller('support')
export class ChildController {
  constructor(
    private readonly db: Database,
    private readonly people: People,
    private readonly statuses: PupilStatusService,
    private readonly health: OriginHealth,
    private readonly labels: Labels,
    private readonly looks: LooksService,
  ) {}

  @Get('pupils/:id')
  @ForOperators()
  async showPupil(@CurrentOperator() operator: SignedInOperator, @Param('id') id: string): Promise<Reply> {
    const { child } = await findPerson(this.db.manager, id);
    const [keptId] = child?.accounts ?? [];
    if (keptId && keptId !== id) return redirect(`/support/pupils/${keptId}`);

    const traces = await findTraces(this.db.manager, { accounts: [id] });
    const enrolments = traces.enrolments.filter((one) => !isMerged(one));
    // An account outlives an import that is undone, and its child may then wait.
    const pupil = enrolments.find(isConfirmed) ?? enrolments[0] ?? traces.waiting[0];
    if (!pupil) throw new Refusal(SUPPORT_REFUSALS.NOT_AT_DESK);
    const results = await countResultsByAccount(this.db.manager, [id]);
    return page('child', {
      heading: fullName(pupil),
      account: { id, results: results.get(id) ?? 0 },
      personQuery: queryOf({ person: id }),
      ...(await this.viewOf(operator, traces)),
    });
  }

  /** A child who waits, was refused or is only listed, and has no account that is plainly hers. */
  @Get('child')
  @ForOperators()
  async showWithoutAccount(
    @CurrentOperator() operator: SignedInOperator,
    @Query() asked: PersonReference,
  ): Promise<Reply> {
    const { child } = await this.people.referredToBy(asked);
    if (!child?.described) throw new Refusal(SUPPORT_REFUSALS.NOT_AT_DESK);

    const view = await this.viewOf(operator, await findTraces(this.db.manager, child));
    return page('child', { heading: asked.named, personQuery: queryOf(asked), ...view });
  }

  /** It also records the look, since the page may name others who could be this child. */
  private async viewOf(operator: SignedInOperator, traces: ChildTraces) {
    const { child, keys } = traces;
    const statuses = await this.statuses.ofChild(traces);
    const attempts = statuses.map(({ attempt }) => attempt).filter((attempt) => attempt !== undefined);
    const [account] = child.accounts;
    await this.looks.record(operator, 'pupil', [
      ...(account ? [{ subject: account }] : keys.map((loginKey) => ({ loginKey }))),
      ...attempts.map(({ key }) => ({ loginKey: key })),
    ]);

    const visits = lastVisits(traces.visits);
    const label = await this.labels.of([...statuses, ...visits]);
    const origins = await this.health.ofAll();
    const isTheirs = ({ id }: { id: string }) => statuses.some(({ origin }) => origin === id);
    return {
      statuses: statuses.map((status) => ({
        ...label(status),
        mayHaveAccount: !!status.verdict && needsAnswer(status.verdict),
        isKeptOut: status.state !== 'enrolled' || !!status.reason,
      })),
      hasAttempt: attempts.length > 0,
      visits: visits.map(label),
      troubledOrigins: origins.filter(isTheirs).filter(({ enabled, isFailing }) => !enabled || isFailing),
    };
  }
}
