import { fork, type ChildProcess } from 'node:child_process';
import { getPriority, setPriority } from 'node:os';
import { join } from 'node:path';
import { MINUTE, Refusal } from '../../basics';
import { UnreadableFile } from '../issue';
import { IMPORT_REFUSALS } from '../refusals';
import { receivedError, type Job, type Results, type WorkerMessage } from './jobs';

const ENTRY_FILE = join(__dirname, '../../import-worker.js');
const NODE_OPTIONS = ['--max-old-space-size=768', '--heap-growing-percent=30'];
/** A higher number is a lower priority, so sign-ins get the processor first. */
const LOW_PRIORITY = 10;
const READING_TIME_LIMIT = MINUTE;
/** For the rest of a job. It is far longer than any import, and only ends a worker that hangs. */
const WORKING_TIME_LIMIT = 10 * MINUTE;
/** How Node ends when it runs out of memory. */
const OUT_OF_MEMORY_SIGNAL = 'SIGABRT';

const TOO_HEAVY = 'Ce fichier est trop lourd à lire. Exportez seulement les élèves, ou découpez-le.';

function lowerPriority({ pid }: ChildProcess): void {
  try {
    if (pid) setPriority(pid, Math.max(getPriority(), LOW_PRIORITY));
  } catch {
    // Some sandboxes forbid it. Imports then still work, and only compete more with sign-ins.
  }
}

/**
 * A process that runs one job at a time, with limits on its memory and its time. So no file, however large or hostile,
 * holds up or crashes the process that started it.
 */
export class ImportWorker {
  /** False once the process has ended, or has been told to. */
  isAlive = true;
  private readonly child: ChildProcess;
  /** Tells the job under way what has ended the process: a signal, an exit code or an error. */
  private onEnd?: (cause: string) => void;

  constructor() {
    // It prints nothing, because a crash report may quote the file.
    this.child = fork(ENTRY_FILE, {
      execArgv: NODE_OPTIONS,
      serialization: 'advanced',
      stdio: 'ignore',
    });
    lowerPriority(this.child);
    const end = (cause: string) => {
      this.isAlive = false;
      this.onEnd?.(cause);
    };
    this.child.on('exit', (code, signal) => end(signal ?? `exit code ${String(code)}`));
    this.child.on('error', ({ message }) => end(message));
  }

  /**
   * Throws whatever the job threw. If the worker dies first, it throws `UnreadableFile` when the file is to blame, and
   * the refusal `IMPORT_INTERRUPTED` otherwise.
   */
  run<Task extends Job['task']>(job: Job & { task: Task }): Promise<Results[Task]> {
    let hasReadFile = false;
    let isOutOfTime = false;
    const giveUp = () => {
      isOutOfTime = true;
      this.stop();
    };
    let timer = setTimeout(giveUp, READING_TIME_LIMIT);

    const outcome = new Promise<Results[Task]>((resolve, reject) => {
      this.child.on('message', (message: WorkerMessage) => {
        if (message.event === 'done') {
          resolve(message.result as Results[Task]);
        } else if (message.event === 'failed') {
          reject(receivedError(message.error));
        } else {
          hasReadFile = true;
          clearTimeout(timer);
          timer = setTimeout(giveUp, WORKING_TIME_LIMIT);
        }
      });
      this.onEnd = (cause) => {
        const isFileToBlame = !hasReadFile && (isOutOfTime || cause === OUT_OF_MEMORY_SIGNAL);
        const detail = isOutOfTime ? 'the worker ran out of time' : `the worker ended: ${cause}`;
        if (isFileToBlame) reject(new UnreadableFile('FILE_TOO_LARGE', TOO_HEAVY));
        else reject(new Refusal(IMPORT_REFUSALS.IMPORT_INTERRUPTED, { detail }));
      };
      // Sending fails only if the worker has died, which `onEnd` is then told.
      if (this.child.connected) this.child.send(job, () => undefined);
    });
    return outcome.finally(() => {
      clearTimeout(timer);
      // These hold on to the job, and so to its file.
      this.onEnd = undefined;
      this.child.removeAllListeners('message');
    });
  }

  stop(): void {
    if (this.isAlive) this.child.kill('SIGKILL');
    this.isAlive = false;
  }
}
