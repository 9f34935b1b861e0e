import { Counter, Gauge, Histogram, Registry } from 'prom-client';
import { VERSION } from '../version';

const PREFIX = 'labomep_';

/** This instance's Prometheus metrics. Each module declares its own. */
export class Metrics extends Registry {
  constructor() {
    super();
    const help = 'Always 1. Its label is the version of this instance';
    new Gauge({ name: `${PREFIX}build_info`, help, labelNames: ['version'], registers: [this] }).set(
      { version: VERSION },
      1,
    );
  }

  counter<Label extends string>(name: string, help: string, labelNames: Label[]): Counter<Label> {
    return new Counter({ name: PREFIX + name, help, labelNames, registers: [this] });
  }

  histogram<Label extends string>(
    name: string,
    help: string,
    labelNames: Label[],
    buckets: number[],
  ): Histogram<Label> {
    return new Histogram({ name: PREFIX + name, help, labelNames, buckets, registers: [this] });
  }

  /** Read at each scrape. It is NaN while it cannot be read: the other metrics matter most when the database is down. */
  gauge(name: string, help: string, read: () => Promise<number>): void {
    const gauge: Gauge = new Gauge({
      name: PREFIX + name,
      help,
      registers: [this],
      collect: async () => gauge.set(await read().catch(() => NaN)),
    });
  }
}
