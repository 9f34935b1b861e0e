import type { QueryRunner } from 'typeorm';

/** Tells the operator one line. */
export type Say = (line: string) => void;

const listeners = new WeakMap<QueryRunner, Say>();

/** A migration is given nothing but its runner, so that is where it finds who listens. */
export function listenTo(runner: QueryRunner, say: Say): void {
  listeners.set(runner, say);
}

/** Returns what a long step calls after each batch. It speaks at every tenth, and not at all if one batch was enough. */
export function progressOf(runner: QueryRunner, step: string, total: number, alreadyDone = 0): (rows: number) => void {
  const tenthOf = (rows: number) => Math.floor((10 * rows) / total);
  let done = alreadyDone;
  return (rows) => {
    const before = done;
    done += rows;
    const isNews = before === alreadyDone ? done < total : tenthOf(done) > tenthOf(before);
    if (isNews) listeners.get(runner)?.(`${step}: ${done} of ${total}`);
  };
}
