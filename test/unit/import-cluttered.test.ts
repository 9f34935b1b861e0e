import fc from 'fast-check';
import { clutteredLists } from '../support/cluttered-lists';
import { preview, pupilsOf } from '../support/pupil-import';

const RUNS = { seed: Number(process.env.SEED ?? 350028), numRuns: Number(process.env.LISTS ?? 500) };

test('a cluttered list is read rightly or asked about, and fewer than one in five is asked about', async () => {
  const [misread, asked] = [[] as object[], [] as object[]];
  for (const { kind, file, shown, pupils } of fc.sample(clutteredLists, RUNS)) {
    const review = await preview(file, { kind });
    const read = pupilsOf(review);
    if (review.errors.length) asked.push({ kind, shown, error: review.errors[0] });
    else if (read.join() !== pupils.join()) misread.push({ kind, shown, read });
  }
  if (process.env.LISTS) console.log(`Asked about ${asked.length} of ${RUNS.numRuns} lists`);
  expect(misread).toEqual([]);
  expect(asked.length).toBeLessThan(RUNS.numRuns / 5);
}, 600_000);
