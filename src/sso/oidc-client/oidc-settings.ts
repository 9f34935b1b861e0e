/** What the keyring is told when it encrypts or decrypts a client secret. */
export const SECRET_PURPOSE = 'client-secret';

/** The two endpoints that no sign-in can do without. */
export interface MainEndpoints {
  authorizationUrl?: string;
  tokenUrl?: string;
}

/** The provider is asked for its endpoints, unless the operator has given both of the main ones. */
export const usesDiscovery = ({ authorizationUrl, tokenUrl }: MainEndpoints) => !authorizationUrl || !tokenUrl;

/** Without the `openid` scope, a provider sends no ID token. */
export const withOpenidScope = (scopes: string[]) => [...new Set(['openid', ...scopes])];
