import { withQuery } from '../../platform/urls';

export const ENT_LINK_PATH = '/sso/login.php';
export const SCHOOL_PAGE = 'school';
/** Followed by the invitation that `origin test` signs. */
export const TEST_PAGE = 'test.';

export interface EntLink {
  origin: string;
  application: string;
  /** Where to end instead of the application. */
  page?: string;
}

export const isTest = ({ page }: EntLink) => !!page?.startsWith(TEST_PAGE);

export function entLinkPath({ origin, application, page }: EntLink): string {
  return withQuery(ENT_LINK_PATH, { origin, application, ...(page && { page }) });
}
