export function parseUrl(text: string): URL | null {
  return URL.canParse(text) ? new URL(text) : null;
}

export function isLoopback({ hostname }: URL): boolean {
  return hostname === 'localhost' || hostname === '[::1]' || /^127(\.\d+){3}$/.test(hostname);
}

/** Whether tickets may travel to this address: https, or http on loopback, with no credentials or fragment. */
export function isSecureUrl(text: string): boolean {
  const url = parseUrl(text);
  if (!url || url.username || url.password || text.includes('#')) return false;
  return url.protocol === 'https:' || (url.protocol === 'http:' && isLoopback(url));
}

/** Adds parameters without rewriting those already there: CAS compares service URLs to the letter. */
export function withQuery(url: string, parameters: Record<string, string>): string {
  const query = Object.entries(parameters).map(([name, value]) => `${name}=${encodeURIComponent(value)}`);
  const separator = url.includes('?') ? '&' : '?';
  return `${url}${separator}${query.join('&')}`;
}
