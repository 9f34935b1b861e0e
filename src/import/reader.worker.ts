import { parentPort, workerData } from 'node:worker_threads';
import { readFile, type ReadJob } from './read-file';

void readFile(workerData as ReadJob).then((result) => parentPort?.postMessage(result));
