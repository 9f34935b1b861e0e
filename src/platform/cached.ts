import { SECOND } from '../basics';

const FRESH_FOR = SECOND;

/** Keeps a small table that every sign-in reads. It is loaded again after a second, so a change needs no restart. */
export function cached<Value>(load: () => Promise<Value>): () => Promise<Value> {
  let value: Promise<Value> | undefined;
  let staleAt = 0;
  const markFresh = () => {
    staleAt = performance.now() + FRESH_FOR;
  };
  const markStale = () => {
    staleAt = 0;
  };
  return () => {
    if (!value || performance.now() >= staleAt) {
      // Callers share this load for a second. If it hangs for longer, the next caller starts another.
      markFresh();
      value = load();
      value.then(markFresh, markStale);
    }
    return value;
  };
}
