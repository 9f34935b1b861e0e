import { join } from 'node:path';
import type { Express } from 'express';
import { isSecureUrl } from '../../basics';
import type { Settings } from '../settings';
import { logRequest } from './request-log';
import { securityHeaders } from './security-headers';

export const ASSETS_FOLDER = join(__dirname, 'assets');

/** Sets up the log line, the security headers and the path's prefix, for every request. */
export function configureHttp(app: Express, settings: Settings): void {
  const { publicUrl, pathPrefix, retentionDays, contact, legalNoticeUrl, accessibilityUrl } = settings;
  app.disable('x-powered-by');
  app.disable('etag');
  // Express would still answer "not modified" to `If-None-Match: *`, and so spend a ticket without saying whose it is.
  Object.defineProperty(app.request, 'fresh', { value: false });
  const contactUrl = isSecureUrl(contact) ? contact : `mailto:${contact}`;
  // Every template can use these.
  Object.assign(app.locals, {
    publicUrl,
    base: pathPrefix,
    retentionDays,
    contact,
    contactUrl,
    legalNoticeUrl,
    accessibilityUrl,
  });

  app.use(logRequest, securityHeaders, (request, response, next) => {
    request.url = withoutPrefix(request.url, pathPrefix);
    if (!request.url.startsWith('/assets/')) response.setHeader('Cache-Control', 'no-store');
    next();
  });
}

/** The proxy may pass the prefix on or strip it, so routes are declared without it. */
function withoutPrefix(url: string, prefix: string): string {
  if (url === prefix) return '/';
  return url.startsWith(`${prefix}/`) ? url.slice(prefix.length) : url;
}
