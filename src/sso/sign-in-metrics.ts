import { Injectable } from '@nestjs/common';
import type { Response } from 'express';
import { Metrics } from '../platform/monitoring/metrics';
import { note } from '../platform/web/request-log';

@Injectable()
export class SignInMetrics {
  private readonly signIns;
  private readonly latency;

  constructor(metrics: Metrics) {
    this.signIns = metrics.counter('sign_ins_total', 'Sign-ins by origin (empty for a password) and outcome', [
      'origin',
      'outcome',
    ]);
    const buckets = [0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5];
    this.latency = metrics.histogram(
      'ent_validation_seconds',
      'Time that an ENT takes over a ticket',
      ['origin'],
      buckets,
    );
  }

  /** Counts how a sign-in ended, and puts it in the request's log line. */
  ended(response: Response, origin: string, outcome: string): void {
    note(response, { outcome });
    this.signIns.inc({ origin, outcome });
  }

  timed<Answer>(origin: string, asking: Promise<Answer>): Promise<Answer> {
    return asking.finally(this.latency.startTimer({ origin }));
  }
}
