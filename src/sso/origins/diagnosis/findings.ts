import { DAY, isoDate, isoDay, type Refusal } from '../../../basics';
import { SSO_REFUSALS } from '../../refusals';
import type { ConfiguredOrigin } from '../origin-connection.entity';
import { fixFor } from './fixes';
import type { RequestResult } from './try-request';

export const CERTIFICATE_WARNING_DAYS = 14;

/** One row of what `origin check` prints. */
export interface Finding {
  check: 'reachable' | 'certificate' | 'cas' | 'endpoints' | 'keys' | 'client';
  ok: boolean;
  detail: string;
  fix?: string;
}

/** The findings stop where a failure leaves nothing more to check. */
export interface OriginCheck {
  findings: Finding[];
  certificateExpiresAt: string | null;
}

export const isUnreachable = (refusal: Refusal | null) =>
  refusal?.kind === SSO_REFUSALS.ENT_UNREACHABLE || refusal?.kind === SSO_REFUSALS.ENT_TIMEOUT;

export function failedFinding(check: Finding['check'], origin: ConfiguredOrigin, refusal: Refusal): Finding {
  return { check, ok: false, detail: refusal.message, fix: fixFor(origin, refusal) };
}

/** For a server that accepts a ticket or a code that it never issued. */
export function acceptsAnyoneFinding(
  check: Finding['check'],
  origin: ConfiguredOrigin,
  proof: 'ticket' | 'code',
): Finding {
  const fix = origin.enabled
    ? `Anyone can sign in through it: \`origin disable ${origin.id}\`.`
    : 'Anyone could sign in through it: leave it disabled.';
  return { check, ok: false, detail: `a made-up ${proof} was accepted`, fix };
}

function certificateFinding(expiresAt?: number): Finding {
  if (!expiresAt) return { check: 'certificate', ok: true, detail: 'none: plain http on loopback' };
  const days = Math.floor((expiresAt - Date.now()) / DAY);
  const lastDay = isoDay(expiresAt);
  const fix = days < CERTIFICATE_WARNING_DAYS ? "Remind the ENT's administrator to renew it." : undefined;
  return { check: 'certificate', ok: true, detail: `trusted for ${days} more days, until ${lastDay}`, fix };
}

/** The protocol is checked only if the server could be reached, and its certificate is trusted. */
export async function checkConnectionThenProtocol(
  origin: ConfiguredOrigin,
  { refusal, expiresAt }: RequestResult,
  checkProtocol: () => Promise<Finding[]>,
  connectionAdvice?: string,
): Promise<OriginCheck> {
  const certificateExpiresAt = expiresAt ? isoDate(expiresAt) : null;
  if (refusal && isUnreachable(refusal)) {
    return { findings: [failedFinding('reachable', origin, refusal)], certificateExpiresAt };
  }
  const reachable: Finding = { check: 'reachable', ok: true, detail: 'the server answers', fix: connectionAdvice };
  if (refusal?.kind === SSO_REFUSALS.ENT_CERTIFICATE) {
    return { findings: [reachable, failedFinding('certificate', origin, refusal)], certificateExpiresAt };
  }
  const certificate = certificateFinding(expiresAt);
  const protocolFindings = await checkProtocol();
  return { findings: [reachable, certificate, ...protocolFindings], certificateExpiresAt };
}
