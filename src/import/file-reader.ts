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

const LIMITS = { maxOldGenerationSizeMb: 768, maxYoungGenerationSizeMb: 192 };
const TIME_LIMIT = MINUTE;
const AT_ONCE = 2;

/** Reads files in threads of their own: no file can hold up sign-ins, or take the server down with it. */
@Injectable()
export class FileReader {
  private running = 0;
  private readonly waiting: (() => void)[] = [];

  async read(job: ReadJob): Promise<ReadResult> {
    if (this.running < AT_ONCE) this.running++;
    else await new Promise<void>((turn) => this.waiting.push(turn));
    try {
      return await inWorker(job);
    } finally {
      const next = this.waiting.shift();
      if (next) next();
      else this.running--;
    }
  }
}

async function inWorker(workerData: ReadJob): Promise<ReadResult> {
  const worker = new Worker(join(__dirname, 'reader.worker.js'), { workerData, resourceLimits: LIMITS });
  try {
    const [{ result, slices }] = (await once(worker, 'message', { signal: AbortSignal.timeout(TIME_LIMIT) })) as [
      WorkerReply,
    ];
    for (const slice of slices) {
      result.list.pupils.push(...(JSON.parse(slice) as FilePupil[]));
      await letOthersRun();
    }
    return result;
  } catch (error) {
    if (!['ERR_WORKER_OUT_OF_MEMORY', 'ABORT_ERR'].includes(codeOf(error))) throw error;
    return refusedFile(
      new UnreadableFile(
        'FILE_TOO_LARGE',
        'Ce fichier est trop lourd à lire. Exportez seulement les élèves, ou découpez-le.',
      ),
    );
  } finally {
    void worker.terminate();
  }
}
