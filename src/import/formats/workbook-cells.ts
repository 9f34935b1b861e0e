import type { CellObject } from '@e965/xlsx';
import { sheetJs } from './workbook-library';

const DAYS_TO_1970 = { from1900: 25_569, from1904: 24_107 };
const SECONDS_A_DAY = 86_400;
/** From fifteen digits on, a spreadsheet may have rounded what was typed. */
const LONG_NUMBER = 1e14;
const ERRORS: Record<number, string> = {
  0x00: '#NULL!',
  0x07: '#DIV/0!',
  0x0f: '#VALUE!',
  0x17: '#REF!',
  0x1d: '#NAME?',
  0x24: '#NUM!',
};

/** A cell as the sheet shows it, with dates and times in one spelling whatever the locale. */
export function shownCell(cell: CellObject, from1904: boolean): string {
  if (cell.t === 'e') return ERRORS[Number(cell.v)] ?? '#N/A';
  if (cell.t === 'b') return cell.v ? 'VRAI' : 'FAUX';
  if (typeof cell.v !== 'number') return String(cell.v ?? '');
  if (/^(Err:\d+|#[A-Z])/.test(cell.w ?? '')) return cell.w ?? '';
  return Number.isFinite(cell.v) ? shownNumber(cell.v, cell, from1904) : '#NUM!';
}

/** Only its format tells that 30 was typed as the class `3E1`. OpenDocument also stores the text shown, as `w`. */
function shownNumber(value: number, { z = '', w: shown }: CellObject, from1904: boolean): string {
  const format = String(z).slice(0, 255);
  const codes = format.replace(/"[^"]*"|\[[^[\]]*\]|\\.|standard|general/gi, '');
  if (/E[+-]/i.test(codes) || /\dE[+-]?\d/.test(shown ?? '') || Math.abs(value) >= LONG_NUMBER)
    return value
      .toExponential(2)
      .toUpperCase()
      .replace(/(?<=[+-])\d$/, '0$&');
  const seconds = Math.round(value * SECONDS_A_DAY);
  if (/[dy]|mmm/i.test(codes)) {
    const date = new Date((seconds - DAYS_TO_1970[from1904 ? 'from1904' : 'from1900'] * SECONDS_A_DAY) * 1000);
    if (!Number.isNaN(date.getTime())) return date.toISOString().slice(0, 10);
  } else if (/[hs:]/i.test(codes) && seconds >= 0) {
    const parts = [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60, ...(seconds % 60 ? [seconds % 60] : [])];
    return parts.map((part) => String(part).padStart(2, '0')).join(':');
  }
  // Thousands separators depend on the locale, and are no part of a login.
  if (shown) return /^\d{1,3}([\s,]\d{3})+$/.test(shown) && value >= 1000 ? String(value) : shown;
  return /^0[^,]*$/.test(codes) ? formatted(value, format) : String(value);
}

function formatted(value: number, format: string): string {
  try {
    return (sheetJs().SSF as { format(format: string, value: number): string }).format(format, value);
  } catch {
    return String(value);
  }
}
