import { CommandError } from '../../basics';
import type { OidcSettings } from '../oidc-client/oidc-settings';
import type { CasSettings, OriginSettings } from './origin-settings';

/** The option behind each setting that only one protocol has. */
const CAS_FLAGS: Record<keyof CasSettings, string> = {
  casUrl: '--cas-url',
  protocol: '--protocol',
  loginUrl: '--login-url',
  validateUrl: '--validate-url',
  literalService: '--literal-service',
};
const OIDC_FLAGS: Record<keyof OidcSettings, string> = {
  oidcIssuer: '--oidc-issuer',
  clientId: '--client-id',
  sealedClientSecret: '--client-secret-file',
  clientAuth: '--client-auth',
  scopes: '--scopes',
  parameters: '--parameters',
  authorizationUrl: '--authorization-url',
  tokenUrl: '--token-url',
  userinfoUrl: '--userinfo-url',
  jwksUrl: '--jwks-url',
};

type Values = Record<string, unknown>;

const isSet = (value: unknown) => (Array.isArray(value) ? value.length > 0 : !!value);

/** The settings that have a value, for one protocol: giving the other's address drops those of the first. */
export function settingsOfOneProtocol(before: Values, given: Values): OriginSettings {
  const merged = { ...before, ...given };
  const isOidc = !given.casUrl && !!merged.oidcIssuer;
  if (!isOidc && !merged.casUrl)
    throw new CommandError('USAGE', "required option '--cas-url' or '--oidc-issuer' not specified");

  const foreign = isOidc ? CAS_FLAGS : OIDC_FLAGS;
  const misplaced = Object.entries(foreign).find(([name]) => isSet(given[name]))?.[1];
  if (misplaced) throw new CommandError('USAGE', `${misplaced} is not for ${isOidc ? 'an OpenID' : 'a CAS'} origin`);
  const missing = (['clientId', 'sealedClientSecret'] as const).filter((name) => isOidc && !merged[name]);
  if (missing.length)
    throw new CommandError('USAGE', `--oidc-issuer needs ${missing.map((name) => OIDC_FLAGS[name]).join(' and ')}`);

  const kept = Object.entries(merged).filter(([name, value]) => isSet(value) && !(name in foreign));
  return Object.fromEntries(kept) as unknown as OriginSettings;
}
