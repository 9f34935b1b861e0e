import { childrenNamed, type XmlElement } from '../../basics';

/** The built-in number formats that matter here. */
export const BUILT_IN_FORMATS: Record<string, string> = {
  11: '0.00E+00',
  48: '0.0E+0',
  ...Object.fromEntries([14, 15, 16, 17, 22].map((id) => [id, 'dd/mm/yy'])),
};

const DAYS_FROM_1900_TO_1970 = 25_569;

/** A string, which may be cut into runs of different styles. */
export function stringIn(item: XmlElement): string {
  return [item, ...childrenNamed(item, 'r')]
    .flatMap((parent) => childrenNamed(parent, 't'))
    .map(({ text }) => text)
    .join('')
    .replace(/_x([\dA-F]{4})_/g, (_escape, code: string) => String.fromCharCode(parseInt(code, 16)));
}

/**
 * A number as the sheet shows it. Only its format tells that 30 was typed as the class `3E1`, which is why no
 * library that returns bare values will do.
 */
export function shownNumber(stored: string, format: string): string {
  const value = Number(stored);
  if (!stored || !Number.isFinite(value)) return stored;
  const codes = format.replace(/"[^"]*"|\[[^\]]*\]|\\.|standard/gi, '');
  // Excel keeps fifteen digits.
  if (/E[+-]/i.test(codes) || Math.abs(value) >= 1e15) return value.toExponential(2).toUpperCase();
  const date = new Date((value - DAYS_FROM_1900_TO_1970) * 86_400_000);
  if (/[dy]|mmm/i.test(codes) && !Number.isNaN(date.getTime())) return date.toISOString().slice(0, 10);
  return /^0+$/.test(codes) ? String(value).padStart(codes.length, '0') : String(value);
}

/** `C7` is column 2. */
export function columnOf(reference = ''): number | undefined {
  const letters = /^[A-Z]{1,3}/.exec(reference)?.[0];
  return letters
    ? Array.from(letters).reduce((column, letter) => column * 26 + letter.charCodeAt(0) - 64, 0) - 1
    : undefined;
}
