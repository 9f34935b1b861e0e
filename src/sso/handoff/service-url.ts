import { parseUrl, withQuery } from '../../basics';

/** Some servers decode or drop these before they resolve `..`, so `/app/..%2fadmin` would lead out of `/app/`. */
const PATH_TRICKS = /%2f|%5c|%25|(^|\/)(\.|%2e)+(;|%3b)/i;

/** The URL without its fragment or an earlier ticket. Null if it is not a URL, or if it holds credentials. */
export function cleanServiceUrl(text: string): URL | null {
  const url = parseUrl(text);
  if (!url || url.username || url.password) return null;
  url.hash = '';
  // The query is edited as text, because `searchParams.delete` would change how the other parameters are escaped.
  const pairs = url.search.slice(1).split('&');
  url.search = pairs.filter((pair) => !new URLSearchParams(pair).has('ticket')).join('&');
  return url;
}

/** The ticket goes before the fragment, which browsers do not send. */
export function withTicket(service: string, ticket: string): string {
  return service.replace(/^[^#]*/, (address) => withQuery(address, { ticket }));
}

/** Whether `service` is the registered URL or a deep link beneath it. */
export function isBeneath(service: URL, registeredUrl: string): boolean {
  const registered = new URL(registeredUrl);
  if (service.origin !== registered.origin || service.protocol !== registered.protocol) return false;
  if (service.pathname === registered.pathname) return true;
  const folder = registered.pathname.endsWith('/') ? registered.pathname : `${registered.pathname}/`;
  return service.pathname.startsWith(folder) && !PATH_TRICKS.test(service.pathname);
}

/** The spelling by which service URLs are compared. A client may escape or order the query in its own way. */
export function canonicalService(text: string): string {
  const url = cleanServiceUrl(text);
  if (url?.search) url.searchParams.sort();
  return url?.href ?? '';
}
