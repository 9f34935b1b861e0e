import { isLockConflict, isUnavailable } from './failures';
import { outwaitingLocks } from './retries';

const MAX_BATCH = 200;
/** A batch that takes longer, as on a connection gone silent, no longer holds up the next. */
const OVERTAKEN_AFTER_MS = 250;

interface Call<Input, Output> {
  input: Input;
  resolve: (output: Output) => void;
  reject: (error: unknown) => void;
}

/**
 * Lets concurrent callers share one statement and one commit: those who arrive while a batch runs form the next.
 * A lone caller does not wait, and nobody is answered before the statement that carries their row has committed.
 * `run` answers in the order of its inputs.
 */
export function batched<Input, Output>(run: (inputs: Input[]) => Promise<Output[]>): (input: Input) => Promise<Output> {
  const waiting: Call<Input, Output>[] = [];
  let busy = false;

  async function settle(calls: Call<Input, Output>[]): Promise<void> {
    try {
      const outputs = await run(calls.map(({ input }) => input));
      calls.forEach(({ resolve }, index) => resolve(outputs[index] as Output));
    } catch (error) {
      if (calls.length === 1 || isUnavailable(error)) return calls.forEach(({ reject }) => reject(error));
      // One caller's bad row must not fail the others.
      for (const call of calls) await settle([call]);
    }
  }

  async function drain(): Promise<void> {
    while (waiting.length) {
      await new Promise((next) => {
        const timer = setTimeout(next, OVERTAKEN_AFTER_MS);
        void settle(waiting.splice(0, MAX_BATCH)).then(() => next(clearTimeout(timer)));
      });
    }
    busy = false;
  }

  return (input) =>
    new Promise((resolve, reject) => {
      waiting.push({ input, resolve, reject });
      if (!busy) setImmediate(() => void drain());
      busy = true;
    });
}

/**
 * For a write that callers wait on. When a batch meets a locked row, each goes on alone, and only that row's waits.
 * `run` uses `Database.manager`: `Database.write` would have the whole batch wait.
 */
export function batchedWrite<Input, Output>(
  run: (inputs: Input[]) => Promise<Output[]>,
): (input: Input) => Promise<Output> {
  const together = batched(run);
  return (input) =>
    together(input).catch(async (error: unknown) => {
      if (!isLockConflict(error)) throw error;
      const [output] = await outwaitingLocks(() => run([input]));
      return output as Output;
    });
}
