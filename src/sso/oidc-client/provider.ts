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

/** An ENT's OpenID server, with all that is needed to send it requests. */
export interface Provider {
  metadata: ServerMetadata;
  configuration: Configuration;
  signatures: Signatures;
  fetch: ProviderFetch;
}

/** Replaces the library's own, which also escapes `-`, `_` and `.`. Providers that do not unescape them refuse that. */
function basicAuth(secret: string): ClientAuth {
  return (_server, client, _body, headers) => {
    const credentials = `${encodeURIComponent(client.client_id)}:${encodeURIComponent(secret)}`;
    headers.set('authorization', `Basic ${btoa(credentials)}`);
  };
}

/** Whether the secret goes in the body of a request, and not in its `Authorization` header. */
function postsSecret({ clientAuth }: OidcOriginSettings, metadata: ServerMetadata): boolean {
  if (clientAuth) return clientAuth === 'post';
  const methods = metadata.token_endpoint_auth_methods_supported;
  return announces(methods, 'client_secret_post') && !announces(methods, 'client_secret_basic');
}

async function loadProvider(settings: OidcOriginSettings, keyring: Keyring, fetch: ProviderFetch): Promise<Provider> {
  const secret = keyring.open(SECRET_PURPOSE, settings.sealedClientSecret)?.toString();
  if (!secret) throw new Refusal(SSO_REFUSALS.CLIENT_SECRET_LOST);
  const metadata = await loadMetadata(settings, fetch);

  const auth = postsSecret(settings, metadata) ? ClientSecretPost(secret) : basicAuth(secret);
  const client = { [clockTolerance]: CLOCK_TOLERANCE_SECONDS };
  // A configuration clones its metadata, which fails on the library's helper functions. Going through JSON drops them.
  const server = JSON.parse(JSON.stringify(metadata)) as ServerMetadata;
  const configuration = new Configuration(server, settings.clientId, client, auth);
  configuration[customFetch] = fetch;
  // `EntClient` has its own time limit.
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
  let lastLoaded: Provider | undefined;
  let loading: Promise<Provider> | undefined;
  let staleAt = 0;

  async function load(): Promise<Provider> {
    try {
      lastLoaded = await loadProvider(settings, keyring, fetch);
    } catch (error) {
      if (!lastLoaded) throw error;
    } finally {
      loading = undefined;
    }
    return lastLoaded;
  }

  return async () => {
    if (lastLoaded && performance.now() < staleAt) return lastLoaded;
    staleAt = performance.now() + FRESH_FOR;
    loading ??= load();
    return lastLoaded ?? loading;
  };
}
