import { allowInsecureRequests, customFetch, discovery, type ServerMetadata } from 'openid-client';
import { isSecureUrl } from '../../basics';
import type { OidcOriginSettings } from '../origins/origin-settings';
import { refuse, unreadable } from './failures';
import { usesDiscovery } from './oidc-settings';
import type { ProviderFetch } from './provider-fetch';

const ALGORITHMS = [
  ...['RS', 'PS', 'ES', 'HS'].flatMap((family) => [256, 384, 512].map((bits) => `${family}${bits}`)),
  'EdDSA',
  'Ed25519',
];

export const announces = (list: unknown, value: string) => Array.isArray(list) && list.includes(value);

async function discover({ oidcIssuer, clientId }: OidcOriginSettings, fetch: ProviderFetch): Promise<ServerMetadata> {
  // eslint-disable-next-line @typescript-eslint/no-deprecated -- an issuer is only ever plain http on loopback
  const options = { [customFetch]: fetch, execute: [allowInsecureRequests] };
  const found = await discovery(new URL(oidcIssuer), clientId, undefined, undefined, options).catch(
    (error: unknown) => {
      // The library parses the announced issuer unguarded.
      if (!(error instanceof TypeError)) refuse(error);
      throw unreadable('the discovered issuer is not a URL');
    },
  );
  return found.serverMetadata();
}

/** What the provider announces, under what the operator gave by hand. Every endpoint in it is safe to send a secret to. */
export async function loadMetadata(settings: OidcOriginSettings, fetch: ProviderFetch): Promise<ServerMetadata> {
  const found: ServerMetadata = usesDiscovery(settings)
    ? await discover(settings, fetch)
    : { issuer: settings.oidcIssuer };

  function endpoint(name: string, byHand: string | undefined, { required = false } = {}) {
    const url = found[name] ?? undefined;
    if (byHand || (url === undefined && !required)) return { [name]: byHand };
    // A remote provider must not point at this machine's own plain ports.
    if (typeof url === 'string' && isSecureUrl(url) && (/^https:/i.test(url) || /^http:/i.test(settings.oidcIssuer)))
      return { [name]: url };
    throw unreadable(`discovery gives no https ${name}`);
  }

  const algorithms = ALGORITHMS.filter((name) => announces(found.id_token_signing_alg_values_supported, name));
  return {
    ...found,
    ...endpoint('authorization_endpoint', settings.authorizationUrl, { required: true }),
    ...endpoint('token_endpoint', settings.tokenUrl, { required: true }),
    ...endpoint('userinfo_endpoint', settings.userinfoUrl),
    ...endpoint('jwks_uri', settings.jwksUrl),
    // Never `none`, even if it is announced.
    id_token_signing_alg_values_supported: algorithms.length ? algorithms : ALGORITHMS,
  };
}
