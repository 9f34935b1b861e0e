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

const LIMITS = { maxOldGenerationSizeMb: 768, maxYoungGenerationSizeMb: 24 };
const TIME_LIMIT = MINUTE;
const AT_ONCE = 2;
const SPARE = { keptFor: 2 * MINUTE, maxHeapBytes: 128 * 2 ** 20 };

/** Reads files in threads of their own: no file can hold up sign-ins, or take the server down with it. */
@Injectable()
export class FileReader {
  private running = 0;
  private readonly waiting: (() => void)[] = [];
  /** A preview is read again at each choice and at its confirmation, which a warm thread does three times faster. */
  private spare?: { worker: Worker; uai: string; expiry: NodeJS.Timeout };

  async read(job: ReadJob): Promise<ReadResult> {
    if (this.running < AT_ONCE) this.running++;
    else await new Promise<void>((turn) => this.waiting.push(turn));
    try {
      return await this.inWorker(job);
    } finally {
      const next = this.waiting.shift();
      if (next) next();
      else this.running--;
    }
  }

  private async inWorker(job: ReadJob): Promise<ReadResult> {
    const { uai } = job.options;
    const worker = this.workerFor(uai);
    try {
      worker.postMessage(job);
      const signal = AbortSignal.timeout(TIME_LIMIT);
      const [{ result, slices, heapBytes }] = (await once(worker, 'message', { signal })) as [WorkerReply];
      if (result.packed && heapBytes < SPARE.maxHeapBytes) this.keep(worker, uai);
      else void worker.terminate();
      for (const slice of slices) {
        result.list.pupils.push(...(JSON.parse(slice) as FilePupil[]));
        await letOthersRun();
      }
      return result;
    } catch (error) {
      void worker.terminate();
      if (!['ERR_WORKER_OUT_OF_MEMORY', 'ABORT_ERR'].includes(codeOf(error))) throw error;
      return refusedFile(
        new UnreadableFile(
          'FILE_TOO_LARGE',
          'Ce fichier est trop lourd à lire. Exportez seulement les élèves, ou découpez-le.',
        ),
      );
    }
  }

  /** A thread never reads for two schools. */
  private workerFor(uai: string): Worker {
    const { spare } = this;
    // A thread that has stopped has no id.
    if (spare?.uai !== uai || spare.worker.threadId < 0)
      return new Worker(join(__dirname, 'reader.worker.js'), { resourceLimits: LIMITS }).on('error', () => undefined);
    clearTimeout(spare.expiry);
    this.spare = undefined;
    return spare.worker;
  }

  private keep(worker: Worker, uai: string): void {
    this.dropSpare();
    this.spare = { worker, uai, expiry: setTimeout(() => this.dropSpare(), SPARE.keptFor).unref() };
  }

  private dropSpare(): void {
    clearTimeout(this.spare?.expiry);
    void this.spare?.worker.terminate();
    this.spare = undefined;
  }
}
