export const DEFAULT_SCOPES = ['openid', 'profile', 'email'];

/** Stored with the origin's other settings. An endpoint given here replaces the one that discovery announces. */
export interface OidcSettings {
  oidcIssuer: string;
  clientId: string;
  sealedClientSecret: string;
  clientAuth?: 'basic' | 'post';
  scopes?: string[];
  /** A query string, added to the authorization and userinfo requests. */
  parameters?: string;
  authorizationUrl?: string;
  tokenUrl?: string;
  userinfoUrl?: string;
  jwksUrl?: string;
}

export const SECRET_PURPOSE = 'client-secret';

export const usesDiscovery = ({ authorizationUrl, tokenUrl }: OidcSettings) => !authorizationUrl || !tokenUrl;

export const scopesOf = ({ scopes = DEFAULT_SCOPES }: OidcSettings) => [...new Set(['openid', ...scopes])];
