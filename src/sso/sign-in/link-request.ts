import { createParamDecorator, type ExecutionContext } from '@nestjs/common';
import { textOf } from '../../basics';
import { requestOf, type SentFields } from '../../platform';
import type { Browser } from '../../sessions';

const PURPOSE_HEADERS = ['sec-purpose', 'purpose', 'x-purpose', 'x-moz'];
const PREFETCH_PURPOSES = /prefetch|prerender|preview/i;
const FRAME_DESTINATIONS = /^(i?frame|object|embed)$/;

/** A request for the sign-in link: a click on it, or the return from an ENT. */
export interface LinkRequest {
  /** Not a DTO, since each protocol reads its own fields from it. */
  query: SentFields;
  browser: Browser;
  /** The browser is loading the link ahead of a click. */
  isPrefetch: boolean;
  isHead: boolean;
  /** The portal has opened the link in a frame. */
  isFramed: boolean;
}

export const CurrentLinkRequest = createParamDecorator((_data: unknown, context: ExecutionContext): LinkRequest => {
  const { query, browser, headers, method } = requestOf(context);
  return {
    query,
    browser,
    isPrefetch: PURPOSE_HEADERS.some((name) => PREFETCH_PURPOSES.test(textOf(headers[name]))),
    isHead: method === 'HEAD',
    isFramed: FRAME_DESTINATIONS.test(headers['sec-fetch-dest'] ?? ''),
  };
});
