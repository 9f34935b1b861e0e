import { withQuery } from '../../basics';

export const SIGN_IN_LINK_PATH = '/sso/login.php';
export const SCHOOL_PAGE = 'school';
/** Followed by the invitation that `origin test` signs. */
export const TEST_PAGE = 'test.';

export interface SignInLink {
  origin: string;
  application: string;
  /** Where to end instead of the application. */
  page?: string;
}

export const isTest = ({ page }: SignInLink) => !!page?.startsWith(TEST_PAGE);

export function signInLinkPath({ origin, application, page }: SignInLink): string {
  return withQuery(SIGN_IN_LINK_PATH, { origin, application, ...(page && { page }) });
}
