import { createRemoteJWKSet, customFetch, errors, jwtVerify, type JWTPayload, type JWTVerifyOptions } from 'jose';
import type { ServerMetadata } from 'openid-client';
import { SECOND } from '../../basics';
import { badToken, refuse } from './failures';
import type { ProviderFetch } from './provider-fetch';

export const CLOCK_TOLERANCE_SECONDS = 60;

const mayBeNewKey = (error: unknown) =>
  error instanceof errors.JWKSNoMatchingKey || error instanceof errors.JWSSignatureVerificationFailed;

/** Verifies what one provider signs for this client. Its keys are read again when a signature does not match them. */
export class Signatures {
  private readonly keys;

  constructor(
    private readonly metadata: ServerMetadata,
    private readonly client: { id: string; secret: string },
    fetch: ProviderFetch,
  ) {
    const options = { [customFetch]: fetch, cooldownDuration: SECOND };
    this.keys = metadata.jwks_uri ? createRemoteJWKSet(new URL(metadata.jwks_uri), options) : undefined;
  }

  get hasKeys(): boolean {
    return !!this.keys;
  }

  async countKeys(): Promise<number> {
    await this.keys?.reload().catch(refuse);
    return this.keys?.jwks()?.keys.length ?? 0;
  }

  /** Anyone can post a token, so an `unsolicited` one has the keys read once a second at most. */
  async verify(token: string, { unsolicited = false, ...checks }: JWTVerifyOptions & { unsolicited?: boolean } = {}) {
    return this.verifyOnce(token, checks)
      .catch(async (error: unknown) => {
        if (!this.keys || !mayBeNewKey(error) || (unsolicited && this.keys.coolingDown)) throw error;
        await this.keys.reload();
        return this.verifyOnce(token, checks);
      })
      .catch((error: unknown) => {
        // What a key that is too short or malformed raises.
        if (error instanceof TypeError || error instanceof DOMException) throw badToken('an unusable signing key');
        return refuse(error);
      });
  }

  private async verifyOnce(token: string, checks: JWTVerifyOptions): Promise<JWTPayload> {
    const { payload } = await jwtVerify(
      token,
      (header, jws) => {
        if (header.alg.startsWith('HS')) return Buffer.from(this.client.secret);
        if (!this.keys) throw badToken('the origin has no keys to verify a signature with');
        return this.keys(header, jws);
      },
      {
        issuer: this.metadata.issuer,
        audience: this.client.id,
        algorithms: this.metadata.id_token_signing_alg_values_supported,
        clockTolerance: CLOCK_TOLERANCE_SECONDS,
        ...checks,
      },
    );
    return payload;
  }
}
