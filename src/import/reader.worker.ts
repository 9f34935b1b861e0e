import { getPriority, setPriority } from 'node:os';
import { parentPort, workerData } from 'node:worker_threads';
import { readFile, type ReadJob, type ReadResult } from './read-file';

const PUPILS_PER_SLICE = 2000;
const AFTER_SIGN_INS = 5;

/** The pupils travel as slices of JSON: taking 30,000 objects at once would hold up the server's thread. */
export interface WorkerReply {
  result: ReadResult;
  slices: string[];
}

async function reply(job: ReadJob): Promise<WorkerReply> {
  const result = await readFile(job);
  const slices: string[] = [];
  while (result.list.pupils.length) slices.push(JSON.stringify(result.list.pupils.splice(0, PUPILS_PER_SLICE)));
  return { result, slices };
}

// Only on Linux is a priority the thread's own.
if (process.platform === 'linux') setPriority(Math.max(getPriority(), AFTER_SIGN_INS));
void reply(workerData as ReadJob).then((message) => parentPort?.postMessage(message));
