import { parseUrl, withQuery } from '../../basics';

// Some servers decode or drop these before resolving "..", which would lead out of the registered path.
const PATH_TRICKS = /%2f|%5c|%25|(^|\/)(\.|%2e)+(;|%3b)/i;

/** The URL as tickets are bound to it: normalised, without a fragment or an earlier ticket. Null if it is no URL. */
export function cleanServiceUrl(text: string): URL | null {
  const url = parseUrl(text);
  if (!url || url.username || url.password) return null;
  url.hash = '';
  url.search = url.search
    .slice(1)
    .split('&')
    .filter((pair) => !new URLSearchParams(pair).has('ticket'))
    .join('&');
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
  return service.pathname.startsWith(registered.pathname.replace(/\/?$/, '/')) && !PATH_TRICKS.test(service.pathname);
}

/** Equal for two spellings of one service: clients rebuild the URL, and may escape or order its query differently. */
export function canonicalService(text: string): string {
  const url = cleanServiceUrl(text);
  if (url?.search) url.searchParams.sort();
  return url?.href ?? '';
}
