import { Catch, HttpException, type ArgumentsHost, type ExceptionFilter } from '@nestjs/common';
import type { Response } from 'express';
import { codeOf, Refusal } from '../../basics';
import { isUnavailable } from '../database/failures';
import { describeError } from '../log';
import { PLATFORM_REFUSALS } from '../refusals';
import { pagesIn } from './pages';
import { note } from './request-log';

const sendPage = pagesIn(__dirname);

function asRefusal(error: unknown): Refusal | null {
  if (error instanceof Refusal) return error;
  if (isUnavailable(error)) return new Refusal(PLATFORM_REFUSALS.DATABASE_UNAVAILABLE, { detail: codeOf(error) });
  // Express and its body parsers report a bad request by a status on the error.
  const status = error instanceof HttpException ? error.getStatus() : ((error as { status?: number }).status ?? 500);
  if (status === 404) return new Refusal(PLATFORM_REFUSALS.PAGE_NOT_FOUND);
  if (status === 413) return new Refusal(PLATFORM_REFUSALS.REQUEST_TOO_LARGE);
  return status < 500 ? new Refusal(PLATFORM_REFUSALS.BAD_REQUEST) : null;
}

/** Puts an error in the request's log line, and returns the refusal that it amounts to. */
export function reportError(response: Response, error: unknown): Refusal {
  const known = asRefusal(error);
  const refusal = known ?? new Refusal(PLATFORM_REFUSALS.INTERNAL_ERROR);
  note(response, { code: refusal.kind.code, detail: refusal.context.detail, advice: refusal.kind.advice });
  if (!known) note(response, { error: describeError(error) });
  return refusal;
}

@Catch()
export class ErrorPageFilter implements ExceptionFilter {
  catch(error: unknown, host: ArgumentsHost): void {
    const response = host.switchToHttp().getResponse<Response>();
    const { kind, context } = reportError(response, error);
    if (response.headersSent) return void response.destroy();
    response.locals.pageState = undefined;
    if (kind.status === 503) response.setHeader('Retry-After', '30');
    sendPage(response, 'error', { ...kind, retryPath: context.retryPath }, { status: kind.status, frameable: true });
  }
}
