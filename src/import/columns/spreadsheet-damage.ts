const SCIENTIFIC = /^\d(([.,]\d+)?E[+-]|[.,]\d+E)\d+$/i;
/** A number with decimals or groups of thousands. A class may be written that way, but a login may not. */
const FORMATTED_NUMBER = /^(\d+[.,]0+|\d{1,3}(\s\d{3})+([.,]0+)?)$/;
/** These are spelt exactly as spreadsheets do, because `6-Mars` and `3-Marie` are real classes. */
const MONTH =
  '(janv|févr|mars|avr|mai|juin|juil|août|sept|oct|nov|déc|Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)\\.?';
const DATE = new RegExp(
  `^(\\d{1,2}/\\d{1,2}/\\d{2,4}|\\d{4}-\\d\\d-\\d\\d)([ T][\\d:.]+Z?)?$|^\\d{1,2}-${MONTH}(-\\d+)?$|^${MONTH}-\\d\\d$`,
);
const TIME = /^\d{1,3}:\d\d(:\d\d)?( ?[AP]M)?$/;
const FORMULA_ERROR = /^(#[A-ZÉ/0_]{3,16} ?[!?]|#N\/[AD]|#{3,}|Err ?: ?\d{3})$/;
/** Most cells fail this quick test, and skip the slower ones. */
const MAY_BE_DAMAGE = /^(?:[\d#]|Err|\S{3,5}-\d)/;

/** Says in French what a spreadsheet has turned a text into, such as `une date`. Null if the cell looks intact. */
export function spreadsheetDamage(cell: string, isLogin = false): string | null {
  if (!MAY_BE_DAMAGE.test(cell)) return null;
  if (SCIENTIFIC.test(cell) || (isLogin && FORMATTED_NUMBER.test(cell))) return 'un nombre';
  if (DATE.test(cell)) return 'une date';
  if (TIME.test(cell)) return 'une heure';
  return FORMULA_ERROR.test(cell) ? 'une erreur de formule' : null;
}

/** A fragile class name is one that a spreadsheet takes for a number and writes differently: `3E1`, `06`, `6.10`. */
export const FRAGILE_NAME = /^(\d+e\d+|0\d+|\d+[.,]\d*0)$/i;
/** A number as a spreadsheet writes it. */
export const SPREADSHEET_NUMBER = /^(0|[1-9]\d*)([.,]\d+)?(e\+\d+)?$/i;

export const numberIn = (name: string) => Number(name.replace(',', '.'));

/** Whether `name` is the number that a spreadsheet makes of the class `original`, as `30` is of `3E1`. */
export function isDamagedFormOf(original: string, name: string): boolean {
  if (name === original || !FRAGILE_NAME.test(original)) return false;
  return SPREADSHEET_NUMBER.test(name) && numberIn(name) === numberIn(original);
}

/** Whether all the cells that are damaged in this way were one class. Any class can become a formula's error. */
export const hidesOneClass = (cell: string) => spreadsheetDamage(cell) !== null && !FORMULA_ERROR.test(cell);

/** `3E1` for `3,00E+01`. Undefined if the damage does not show what the class was. */
export function classBeforeDamage(cell: string): string | undefined {
  const [, level, rank] = /^([1-6])(?:[.,]0+)?E\+0*(\d+)$/i.exec(cell) ?? [];
  return level && rank ? `${level}E${rank}` : undefined;
}
