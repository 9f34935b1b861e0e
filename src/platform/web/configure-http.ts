import { join } from 'node:path';
import type { Express } from 'express';
import { isSecureUrl } from '../../basics';
import type { Settings } from '../settings';
import { logRequest } from './request-log';
import { securityHeaders } from './security-headers';

export const ASSETS_FOLDER = join(__dirname, 'assets');

/** What every request goes through before its route. */
export function configureHttp(app: Express, settings: Settings): void {
  const { publicUrl, pathPrefix, retentionDays, contact, legalNoticeUrl, accessibilityUrl } = settings;
  app.disable('x-powered-by').disable('etag');
  const contactUrl = isSecureUrl(contact) ? contact : `mailto:${contact}`;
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
    // The proxy may pass the prefix on or strip it: routes are declared without it.
    if (pathPrefix && request.url.startsWith(`${pathPrefix}/`)) request.url = request.url.slice(pathPrefix.length);
    else if (request.url === pathPrefix) request.url = '/';
    if (!request.url.startsWith('/assets/')) response.setHeader('Cache-Control', 'no-store');
    next();
  });
}
