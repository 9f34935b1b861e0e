import { setTimeout as sleep } from 'node:timers/promises';
import { Controller, Get, Headers, Res } from '@nestjs/common';
import type { Response } from 'express';
import { digest, Refusal, sameToken, SECOND } from '../../basics';
import { Database } from '../database/database';
import { PLATFORM_REFUSALS } from '../refusals';
import { Settings } from '../settings';
import { Metrics } from './metrics';

const READY_WITHIN = 2 * SECOND;

@Controller()
export class MonitoringController {
  constructor(
    private readonly db: Database,
    private readonly metrics: Metrics,
    private readonly settings: Settings,
  ) {}

  @Get('health/live')
  live(): object {
    return { status: 'ok' };
  }

  /** Only the database counts: with an ENT or the mail server down, everyone else can still be served. */
  @Get('health/ready')
  async ready(@Res() response: Response): Promise<void> {
    const answers = this.db.manager.query('SELECT 1').then(
      () => true,
      () => false,
    );
    const isReady = await Promise.race([answers, sleep(READY_WITHIN, false, { ref: false })]);
    response.status(isReady ? 200 : 503).json({ status: isReady ? 'ok' : 'database-unavailable' });
  }

  @Get('metrics')
  async scrape(@Headers('authorization') authorization: string | undefined, @Res() response: Response): Promise<void> {
    const { metricsToken } = this.settings;
    if (!metricsToken || !sameToken(digest(authorization ?? ''), digest(`Bearer ${metricsToken}`))) {
      throw new Refusal(PLATFORM_REFUSALS.PAGE_NOT_FOUND, { detail: 'metrics need METRICS_TOKEN as a bearer token' });
    }
    response.type(this.metrics.contentType).send(await this.metrics.metrics());
  }
}
