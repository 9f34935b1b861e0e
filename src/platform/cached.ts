import { SECOND } from '../basics';

const FRESH_FOR = SECOND;

/** A small table read on every sign-in: loaded at most once a second, so that a change needs no restart. */
export function cached<Value>(load: () => Promise<Value>): () => Promise<Value> {
  let value: Promise<Value> | undefined;
  let staleAt = 0;
  return () => {
    if (!value || performance.now() >= staleAt) {
      // A load that hangs is not waited for by later callers.
      staleAt = performance.now() + FRESH_FOR;
      value = load();
      value.then(
        () => (staleAt = performance.now() + FRESH_FOR),
        () => (staleAt = 0),
      );
    }
    return value;
  };
}
