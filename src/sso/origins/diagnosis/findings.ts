import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import { TLSSocket, type DetailedPeerCertificate } from 'node:tls';
import { DAY, isoDate, Refusal } from '../../../basics';
import { SSO_REFUSALS } from '../../refusals';
import type { ConfiguredOrigin } from '../origin-connection.entity';
import { fixFor } from './fixes';

const CONNECTED = 'undici:client:connected';
const WARN_WITHIN_DAYS = 14;

export interface Finding {
  check: 'reachable' | 'certificate' | 'cas' | 'endpoints' | 'keys' | 'client';
  ok: boolean;
  detail: string;
  fix?: string;
}

/** The findings stop at the first that fails. */
export interface OriginCheck {
  findings: Finding[];
  certificateExpiresAt: string | null;
}

/** How an exchange with an ENT ended, and when the certificate that it showed expires. */
export interface Trial {
  refusal: Refusal | null;
  expiresAt?: number;
}

/** Trust ends with the first certificate of the chain to expire. One that already has is not being relied on. */
function chainExpiry(socket: TLSSocket): number {
  const chain = new Set<Partial<DetailedPeerCertificate>>([socket.getPeerCertificate(true)]);
  for (const { issuerCertificate } of chain) if (issuerCertificate) chain.add(issuerCertificate);
  return Math.min(...[...chain].map(({ valid_to = '' }) => Date.parse(valid_to)).filter((end) => end > Date.now()));
}

export async function attempt(exchange: () => Promise<unknown>): Promise<Trial> {
  let expiresAt: number | undefined;
  // Through a proxy, the last connection made is the tunnel to the ENT.
  const readCertificate = (message: unknown) => {
    const { socket } = message as { socket: unknown };
    const end = socket instanceof TLSSocket ? chainExpiry(socket) : undefined;
    // A resumed TLS session shows no certificate.
    if (end !== Infinity) expiresAt = end;
  };
  subscribe(CONNECTED, readCertificate);
  try {
    await exchange();
    return { refusal: null, expiresAt };
  } catch (error) {
    if (error instanceof Refusal) return { refusal: error, expiresAt };
    throw error;
  } finally {
    unsubscribe(CONNECTED, readCertificate);
  }
}

export const isUnreachable = (refusal: Refusal | null) =>
  refusal?.kind === SSO_REFUSALS.ENT_UNREACHABLE || refusal?.kind === SSO_REFUSALS.ENT_TIMEOUT;

export const failure = (check: Finding['check'], origin: ConfiguredOrigin, refusal: Refusal): Finding => ({
  check,
  ok: false,
  detail: refusal.message,
  fix: fixFor(origin, refusal),
});

/** For a server that vouches for a ticket or a code that it never issued. */
export const acceptsAnyone = (check: Finding['check'], { id, enabled }: ConfiguredOrigin, what: string): Finding => ({
  check,
  ok: false,
  detail: `a made-up ${what} was accepted`,
  fix: enabled
    ? `Anyone can sign in through it: \`origin disable ${id}\`.`
    : 'Anyone could sign in through it: leave it disabled.',
});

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

/** What a trial says of the connection and then, if that is sound, the protocol's own findings. */
export async function report(
  origin: ConfiguredOrigin,
  { refusal, expiresAt }: Trial,
  ofProtocol: () => Promise<Finding[]>,
  advice?: string,
): Promise<OriginCheck> {
  const certificateExpiresAt = expiresAt ? isoDate(expiresAt) : null;
  if (refusal && isUnreachable(refusal))
    return { findings: [failure('reachable', origin, refusal)], certificateExpiresAt };
  const reachable: Finding = { check: 'reachable', ok: true, detail: 'the server answers', fix: advice };
  const rest =
    refusal?.kind === SSO_REFUSALS.ENT_CERTIFICATE
      ? [failure('certificate', origin, refusal)]
      : [certificateFinding(expiresAt), ...(await ofProtocol())];
  return { findings: [reachable, ...rest], certificateExpiresAt };
}
