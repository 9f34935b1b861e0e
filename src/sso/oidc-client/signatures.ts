import { createRemoteJWKSet, customFetch, errors, jwtVerify, type JWTPayload, type JWTVerifyOptions } from 'jose';
import type { ServerMetadata } from 'openid-client';
import { SECOND } from '../../basics';
import { badToken, throwAsRefusal } from './failures';
import type { ProviderFetch } from './provider-fetch';

export const CLOCK_TOLERANCE_SECONDS = 60;

interface VerifyOptions extends JWTVerifyOptions {
  /** The connector did not ask for this token. Anyone can send one, so it reloads the keys once a second at most. */
  unsolicited?: boolean;
}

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
    await this.keys?.reload().catch(throwAsRefusal);
    return this.keys?.jwks()?.keys.length ?? 0;
  }

  /** Returns the token's claims, or throws a refusal. */
  async verify(token: string, options: VerifyOptions = {}): Promise<JWTPayload> {
    try {
      return await this.verifyWithKeyReload(token, options);
    } catch (error) {
      // `jose` throws these for a key that is too short or malformed.
      if (error instanceof TypeError || error instanceof DOMException) throw badToken('an unusable signing key');
      return throwAsRefusal(error);
    }
  }

  private async verifyWithKeyReload(token: string, { unsolicited, ...checks }: VerifyOptions): Promise<JWTPayload> {
    try {
      return await this.verifyOnce(token, checks);
    } catch (error) {
      if (!this.keys || !mayBeNewKey(error)) throw error;
      if (unsolicited && this.keys.coolingDown) throw error;
      await this.keys.reload();
      return this.verifyOnce(token, checks);
    }
  }

  private async verifyOnce(token: string, checks: JWTVerifyOptions): Promise<JWTPayload> {
    const { payload } = await jwtVerify(
      token,
      (header, jws) => {
        // The HS algorithms sign with the client secret. The others use a key that the provider publishes.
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
