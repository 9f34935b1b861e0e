import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import { TLSSocket } from 'node:tls';
import { Refusal } from '../../../platform/errors';
import { DAY, isoDate } from '../../../platform/time';
import { SSO_REFUSALS } from '../../refusals';
import type { Origin } from '../cas-server.entity';
import { ConnectedOrigin } from '../connected-origin';
import type { CasVersion } from '../origin-settings';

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

const CONNECTION_FIXES: [RegExp, string][] = [
  [
    /ENOTFOUND|EAI_AGAIN/,
    'The host name does not resolve: correct it with `origin set ID --cas-url`, or set HTTPS_PROXY.',
  ],
  [
    /ECONNREFUSED/,
    'Nothing listens there: check the host and port of `origin set ID --cas-url`, and of HTTPS_PROXY if it is set.',
  ],
  [/SSL|EPROTO/, 'That port does not speak TLS 1.2 or later: check the port in `origin set ID --cas-url`.'],
  [/proxy/i, 'Check HTTPS_PROXY, or add this host to NO_PROXY.'],
  [/./, "Open the firewall to this host or set HTTPS_PROXY; the ENT may also have to allow this server's address."],
];

const CERTIFICATE_FIXES: [RegExp, string][] = [
  [/EXPIRED|NOT_YET_VALID/, "The ENT must renew its certificate, unless this server's clock is wrong."],
  [/ALTNAME|HOSTNAME/, 'The certificate is for another host name: use that name in `origin set ID --cas-url`.'],
  [
    /./,
    "Get the CA certificate, intermediates included, from the ENT's administrator: `origin set ID --ca-file FILE`.",
  ],
];

const fixFor = (fixes: [RegExp, string][], detail: string) => fixes.find(([pattern]) => pattern.test(detail))?.[1];

/** Has a made-up ticket validated, exactly as a sign-in would. A CAS server refuses it; null if it was accepted. */
async function tryTicket(origin: Origin, service: string): Promise<{ refusal: Refusal | null; expiresAt?: number }> {
  const { strategy } = new ConnectedOrigin(origin);
  let expiresAt: number | undefined;
  // Through a proxy, the last connection made is the tunnel to the ENT.
  const readCertificate = (message: unknown) => {
    const { socket } = message as { socket: unknown };
    expiresAt = socket instanceof TLSSocket ? Date.parse(socket.getPeerCertificate().valid_to) : undefined;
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

async function casFinding(origin: Origin, service: string, refusal: Refusal | null): Promise<Finding> {
  if (!refusal)
    return {
      check: 'cas',
      ok: false,
      detail: 'a made-up ticket was accepted',
      fix: 'Anyone can sign in through it: `origin disable ID`.',
    };
  if (refusal.kind === SSO_REFUSALS.TICKET_REFUSED)
    return { check: 'cas', ok: true, detail: `to a made-up ticket, ${refusal.message}` };
  const failed = { check: 'cas', ok: false, detail: refusal.message } as const;
  for (const protocol of [2, 3, 1] as CasVersion[]) {
    const other = await tryTicket({ ...origin, settings: { ...origin.settings, protocol } }, service);
    if (other.refusal?.kind === SSO_REFUSALS.TICKET_REFUSED)
      return { ...failed, fix: `It answers as CAS ${protocol}: \`origin set ID --protocol ${protocol}\`.` };
  }
  return {
    ...failed,
    fix: "Ask the ENT's administrator where tickets are validated: `origin set ID --cas-url` or `--validate-url`.",
  };
}

async function findingsOf(
  origin: Origin,
  service: string,
  { refusal, expiresAt }: Awaited<ReturnType<typeof tryTicket>>,
): Promise<Finding[]> {
  const detail = refusal?.message ?? '';
  if (refusal?.kind === SSO_REFUSALS.ENT_UNREACHABLE || refusal?.kind === SSO_REFUSALS.ENT_TIMEOUT) {
    return [{ check: 'reachable', ok: false, detail, fix: fixFor(CONNECTION_FIXES, detail) }];
  }
  const reachable: Finding = { check: 'reachable', ok: true, detail: 'the server answers' };
  if (refusal?.kind === SSO_REFUSALS.ENT_CERTIFICATE)
    return [reachable, { check: 'certificate', ok: false, detail, fix: fixFor(CERTIFICATE_FIXES, detail) }];
  return [reachable, certificateFinding(expiresAt), await casFinding(origin, service, refusal)];
}

/** The findings stop at the first that fails. */
export async function checkOrigin(origin: Origin, service: string): Promise<OriginCheck> {
  const trial = await tryTicket(origin, service);
  const findings = await findingsOf(origin, service, trial);
  return {
    findings: findings.map((finding) => ({ ...finding, fix: finding.fix?.replace(' ID', ` ${origin.id}`) })),
    certificateExpiresAt: trial.expiresAt ? isoDate(trial.expiresAt) : null,
  };
}
