import { Injectable, type OnModuleDestroy } from '@nestjs/common';
import { MINUTE } from '../../basics';
import { ImportWorker } from './import-worker';
import type { Job, Results } from './jobs';

/** Busy or idle. Further jobs wait for their turn. */
const MAX_WORKERS = 2;
const IDLE_LIFETIME = 2 * MINUTE;

interface IdleWorker {
  worker: ImportWorker;
  /** The school whose files it has read. Absent if it has read none. */
  uai?: string;
  expiry: NodeJS.Timeout;
}

/**
 * A server's workers. A worker takes a second or two to start, and a teacher sends a preview several times, so one
 * that is idle is kept for a while. It serves one school only, so that nothing of one school's file can reach another.
 */
@Injectable()
export class WorkerPool implements OnModuleDestroy {
  private runningCount = 0;
  private readonly waiting: (() => void)[] = [];
  /** The oldest first. */
  private readonly idle = new Set<IdleWorker>();
  private isClosed = false;

  /** Starts a worker if there is room, so that it is ready by the time that this school sends a file. */
  prepareFor(uai: string): void {
    const hasRoom = this.runningCount + this.idle.size < MAX_WORKERS;
    if (hasRoom && !this.idleWorkerFor(uai)) this.keepIdle(new ImportWorker());
  }

  async run<Task extends Job['task']>(job: Job & { task: Task }): Promise<Results[Task]> {
    const { uai } = job.file.options;
    await this.waitForTurn();
    let worker: ImportWorker | undefined;
    try {
      worker = this.takeWorker(uai);
      return await worker.run<Task>(job);
    } finally {
      if (worker?.isAlive) this.keepIdle(worker, uai);
      this.endTurn();
    }
  }

  /** Stops the idle workers of a school that has finished, which frees their memory and makes room for another's. */
  releaseFor(uai: string): void {
    for (const idle of this.idle) {
      if (idle.uai === uai) this.stop(idle);
    }
  }

  onModuleDestroy(): void {
    this.isClosed = true;
    for (const idle of this.idle) this.stop(idle);
  }

  private async waitForTurn(): Promise<void> {
    if (this.runningCount < MAX_WORKERS) this.runningCount++;
    else await new Promise<void>((resolve) => this.waiting.push(resolve));
  }

  private endTurn(): void {
    const startNext = this.waiting.shift();
    if (startNext) startNext();
    else this.runningCount--;
  }

  private idleWorkerFor(uai: string): IdleWorker | undefined {
    const alive = [...this.idle].filter(({ worker }) => worker.isAlive);
    return alive.find((idle) => idle.uai === uai) ?? alive.find((idle) => !idle.uai);
  }

  private takeWorker(uai: string): ImportWorker {
    const idle = this.idleWorkerFor(uai);
    if (idle) return this.remove(idle);
    const [oldest] = this.idle;
    if (oldest && this.runningCount + this.idle.size > MAX_WORKERS) this.stop(oldest);
    return new ImportWorker();
  }

  private keepIdle(worker: ImportWorker, uai?: string): void {
    if (this.isClosed) return worker.stop();
    const idle: IdleWorker = { worker, uai, expiry: setTimeout(() => this.stop(idle), IDLE_LIFETIME) };
    this.idle.add(idle);
  }

  private remove(idle: IdleWorker): ImportWorker {
    clearTimeout(idle.expiry);
    this.idle.delete(idle);
    return idle.worker;
  }

  private stop(idle: IdleWorker): void {
    this.remove(idle).stop();
  }
}
