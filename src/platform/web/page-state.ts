import { deflateRawSync, inflateRawSync } from 'node:zlib';
import { Injectable } from '@nestjs/common';
import type { Response } from 'express';
import { Refusal, textOf, withQuery } from '../../basics';
import { Keyring } from '../keyring';
import { PLATFORM_REFUSALS } from '../refusals';
import { redirect } from './pages';

/** What an action leaves for the next page to show: a notice, or a refused form with its errors and status. */
export interface PageState extends Record<string, unknown> {
  notice?: string;
  warning?: string;
  status?: number;
}

/**
 * Lets every action end in a redirect, so that Back and reload never ask to send a form again. The state travels in
 * the address, encrypted for one session.
 */
@Injectable()
export class PageStates {
  constructor(private readonly keyring: Keyring) {}

  /** Before the route runs. The state is added to whatever page is then sent. */
  read(response: Response, sessionId: string): void {
    const purpose = `page-state ${sessionId}`;
    const opened = response.req.method === 'GET' && this.keyring.open(purpose, textOf(response.req.query.state));
    response.locals.pageState = opened ? (JSON.parse(inflateRawSync(opened).toString()) as PageState) : undefined;
    response.locals.sealState = (state: PageState) => this.keyring.seal(purpose, deflateRawSync(JSON.stringify(state)));
  }
}

/** Under the 8 kB of a proxy's request line. */
const MAX_STATE_LENGTH = 6000;

export function redirectWith(response: Response, path: string, state: PageState): void {
  const seal = response.locals.sealState as (state: PageState) => string;
  const sealed = seal(state);
  if (sealed.length > MAX_STATE_LENGTH) throw new Refusal(PLATFORM_REFUSALS.REQUEST_TOO_LARGE);
  redirect(response, withQuery(path, { state: sealed }));
}
