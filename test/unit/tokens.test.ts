import { takeRandomBytes, randomToken } from '../../src/basics';

test('tokens are whole and all different, however many are drawn', () => {
  const tokens = Array.from({ length: 5000 }, randomToken);
  expect(tokens.filter((token) => !/^[\da-f]{48}$/.test(token))).toEqual([]);
  expect(new Set(tokens).size).toBe(tokens.length);
});

test('a draw has the size asked for, and shares no byte with another', () => {
  const sizes = [12, 4000, 200, 10_000, 1, 24];
  const draws = sizes.map((size, rank) => takeRandomBytes(size).fill(rank));
  expect(draws).toEqual(sizes.map((size, rank) => Buffer.alloc(size, rank)));
});
