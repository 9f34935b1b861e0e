import { allowInsecureRequests, customFetch, discovery, type ServerMetadata } from 'openid-client';
import { isSecureUrl } from '../../basics';
import type { OidcOriginSettings } from '../origins/origin-settings';
import { notOidc, throwAsRefusal } from './failures';
import { usesDiscovery } from './oidc-settings';
import type { ProviderFetch } from './provider-fetch';

/** The signatures that are accepted. `none` is never one of them, even if the provider announces it. */
const ALGORITHMS = [
  ...['RS256', 'RS384', 'RS512'],
  ...['PS256', 'PS384', 'PS512'],
  ...['ES256', 'ES384', 'ES512'],
  ...['HS256', 'HS384', 'HS512'],
  ...['EdDSA', 'Ed25519'],
];

const REQUIRED_ENDPOINTS = ['authorization_endpoint', 'token_endpoint'];

/** Whether a list in a provider's metadata holds this value. The provider may have sent anything in its place. */
export const announces = (list: unknown, value: string) => Array.isArray(list) && list.includes(value);

/**
 * What the provider announces, except that an endpoint given by the operator replaces the announced one. Every
 * endpoint in the result is safe to send a secret to.
 */
export async function loadMetadata(settings: OidcOriginSettings, fetch: ProviderFetch): Promise<ServerMetadata> {
  const issuer = settings.oidcIssuer;
  const announced: ServerMetadata = usesDiscovery(settings) ? await discover(settings, fetch) : { issuer };
  const endpoint = (name: string) => announcedEndpoint(announced, name, issuer);
  const algorithms = ALGORITHMS.filter((name) => announces(announced.id_token_signing_alg_values_supported, name));
  return {
    ...announced,
    authorization_endpoint: settings.authorizationUrl ?? endpoint('authorization_endpoint'),
    token_endpoint: settings.tokenUrl ?? endpoint('token_endpoint'),
    userinfo_endpoint: settings.userinfoUrl ?? endpoint('userinfo_endpoint'),
    jwks_uri: settings.jwksUrl ?? endpoint('jwks_uri'),
    id_token_signing_alg_values_supported: algorithms.length ? algorithms : ALGORITHMS,
  };
}

async function discover({ oidcIssuer, clientId }: OidcOriginSettings, fetch: ProviderFetch): Promise<ServerMetadata> {
  // eslint-disable-next-line @typescript-eslint/no-deprecated -- an issuer is only ever plain http on loopback
  const options = { [customFetch]: fetch, execute: [allowInsecureRequests] };
  const issuerUrl = new URL(oidcIssuer);
  try {
    const configuration = await discovery(issuerUrl, clientId, undefined, undefined, options);
    return configuration.serverMetadata();
  } catch (error) {
    // The library lets a TypeError through when it cannot parse the announced issuer.
    if (error instanceof TypeError) throw notOidc('the discovered issuer is not a URL');
    return throwAsRefusal(error);
  }
}

function announcedEndpoint(announced: ServerMetadata, name: string, issuer: string): string | undefined {
  const url = announced[name] ?? undefined;
  if (url === undefined && !REQUIRED_ENDPOINTS.includes(name)) return undefined;
  if (typeof url === 'string' && isSafeEndpoint(url, issuer)) return url;
  throw notOidc(`discovery gives no https ${name}`);
}

/** Plain http means loopback. A remote provider must not be able to send the connector to its own host's ports. */
function isSafeEndpoint(url: string, issuer: string): boolean {
  const isIssuerOnLoopback = /^http:/i.test(issuer);
  return isSecureUrl(url) && (/^https:/i.test(url) || isIssuerOnLoopback);
}
