import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import { TLSSocket, type DetailedPeerCertificate } from 'node:tls';
import { DAY, isoDate, Refusal } from '../../../basics';
import { CasClient } from '../../cas-client/cas-client';
import { SSO_REFUSALS } from '../../refusals';
import { ConnectedOrigin } from '../connected-origin';
import type { ConfiguredOrigin } from '../origin-connection.entity';
import type { CasVersion } from '../origin-settings';
import { fixFor } from './fixes';

const MADE_UP_TICKET = 'ST-0-origin-check';
const CONNECTED = 'undici:client:connected';
const WARN_WITHIN_DAYS = 14;

export interface Finding {
  check: 'reachable' | 'certificate' | 'cas';
  ok: boolean;
  detail: string;
  fix?: string;
}

export interface OriginCheck {
  findings: Finding[];
  certificateExpiresAt: string | null;
}

/** Trust ends with the first certificate of the chain to expire. One that already has is not being relied on. */
function chainExpiry(socket: TLSSocket): number {
  const chain = new Set<Partial<DetailedPeerCertificate>>([socket.getPeerCertificate(true)]);
  for (const { issuerCertificate } of chain) if (issuerCertificate) chain.add(issuerCertificate);
  return Math.min(...[...chain].map(({ valid_to = '' }) => Date.parse(valid_to)).filter((end) => end > Date.now()));
}

/** Has a made-up ticket validated, exactly as a sign-in would. A CAS server refuses it; null if it was accepted. */
async function tryTicket(
  origin: ConfiguredOrigin,
  service: string,
): Promise<{ refusal: Refusal | null; expiresAt?: number }> {
  const { strategy } = new ConnectedOrigin(origin);
  let expiresAt: number | undefined;
  // Through a proxy, the last connection made is the tunnel to the ENT.
  const readCertificate = (message: unknown) => {
    const { socket } = message as { socket: unknown };
    expiresAt = socket instanceof TLSSocket ? chainExpiry(socket) : undefined;
  };
  subscribe(CONNECTED, readCertificate);
  try {
    await strategy.validate(service, MADE_UP_TICKET);
    return { refusal: null, expiresAt };
  } catch (error) {
    if (error instanceof Refusal) return { refusal: error, expiresAt };
    throw error;
  } finally {
    unsubscribe(CONNECTED, readCertificate);
    void strategy.client.close();
  }
}

const isUnreachable = (outcome: unknown) =>
  outcome instanceof Refusal &&
  (outcome.kind === SSO_REFUSALS.ENT_UNREACHABLE || outcome.kind === SSO_REFUSALS.ENT_TIMEOUT);

function certificateFinding(expiresAt?: number): Finding {
  if (!expiresAt) return { check: 'certificate', ok: true, detail: 'none: plain http on loopback' };
  const days = Math.floor((expiresAt - Date.now()) / DAY);
  const fix = days < WARN_WITHIN_DAYS ? "Remind the ENT's administrator to renew it." : undefined;
  return {
    check: 'certificate',
    ok: true,
    detail: `trusted for ${days} more days, until ${isoDate(expiresAt).slice(0, 10)}`,
    fix,
  };
}

async function casFinding(origin: ConfiguredOrigin, service: string, refusal: Refusal | null): Promise<Finding> {
  if (!refusal)
    return {
      check: 'cas',
      ok: false,
      detail: 'a made-up ticket was accepted',
      fix: origin.enabled
        ? `Anyone can sign in through it: \`origin disable ${origin.id}\`.`
        : 'Anyone could sign in through it: leave it disabled.',
    };
  if (refusal.kind === SSO_REFUSALS.TICKET_REFUSED) {
    const fix = fixFor(origin, refusal);
    return { check: 'cas', ok: !fix, detail: `to a made-up ticket, ${refusal.message}`, fix };
  }
  const failed = { check: 'cas', ok: false, detail: refusal.message } as const;
  for (const protocol of [2, 3, 1] as CasVersion[]) {
    if (protocol === (origin.settings.protocol ?? 2)) continue;
    const other = await tryTicket({ ...origin, settings: { ...origin.settings, protocol } }, service);
    if (other.refusal?.kind === SSO_REFUSALS.TICKET_REFUSED)
      return { ...failed, fix: `It answers as CAS ${protocol}: \`origin set ${origin.id} --protocol ${protocol}\`.` };
  }
  return { ...failed, fix: fixFor(origin, refusal) };
}

/** A login page on another host is only advised about: browsers may reach what this server cannot. */
async function loginAdvice({
  settings: { casUrl, loginUrl, validateUrl, ca },
}: ConfiguredOrigin): Promise<string | undefined> {
  const url = loginUrl ?? `${casUrl}/login`;
  if (new URL(url).origin === new URL(validateUrl ?? casUrl).origin) return undefined;
  const client = new CasClient(url, ca);
  const outcome: unknown = await client.get(url).catch((error: unknown) => error);
  void client.close();
  if (!isUnreachable(outcome)) return undefined;
  return `The login page, ${url}, cannot be reached from here: open it in a browser, and correct \`--login-url\` or \`--cas-url\` if need be.`;
}

async function findingsOf(
  origin: ConfiguredOrigin,
  service: string,
  { refusal, expiresAt }: Awaited<ReturnType<typeof tryTicket>>,
): Promise<Finding[]> {
  const detail = refusal?.message ?? '';
  if (refusal && isUnreachable(refusal)) {
    return [{ check: 'reachable', ok: false, detail, fix: fixFor(origin, refusal) }];
  }
  const reachable: Finding = {
    check: 'reachable',
    ok: true,
    detail: 'the server answers',
    fix: await loginAdvice(origin),
  };
  if (refusal?.kind === SSO_REFUSALS.ENT_CERTIFICATE)
    return [reachable, { check: 'certificate', ok: false, detail, fix: fixFor(origin, refusal) }];
  return [reachable, certificateFinding(expiresAt), await casFinding(origin, service, refusal)];
}

/** The findings stop at the first that fails. */
export async function checkOrigin(origin: ConfiguredOrigin, service: string): Promise<OriginCheck> {
  const trial = await tryTicket(origin, service);
  return {
    findings: await findingsOf(origin, service, trial),
    certificateExpiresAt: trial.expiresAt ? isoDate(trial.expiresAt) : null,
  };
}
