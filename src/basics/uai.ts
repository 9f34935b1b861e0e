/** A UAI's letter is the one at its number modulo 23. */
const CHECK_LETTERS = 'ABCDEFGHJKLMNPRSTUVWXYZ';

/** In capitals, without spaces, and with the leading zeros that are often dropped: `350028 r` gives `0350028R`. */
export function normaliseUai(text: string): string {
  const compact = text.replace(/\s/g, '').toUpperCase();
  const mayLackZeros = /^\d{5,6}[A-Z]$/.test(compact);
  if (!mayLackZeros) return compact;
  const padded = compact.padStart(8, '0');
  return isUai(padded) ? padded : compact;
}

export function hasUaiShape(uai: string): boolean {
  return /^\d{7}[A-Z]$/.test(uai);
}

/** Whether it has the right shape, and the letter that goes with its digits. */
export function isUai(uai: string): boolean {
  if (!hasUaiShape(uai)) return false;
  const number = Number(uai.slice(0, 7));
  return uai[7] === CHECK_LETTERS[number % CHECK_LETTERS.length];
}

/** Whether an origin may speak for a school. Its `schools` are UAIs or their first digits. With none, it serves all. */
export function servesSchool({ schools }: { schools: string[] | null }, uai: string): boolean {
  return !schools?.length || schools.some((start) => uai.startsWith(start));
}
