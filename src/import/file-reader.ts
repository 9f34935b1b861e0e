import { once } from 'node:events';
import { join } from 'node:path';
import { setImmediate as letOthersRun } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { Injectable } from '@nestjs/common';
import { codeOf, MINUTE } from '../basics';
import { UnreadableFile } from './issue';
import { refusedFile, type ReadJob, type ReadResult } from './read-file';
import type { WorkerReply } from './reader.worker';
import type { FilePupil } from './rows/parsed-list';

const MEMORY_LIMITS = { maxOldGenerationSizeMb: 768, maxYoungGenerationSizeMb: 24 };
const TIME_LIMIT = MINUTE;
const MAX_CONCURRENT_READS = 2;
const IDLE_WORKER_LIFETIME = 2 * MINUTE;
const MAX_IDLE_HEAP_BYTES = 128 * 2 ** 20;
const OUT_OF_MEMORY_OR_TIME = ['ERR_WORKER_OUT_OF_MEMORY', 'ABORT_ERR'];

/** Reads files in worker threads, so that no file can hold up sign-ins or crash the server. */
@Injectable()
export class FileReader {
  private runningCount = 0;
  private readonly waiting: (() => void)[] = [];
  /** A preview's file is read again at each choice. The thread that has just read it does so three times faster. */
  private idle?: { worker: Worker; uai: string; expiry: NodeJS.Timeout };

  async read(job: ReadJob): Promise<ReadResult> {
    if (this.runningCount < MAX_CONCURRENT_READS) this.runningCount++;
    else await this.waitForTurn();
    try {
      return await this.readInWorker(job);
    } finally {
      this.endTurn();
    }
  }

  private waitForTurn(): Promise<void> {
    return new Promise((resolve) => this.waiting.push(resolve));
  }

  private endTurn(): void {
    const startNext = this.waiting.shift();
    if (startNext) startNext();
    else this.runningCount--;
  }

  private async readInWorker(job: ReadJob): Promise<ReadResult> {
    const { uai } = job.options;
    const worker = this.takeIdleWorker(uai) ?? startWorker();
    try {
      worker.postMessage(job);
      const signal = AbortSignal.timeout(TIME_LIMIT);
      const [reply] = (await once(worker, 'message', { signal })) as [WorkerReply];
      const mayBeReadAgain = reply.result.packed !== undefined;
      if (mayBeReadAgain && reply.heapBytes < MAX_IDLE_HEAP_BYTES) this.keepIdle(worker, uai);
      else void worker.terminate();
      return await resultWithPupils(reply);
    } catch (error) {
      void worker.terminate();
      if (!OUT_OF_MEMORY_OR_TIME.includes(codeOf(error))) throw error;
      const message = 'Ce fichier est trop lourd à lire. Exportez seulement les élèves, ou découpez-le.';
      return refusedFile(new UnreadableFile('FILE_TOO_LARGE', message));
    }
  }

  /** A thread is reused only for the same school, so that nothing of one school's file can reach another's. */
  private takeIdleWorker(uai: string): Worker | undefined {
    const { idle } = this;
    if (idle?.uai !== uai) return undefined;
    const hasStopped = idle.worker.threadId < 0;
    if (hasStopped) return undefined;
    clearTimeout(idle.expiry);
    this.idle = undefined;
    return idle.worker;
  }

  private keepIdle(worker: Worker, uai: string): void {
    this.stopIdleWorker();
    const expiry = setTimeout(() => this.stopIdleWorker(), IDLE_WORKER_LIFETIME).unref();
    this.idle = { worker, uai, expiry };
  }

  private stopIdleWorker(): void {
    clearTimeout(this.idle?.expiry);
    void this.idle?.worker.terminate();
    this.idle = undefined;
  }
}

function startWorker(): Worker {
  const worker = new Worker(join(__dirname, 'reader.worker.js'), { resourceLimits: MEMORY_LIMITS });
  // An error that comes between two jobs has no other listener, and would crash the server.
  worker.on('error', () => undefined);
  return worker;
}

async function resultWithPupils({ result, pupilBatches }: WorkerReply): Promise<ReadResult> {
  for (const batch of pupilBatches) {
    result.list.pupils.push(...(JSON.parse(batch) as FilePupil[]));
    await letOthersRun();
  }
  return result;
}
