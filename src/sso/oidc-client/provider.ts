import {
  allowInsecureRequests,
  ClientSecretPost,
  clockTolerance,
  Configuration,
  customFetch,
  type ClientAuth,
  type ServerMetadata,
} from 'openid-client';
import { MINUTE, Refusal } from '../../basics';
import type { Keyring } from '../../platform';
import type { OidcOriginSettings } from '../origins/origin-settings';
import { SSO_REFUSALS } from '../refusals';
import { SECRET_PURPOSE } from './oidc-settings';
import type { ProviderFetch } from './provider-fetch';
import { announces, loadMetadata } from './provider-metadata';
import { CLOCK_TOLERANCE_SECONDS, Signatures } from './signatures';

const FRESH_FOR = 10 * MINUTE;

/** All that it takes to speak to a provider. */
export interface Provider {
  metadata: ServerMetadata;
  configuration: Configuration;
  signatures: Signatures;
  fetch: ProviderFetch;
}

/** The library's own also escapes `-`, `_` and `.`, which providers that do not decode credentials then refuse. */
const basicAuth =
  (secret: string): ClientAuth =>
  (_server, { client_id: id }, _body, headers) => {
    headers.set('authorization', `Basic ${btoa([id, secret].map(encodeURIComponent).join(':'))}`);
  };

async function loadProvider(settings: OidcOriginSettings, keyring: Keyring, fetch: ProviderFetch): Promise<Provider> {
  const secret = keyring.open(SECRET_PURPOSE, settings.sealedClientSecret)?.toString();
  if (!secret) throw new Refusal(SSO_REFUSALS.CLIENT_SECRET_LOST);
  const metadata = await loadMetadata(settings, fetch);

  const methods = metadata.token_endpoint_auth_methods_supported;
  const onlyPost = announces(methods, 'client_secret_post') && !announces(methods, 'client_secret_basic');
  const auth = (settings.clientAuth ? settings.clientAuth === 'post' : onlyPost) ? ClientSecretPost : basicAuth;
  const client = { [clockTolerance]: CLOCK_TOLERANCE_SECONDS };
  // Through JSON, which drops the library's helper functions: a configuration clones its metadata.
  const server = JSON.parse(JSON.stringify(metadata)) as ServerMetadata;
  const configuration = new Configuration(server, settings.clientId, client, auth(secret));
  configuration[customFetch] = fetch;
  // The origin's client has the deadline.
  configuration.timeout = 0;
  // eslint-disable-next-line @typescript-eslint/no-deprecated -- endpoints are checked: plain http is on loopback
  allowInsecureRequests(configuration);
  const signatures = new Signatures(metadata, { id: settings.clientId, secret }, fetch);
  return { metadata, configuration, signatures, fetch };
}

/**
 * Loads a provider when it is first needed, so one that is down stops nothing else. Later loads happen in the
 * background, and one that fails leaves the last good answer in use.
 */
export function lazyProvider(
  settings: OidcOriginSettings,
  keyring: Keyring,
  fetch: ProviderFetch,
): () => Promise<Provider> {
  let known: Provider | undefined;
  let loading: Promise<Provider> | undefined;
  let staleAt = 0;
  return async () => {
    if (known && performance.now() < staleAt) return known;
    staleAt = performance.now() + FRESH_FOR;
    loading ??= loadProvider(settings, keyring, fetch)
      .then(
        (provider) => (known = provider),
        (error: unknown) => {
          if (!known) throw error;
          return known;
        },
      )
      .finally(() => (loading = undefined));
    return known ?? loading;
  };
}
