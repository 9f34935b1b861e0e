import { Controller, Get, Headers, Res } from '@nestjs/common';
import type { Response } from 'express';
import { digest, Refusal, sameToken } from '../../basics';
import { PLATFORM_REFUSALS } from '../refusals';
import { Settings } from '../settings';
import { Metrics } from './metrics';
import { Readiness } from './readiness';
import { SchemaWatch } from './schema-watch';

@Controller()
export class MonitoringController {
  constructor(
    private readonly readiness: Readiness,
    private readonly schema: SchemaWatch,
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
    if (this.schema.hasMoved) return void response.status(503).json({ status: 'schema-changed' });
    const isReady = await this.readiness.canWrite();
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
