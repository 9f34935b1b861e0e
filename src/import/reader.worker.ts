import { getPriority, setPriority } from 'node:os';
import { getHeapStatistics } from 'node:v8';
import { parentPort } from 'node:worker_threads';
import { readFile, type ReadJob, type ReadResult } from './read-file';

const PUPILS_PER_SLICE = 2000;
const AFTER_SIGN_INS = 5;

/** The pupils travel as slices of JSON: taking 30,000 objects at once would hold up the server's thread. */
export interface WorkerReply {
  result: ReadResult;
  slices: string[];
  heapBytes: number;
}

async function reply(job: ReadJob): Promise<WorkerReply> {
  const result = await readFile(job);
  const slices: string[] = [];
  while (result.list.pupils.length) slices.push(JSON.stringify(result.list.pupils.splice(0, PUPILS_PER_SLICE)));
  return { result, slices, heapBytes: getHeapStatistics().total_heap_size };
}

// Only on Linux is a priority the thread's own.
if (process.platform === 'linux') setPriority(Math.max(getPriority(), AFTER_SIGN_INS));
parentPort?.on('message', (job: ReadJob) => void reply(job).then((message) => parentPort?.postMessage(message)));
