import { withQuery } from '../../basics';

export const SIGN_IN_LINK_PATH = '/sso/login.php';
/** Followed by the origin. With an address each, no provider can have another's code sent to it (RFC 9700, 4.4). */
export const CALLBACK_PATH = '/sso/callback';
/** Followed by the origin. */
export const LOGOUT_PATH = '/sso/logout';
export const SCHOOL_PAGE = 'school';
/** Followed by the invitation that `origin test` signs. */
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

export const isTest = ({ page }: SignInLink) => !!page?.startsWith(TEST_PAGE);

export function signInLinkPath({ origin, application, page, service, renew }: SignInLink): string {
  const asked = { ...(page && { page }), ...(service && { service }), ...(renew && { renew: 'true' }) };
  return withQuery(SIGN_IN_LINK_PATH, { origin, application, ...asked });
}
