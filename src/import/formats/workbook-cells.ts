import type { CellObject } from '@e965/xlsx';
import { loadSheetJs } from './workbook-library';

/** A workbook stores a date as a number of days since 1900 or, in some Mac files, since 1904. */
const DAYS_FROM_1900_TO_1970 = 25_569;
const DAYS_FROM_1904_TO_1970 = 24_107;
const SECONDS_A_DAY = 86_400;
/** From fifteen digits on, a spreadsheet may have rounded what was typed. */
const LONG_NUMBER = 1e14;
const MAX_FORMAT_LENGTH = 255;
/** The parts of a format that say nothing of the kind of number: quoted text, colours, escapes and "General". */
const FORMAT_DECORATIONS = /"[^"]*"|\[[^[\]]*\]|\\.|standard|general/gi;
const WITH_THOUSANDS_SEPARATORS = /^\d{1,3}([\s,]\d{3})+$/;
const ERRORS: Record<number, string> = {
  0x00: '#NULL!',
  0x07: '#DIV/0!',
  0x0f: '#VALUE!',
  0x17: '#REF!',
  0x1d: '#NAME?',
  0x24: '#NUM!',
};

/** A cell as the sheet displays it, except that dates and times are spelt one way whatever the locale. */
export function displayedText(cell: CellObject, datesFrom1904: boolean): string {
  // `w` is the displayed text, which only OpenDocument stores.
  const { t: type, v: value, w: storedText = '', z: format = '' } = cell;
  if (type === 'e') return ERRORS[Number(value)] ?? '#N/A';
  if (type === 'b') return value ? 'VRAI' : 'FAUX';
  if (typeof value !== 'number') return String(value ?? '');
  const isFormulaError = /^(Err:\d+|#[A-Z])/.test(storedText);
  if (isFormulaError) return storedText;
  if (!Number.isFinite(value)) return '#NUM!';
  return displayedNumber(value, String(format).slice(0, MAX_FORMAT_LENGTH), storedText, datesFrom1904);
}

/** The format matters: when someone types the class `3E1`, the cell stores 30, and only its format tells. */
function displayedNumber(value: number, format: string, storedText: string, datesFrom1904: boolean): string {
  const codes = format.replace(FORMAT_DECORATIONS, '');
  const isScientific = /E[+-]/i.test(codes) || /\dE[+-]?\d/.test(storedText);
  if (isScientific || Math.abs(value) >= LONG_NUMBER) return scientificText(value);

  const seconds = Math.round(value * SECONDS_A_DAY);
  const isDateFormat = /[dy]|mmm/i.test(codes);
  const date = isDateFormat ? dateText(seconds, datesFrom1904) : undefined;
  if (date) return date;
  const isTimeFormat = !isDateFormat && /[hs:]/i.test(codes);
  if (isTimeFormat && seconds >= 0) return timeText(seconds);

  if (storedText) {
    // Thousands separators depend on the locale, and are no part of a login.
    const hasSeparators = WITH_THOUSANDS_SEPARATORS.test(storedText) && value >= 1000;
    return hasSeparators ? String(value) : storedText;
  }
  const padsWithZeros = /^0[^,]*$/.test(codes);
  return padsWithZeros ? applyFormat(value, format) : String(value);
}

/** 30 gives `3.00E+01`. */
function scientificText(value: number): string {
  const text = value.toExponential(2).toUpperCase();
  return text.replace(/(?<=[+-])\d$/, '0$&');
}

/** Returns YYYY-MM-DD, or undefined if the number is too large for a date. */
function dateText(seconds: number, datesFrom1904: boolean): string | undefined {
  const daysTo1970 = datesFrom1904 ? DAYS_FROM_1904_TO_1970 : DAYS_FROM_1900_TO_1970;
  const date = new Date((seconds - daysTo1970 * SECONDS_A_DAY) * 1000);
  return Number.isNaN(date.getTime()) ? undefined : date.toISOString().slice(0, 10);
}

/** Returns HH:MM, or HH:MM:SS if there are seconds. */
function timeText(totalSeconds: number): string {
  const hours = Math.floor(totalSeconds / 3600);
  const minutes = Math.floor(totalSeconds / 60) % 60;
  const seconds = totalSeconds % 60;
  const parts = seconds ? [hours, minutes, seconds] : [hours, minutes];
  return parts.map((part) => String(part).padStart(2, '0')).join(':');
}

function applyFormat(value: number, format: string): string {
  try {
    const formatter = loadSheetJs().SSF as { format(format: string, value: number): string };
    return formatter.format(format, value);
  } catch {
    return String(value);
  }
}
