import { withQuery } from '../../basics';

export const SIGN_IN_LINK_PATH = '/sso/login.php';
/**
 * Followed by the origin's id. Each provider has its own callback, so that none can trick the connector into sending it
 * another provider's code (RFC 9700, 4.4).
 */
export const CALLBACK_PATH = '/sso/callback';
/** Followed by the origin's id. */
export const LOGOUT_PATH = '/sso/logout';
/** The `page` of the link that leads teachers to their school page. */
export const SCHOOL_PAGE = 'school';
/** How the `page` of a link from `origin test` starts. Its expiry and a signature follow. */
export const TEST_PAGE = 'test.';

export interface SignInLink {
  origin: string;
  application: string;
  /** Where to end instead of the application. */
  page?: string;
  /** The page of the application to end on, instead of its home. */
  service?: string;
  /** The ENT must ask for credentials, even if it has a session. */
  renew?: boolean;
}

export const isTestLink = ({ page }: SignInLink) => !!page?.startsWith(TEST_PAGE);

export function signInLinkPath({ origin, application, page, service, renew }: SignInLink): string {
  const optional = { ...(page && { page }), ...(service && { service }), ...(renew && { renew: 'true' }) };
  return withQuery(SIGN_IN_LINK_PATH, { origin, application, ...optional });
}
