import { Injectable } from '@nestjs/common';
import type { Response } from 'express';
import type { Refusal } from '../../basics';
import { Cookies, Metrics, note, pagesIn, redirect, type PageOptions } from '../../platform';
import type { CookieChanges } from '../../sessions';

const sendPage = pagesIn(__dirname);

/** What a step of a sign-in has decided. */
export type SignInOutcome = {
  cookies?: CookieChanges;
  /** How the sign-in ended, for the log and the metrics. Absent while it goes on. */
  ended?: string;
  logged?: Record<string, unknown>;
} & ({ redirect: string } | { page: string; data: object; options?: PageOptions } | { refusal: Refusal });

export const refused = (refusal: Refusal): SignInOutcome => ({ refusal, ended: refusal.kind.code });

/** The one place where an outcome becomes cookies, and a redirect or a page. */
@Injectable()
export class Outcomes {
  private readonly signIns;

  constructor(
    private readonly cookies: Cookies,
    metrics: Metrics,
  ) {
    this.signIns = metrics.counter('sign_ins_total', 'Sign-ins by origin (empty for a password) and outcome', [
      'origin',
      'outcome',
    ]);
  }

  send(response: Response, outcome: SignInOutcome, origin = ''): void {
    this.cookies.write(response, outcome.cookies ?? {});
    note(response, { ...outcome.logged, outcome: outcome.ended });
    if (outcome.ended) this.signIns.inc({ origin, outcome: outcome.ended });
    if ('refusal' in outcome) throw outcome.refusal;
    if ('redirect' in outcome) redirect(response, outcome.redirect);
    else sendPage(response, outcome.page, outcome.data, outcome.options);
  }
}
