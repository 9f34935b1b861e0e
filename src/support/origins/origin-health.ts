import { Injectable } from '@nestjs/common';
import { DAY, HOUR } from '../../basics';
import {
  ActivityService,
  CERTIFICATE_WARNING_DAYS,
  CertificatesService,
  OriginConnectionsService,
  type ActivitySummary,
  type ConfiguredOrigin,
  type SeenCertificate,
} from '../../sso';
import { causeOf, isError, type Side } from '../sign-ins/causes';

/** An origin is failing when this share of its sign-ins fails, for a cause that is not the person's. */
const FAILING_SHARE = 0.2;
/** One or two failures say nothing of an ENT. */
const FEWEST_FAILURES = 3;

const sum = (counts: number[]) => counts.reduce((total, count) => total + count, 0);

/** How many sign-ins there were, how many failed through no fault of the person's, and on which side most did. */
export function figuresOf(activity: ActivitySummary | undefined) {
  const outcomes = [...(activity?.outcomes ?? [])];
  const errors = outcomes.filter(([outcome]) => isError(outcome));
  const failuresOn = (side: Side) => sum(errors.filter(([code]) => causeOf(code).side === side).map(([, n]) => n));
  const sides = (['ent', 'settings', 'us'] as const).map((side) => ({ side, failures: failuresOn(side) }));
  const [worst] = sides.toSorted((left, right) => right.failures - left.failures);
  return {
    signIns: sum(outcomes.map(([, count]) => count)),
    failures: sum(sides.map(({ failures }) => failures)),
    side: worst?.side,
    delayMs: activity?.delayMs ?? null,
  };
}

export function healthOf(origin: ConfiguredOrigin, lastHour?: ActivitySummary, certificate?: SeenCertificate) {
  const { id, name, enabled, settings } = origin;
  const hour = figuresOf(lastHour);
  const isFailing = hour.failures >= FEWEST_FAILURES && hour.failures >= FAILING_SHARE * hour.signIns;
  const timeLeft = (certificate?.validUntil ?? Infinity) - Date.now();
  const expiresSoon = timeLeft < CERTIFICATE_WARNING_DAYS * DAY;
  return {
    id,
    name,
    enabled,
    hidden: !!settings.hidden,
    hour,
    isFailing,
    certificate: certificate && { ...certificate, expiresSoon, hasExpired: timeLeft < 0 },
    needsAttention: enabled && (isFailing || expiresSoon),
  };
}

/** « C’est vous, ou c’est l’ENT ? » */
@Injectable()
export class OriginHealth {
  constructor(
    private readonly connections: OriginConnectionsService,
    private readonly activity: ActivityService,
    private readonly certificates: CertificatesService,
  ) {}

  /** Each origin with its last hour and its certificate. Those that need attention come first. */
  async ofAll() {
    const origins = await this.connections.list();
    const lastHour = await this.activity.duringLast(HOUR);
    const certificates = await this.certificates.byOrigin();
    const healths = origins.map((origin) => healthOf(origin, lastHour.get(origin.id), certificates.get(origin.id)));
    return healths.sort(
      (left, right) =>
        Number(right.needsAttention) - Number(left.needsAttention) || left.name.localeCompare(right.name, 'fr'),
    );
  }
}
