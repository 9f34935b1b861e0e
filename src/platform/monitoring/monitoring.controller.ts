import { Controller, Get, Injectable, type CanActivate, type ExecutionContext } from '@nestjs/common';
import { digest, Refusal, sameToken } from '../../basics';
import { PLATFORM_REFUSALS } from '../refusals';
import { Settings } from '../settings';
import { ForAnyone, Permission } from '../web/permission';
import { content, json, type Reply } from '../web/reply';
import { requestOf } from '../web/request';
import { Metrics } from './metrics';
import { Readiness } from './readiness';
import { SchemaWatch } from './schema-watch';

/** To anyone without METRICS_TOKEN, the metrics look like a page that does not exist. */
@Injectable()
export class MetricsTokenGuard implements CanActivate {
  constructor(private readonly settings: Settings) {}

  canActivate(context: ExecutionContext): boolean {
    const { metricsToken } = this.settings;
    const sent = requestOf(context).headers.authorization ?? '';
    if (metricsToken && sameToken(digest(sent), digest(`Bearer ${metricsToken}`))) return true;
    throw new Refusal(PLATFORM_REFUSALS.PAGE_NOT_FOUND, { detail: 'metrics need METRICS_TOKEN as a bearer token' });
  }
}

@Controller()
export class MonitoringController {
  constructor(
    private readonly readiness: Readiness,
    private readonly schema: SchemaWatch,
    private readonly metrics: Metrics,
  ) {}

  @Get('health/live')
  @ForAnyone()
  live(): Reply {
    return json({ status: 'ok' });
  }

  /** Only the database counts: with an ENT or the mail server down, everyone else can still be served. */
  @Get('health/ready')
  @ForAnyone()
  async ready(): Promise<Reply> {
    if (this.schema.hasChanged) return json({ status: 'schema-changed' }, 503);
    const canWrite = await this.readiness.canWrite();
    return canWrite ? json({ status: 'ok' }) : json({ status: 'database-unavailable' }, 503);
  }

  @Get('metrics')
  @Permission(MetricsTokenGuard)
  async scrape(): Promise<Reply> {
    return content(this.metrics.contentType, await this.metrics.metrics());
  }
}
