import { getPriority, setPriority } from 'node:os';
import { getHeapStatistics } from 'node:v8';
import { parentPort } from 'node:worker_threads';
import { readFile, type ReadJob, type ReadResult } from './read-file';

const PUPILS_PER_BATCH = 2000;
/** A higher number is a lower priority, so sign-ins get the processor first. */
const LOW_PRIORITY = 5;

export interface WorkerReply {
  /** Its list has no pupils: they are in `pupilBatches`. */
  result: ReadResult;
  /** Arrays of pupils as JSON. Receiving 30,000 objects at once would hold up the server's thread. */
  pupilBatches: string[];
  heapBytes: number;
}

async function readAndReply(job: ReadJob): Promise<void> {
  const result = await readFile(job);
  const pupilBatches: string[] = [];
  while (result.list.pupils.length) {
    const batch = result.list.pupils.splice(0, PUPILS_PER_BATCH);
    pupilBatches.push(JSON.stringify(batch));
  }
  const reply: WorkerReply = { result, pupilBatches, heapBytes: getHeapStatistics().total_heap_size };
  parentPort?.postMessage(reply);
}

// On other systems, this would lower the priority of the whole server and not just of this thread.
if (process.platform === 'linux') setPriority(Math.max(getPriority(), LOW_PRIORITY));
parentPort?.on('message', (job: ReadJob) => void readAndReply(job));
