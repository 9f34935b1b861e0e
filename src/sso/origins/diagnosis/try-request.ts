import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import { TLSSocket, type DetailedPeerCertificate } from 'node:tls';
import { Refusal } from '../../../basics';

/** undici announces each new connection on this channel, with its socket. */
const CONNECTION_CHANNEL = 'undici:client:connected';

/** How a request to an ENT ended. */
export interface RequestResult {
  refusal: Refusal | null;
  /** When the ENT's certificate expires. Plain http has none. */
  expiresAt?: number;
}

/** Runs a request, and notes the certificate that the server shows. A refusal is returned, not thrown. */
export async function tryRequest(request: () => Promise<unknown>): Promise<RequestResult> {
  let expiresAt: number | undefined;
  // The last connection counts. Through a proxy, it is the tunnel to the ENT.
  const noteCertificate = (message: unknown) => {
    const { socket } = message as { socket: unknown };
    const expiry = socket instanceof TLSSocket ? earliestExpiryOf(socket) : undefined;
    // A resumed TLS session shows no certificate, so what an earlier connection showed is kept.
    if (expiry !== Infinity) expiresAt = expiry;
  };
  subscribe(CONNECTION_CHANNEL, noteCertificate);
  try {
    await request();
    return { refusal: null, expiresAt };
  } catch (error) {
    if (error instanceof Refusal) return { refusal: error, expiresAt };
    throw error;
  } finally {
    unsubscribe(CONNECTION_CHANNEL, noteCertificate);
  }
}

/** A chain of certificates is trusted until the first of them expires. Infinity if the socket shows none. */
function earliestExpiryOf(socket: TLSSocket): number {
  // The loop also visits what it adds. It ends at the root, which is its own issuer and so is in the set already.
  const chain = new Set<Partial<DetailedPeerCertificate>>([socket.getPeerCertificate(true)]);
  for (const { issuerCertificate } of chain) {
    if (issuerCertificate) chain.add(issuerCertificate);
  }
  const expiries = [...chain].map((certificate) => Date.parse(certificate.valid_to ?? ''));
  // The connection was accepted, so it does not rely on a certificate that has already expired.
  const futureExpiries = expiries.filter((expiry) => expiry > Date.now());
  return Math.min(...futureExpiries);
}
