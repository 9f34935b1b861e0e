import { randomUUID } from 'node:crypto';
import type { NextFunction, Request, Response } from 'express';
import { log } from '../log';

/** Adds fields to the log line of this request. */
export function note(response: Response, fields: Record<string, unknown>): void {
  Object.assign(response.locals.logged as object, fields);
}

/** Gives the request an id, and logs one line for it. The address is never logged: it may hold a ticket or a token. */
export function logRequest(request: Request, response: Response, next: NextFunction): void {
  const started = performance.now();
  const requestId = randomUUID().slice(-12);
  const logged: Record<string, unknown> = { event: 'request', requestId, method: request.method };
  response.locals.requestId = requestId;
  response.locals.logged = logged;
  response.setHeader('X-Request-Id', requestId);
  response.on('close', () => {
    logged.route = (request.route as { path?: string } | undefined)?.path;
    logged.status = response.statusCode;
    logged.ms = Math.round(performance.now() - started);
    if (!response.writableFinished) logged.aborted = true;
    if (response.statusCode >= 500) log.error(logged);
    else if (response.statusCode >= 400) log.warn(logged);
    else log.info(logged);
  });
  next();
}
