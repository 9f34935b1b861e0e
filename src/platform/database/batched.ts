import { isLockConflict, isUnavailable } from './failures';
import { retryWhileLocked } from './retries';

const MAX_BATCH = 200;
/** After this long, the next batch starts without waiting, so that one silent connection does not hold up everyone. */
const MAX_WAIT_FOR_BATCH_MS = 250;

interface Call<Input, Output> {
  input: Input;
  resolve: (output: Output) => void;
  reject: (error: unknown) => void;
}

/** Waits for the end of the work, but no longer than `maxMs`. The work itself goes on. */
function waitAtMost(maxMs: number, work: Promise<void>): Promise<void> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, maxMs);
    void work.then(() => {
      clearTimeout(timer);
      resolve();
    });
  });
}

/**
 * Turns a function of many inputs into a function of one, whose concurrent callers share a statement and a commit.
 * `run` must return its outputs in the order of its inputs.
 *
 * Those who call while a batch runs form the next batch, so a lone caller does not wait. Nobody is answered before the
 * statement that carries their row has committed.
 */
export function batched<Input, Output>(run: (inputs: Input[]) => Promise<Output[]>): (input: Input) => Promise<Output> {
  const waiting: Call<Input, Output>[] = [];
  let isBusy = false;

  async function runBatch(calls: Call<Input, Output>[]): Promise<void> {
    try {
      const outputs = await run(calls.map(({ input }) => input));
      calls.forEach(({ resolve }, index) => resolve(outputs[index] as Output));
    } catch (error) {
      if (calls.length === 1 || isUnavailable(error)) {
        for (const { reject } of calls) reject(error);
        return;
      }
      // One caller's bad row must not fail the others.
      for (const call of calls) await runBatch([call]);
    }
  }

  async function runWaitingCalls(): Promise<void> {
    while (waiting.length) {
      const calls = waiting.splice(0, MAX_BATCH);
      await waitAtMost(MAX_WAIT_FOR_BATCH_MS, runBatch(calls));
    }
    isBusy = false;
  }

  return (input) =>
    new Promise((resolve, reject) => {
      waiting.push({ input, resolve, reject });
      if (!isBusy) setImmediate(() => void runWaitingCalls());
      isBusy = true;
    });
}

/**
 * `batched`, for a write. When a batch meets a locked row, each caller tries again alone, so only the one who needs
 * that row waits. `run` must use `Database.manager`: with `Database.write`, the whole batch would wait.
 */
export function batchedWrite<Input, Output>(
  run: (inputs: Input[]) => Promise<Output[]>,
): (input: Input) => Promise<Output> {
  const runInBatch = batched(run);
  return (input) =>
    runInBatch(input).catch(async (error: unknown) => {
      if (!isLockConflict(error)) throw error;
      const [output] = await retryWhileLocked(() => run([input]));
      return output as Output;
    });
}
