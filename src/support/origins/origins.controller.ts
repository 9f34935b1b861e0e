import { Controller, Get, Param, Post } from '@nestjs/common';
import { DAY, HOUR, Refusal } from '../../basics';
import { CurrentOperator, ForOperators, LooksService, type SignedInOperator } from '../../operators';
import { Incidents, redirect, type Reply } from '../../platform';
import {
  ACTIVITY_DAYS,
  ActivityService,
  CertificatesService,
  OriginChecks,
  OriginConnectionsService,
  OriginTests,
  protocolNameOf,
  TEST_RESULT_DAYS,
  type ActivitySummary,
  type Finding,
} from '../../sso';
import { page } from '../pages';
import { SUPPORT_REFUSALS } from '../refusals';
import { causeOf, labelOfOutcome } from '../sign-ins/causes';
import { figuresOf, healthOf, OriginHealth } from './origin-health';
import { requireOrigin } from './require-origin';

const INCIDENTS_SHOWN = 10;

const PERIODS = [
  { label: '1 heure', ms: HOUR },
  { label: '24 heures', ms: DAY },
  { label: `${ACTIVITY_DAYS} jours`, ms: ACTIVITY_DAYS * DAY },
];

const CHECK_LABELS: Record<Finding['check'], string> = {
  reachable: 'Le serveur répond',
  certificate: 'Son certificat est accepté',
  cas: 'Il parle CAS',
  endpoints: 'Il annonce ses adresses OpenID Connect',
  keys: 'Ses signatures peuvent être vérifiées',
  client: 'Il reconnaît Labomep',
};

/** From a summary for each of the `PERIODS`: a column for each, and a row for each outcome, the commonest first. */
function outcomeTable(summaries: (ActivitySummary | undefined)[]) {
  const ofLongestPeriod = [...(summaries.at(-1)?.outcomes ?? [])].sort(([, left], [, right]) => right - left);
  return {
    periods: PERIODS.map(({ label }, rank) => ({ label, delayMs: summaries[rank]?.delayMs ?? null })),
    outcomes: ofLongestPeriod.map(([outcome]) => ({
      label: labelOfOutcome(outcome),
      counts: summaries.map((summary) => summary?.outcomes.get(outcome) ?? 0),
    })),
  };
}

/** Each ENT's health, and its tests. */
@Controller('support/origins')
export class OriginsController {
  constructor(
    private readonly connections: OriginConnectionsService,
    private readonly health: OriginHealth,
    private readonly activity: ActivityService,
    private readonly certificates: CertificatesService,
    private readonly checks: OriginChecks,
    private readonly tests: OriginTests,
    private readonly incidents: Incidents,
    private readonly looks: LooksService,
  ) {}

  @Get()
  @ForOperators()
  async list(): Promise<Reply> {
    const origins = await this.health.ofAll();
    const lastDay = await this.activity.duringLast(DAY);
    return page('origins', { origins: origins.map((one) => ({ ...one, day: figuresOf(lastDay.get(one.id)) })) });
  }

  @Get(':id')
  @ForOperators()
  async show(@Param('id') id: string): Promise<Reply> {
    const origin = await requireOrigin(this.connections, id);
    const { enabled, schools, settings } = origin;
    const summaries = await Promise.all(PERIODS.map(async ({ ms }) => (await this.activity.duringLast(ms)).get(id)));
    const [lastHour] = summaries;
    const certificates = await this.certificates.byOrigin();
    const incidents = await this.incidents.latestAt(id, INCIDENTS_SHOWN);
    const tests = await this.tests.resultsAt(id);
    const whileEnabled = settings.hidden ? 'hidden' : 'listed';
    return page('origin', {
      ...healthOf(origin, lastHour, certificates.get(id)),
      ...outcomeTable(summaries),
      protocol: protocolNameOf(settings),
      schools: schools?.join(', '),
      opening: enabled ? whileEnabled : 'closed',
      incidents: incidents.map((incident) => ({ ...incident, ...causeOf(incident.code) })),
      // Who tried is left to each test's own page, which records the look.
      tests: tests.map((test) => ({ id: test.id, at: test.at, role: test.report.role })),
      testDays: TEST_RESULT_DAYS,
    });
  }

  @Post(':id/check')
  @ForOperators()
  async check(@Param('id') id: string): Promise<Reply> {
    const { ok, findings } = await this.checks.check(await requireOrigin(this.connections, id));
    const labelled = findings.map((finding) => ({ ...finding, label: CHECK_LABELS[finding.check] }));
    return redirect(`/support/origins/${id}`, { check: { ok, findings: labelled, at: Date.now() } });
  }

  /** Each opening of this page makes a new test link. Nothing is stored for it. */
  @Get(':id/letter')
  @ForOperators()
  async showLetter(@Param('id') id: string): Promise<Reply> {
    const origin = await requireOrigin(this.connections, id);
    return page('letter', { id, name: origin.name, ...(await this.tests.invite(origin)) });
  }

  @Get(':id/tests/:test')
  @ForOperators()
  async showTest(
    @CurrentOperator() operator: SignedInOperator,
    @Param('id') id: string,
    @Param('test') testId: string,
  ): Promise<Reply> {
    const tests = await this.tests.resultsAt(id);
    const test = tests.find((one) => one.id === testId);
    if (!test) throw new Refusal(SUPPORT_REFUSALS.NOT_AT_DESK);
    await this.looks.record(operator, 'origin-test', [{ loginKey: test.key }]);
    return this.tests.pageOf(test);
  }
}
