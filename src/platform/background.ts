import { describeError, log } from './log';

interface Job {
  name: string;
  intervalMs: number;
  work: () => Promise<unknown>;
  running: boolean;
}

/** Work that no request waits for. Jobs repeat only in a serving process, and shutdown waits for what is under way. */
export class Background {
  private readonly jobs: Job[] = [];
  private readonly timers: NodeJS.Timeout[] = [];
  private readonly underWay = new Set<Promise<void>>();
  private readonly onStop = new Set<() => void>();
  stopping = false;
  /** While it is set, every other job is held back. */
  onlyJob?: string;

  /** Returns a function that runs the job now rather than at its next turn. */
  every(name: string, intervalMs: number, work: () => Promise<unknown>): () => void {
    const job = { name, intervalMs, work, running: false };
    this.jobs.push(job);
    return () => {
      if (this.timers.length) this.tick(job);
    };
  }

  run(name: string, work: Promise<unknown>): void {
    const tracked: Promise<void> = work
      .catch((error: unknown) => log.error({ event: 'job-failed', job: name, error: describeError(error) }))
      .then(() => void this.underWay.delete(tracked));
    this.underWay.add(tracked);
  }

  /** The result of work that may never end, or undefined once a shutdown has waited this long for it. */
  untilStopped<Result>(work: Promise<Result>, patienceMs: number): Promise<Result | undefined> {
    return new Promise((resolve, reject) => {
      const countDown = () => void setTimeout(() => resolve(undefined), patienceMs).unref();
      if (this.stopping) countDown();
      else this.onStop.add(countDown);
      void work.then(resolve, reject).finally(() => this.onStop.delete(countDown));
    });
  }

  start(): void {
    for (const job of this.jobs) {
      this.tick(job);
      this.timers.push(setInterval(() => this.tick(job), job.intervalMs));
    }
  }

  async stop(): Promise<void> {
    this.stopping = true;
    this.timers.forEach(clearInterval);
    for (const countDown of this.onStop) countDown();
    while (this.underWay.size) await Promise.all(this.underWay);
  }

  private tick(job: Job): void {
    if (job.running || this.stopping || (this.onlyJob ?? job.name) !== job.name) return;
    job.running = true;
    this.run(
      job.name,
      job.work().finally(() => (job.running = false)),
    );
  }
}
