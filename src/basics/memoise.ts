/** Computes each text's result once. It is for a function that gets the same few texts on every line of a file. */
export function memoise<Result>(compute: (text: string) => Result): (text: string) => Result {
  const results = new Map<string, Result>();
  return (text) => {
    if (!results.has(text)) results.set(text, compute(text));
    return results.get(text) as Result;
  };
}
