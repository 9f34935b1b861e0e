import { withQuery } from '../../platform/urls';

export const ENT_LINK_PATH = '/sso/login.php';

export interface EntLink {
  origin: string;
  application: string;
  /** Where to end instead of the application: `school` is the teacher's school page. */
  page?: string;
}

export function entLinkPath({ origin, application, page }: EntLink): string {
  return withQuery(ENT_LINK_PATH, { origin, application, ...(page && { page }) });
}
