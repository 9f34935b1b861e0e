import { bareClassName, fold, isoDate, isUai, normaliseUai } from '../../basics';
import { bareName, isName, splitByCapitals } from './names';
import { isCivility, isRelative, isRole } from './words';

/** What a cell looks like, whatever its heading. Columns and lines are both judged on it. */
export type CellKind =
  | 'masked'
  | 'uai'
  | 'ine'
  | 'date'
  | 'class'
  | 'number'
  | 'role'
  | 'kin'
  | 'flag'
  | 'mail'
  | 'fullName'
  | 'name'
  | 'code'
  | 'text';

export const isMasked = (cell: string) => /^•\d+$/.test(cell);

const LEVEL = '[1-6] ?(i?[eè]me|[eè]re|nde?|de|re|[eè°ᵉ])';
const CLASS = new RegExp(
  `^(${LEVEL}(?!\\p{Ll}{2})[ -]?[\\p{L}\\d .-]{0,14}|[1-6][ -]?[A-Z]{1,6}[ -]?\\d{0,2}|[1-6][a-z]|[1-6][ -]\\d{1,2}|[1-6][01]\\d` +
    '|T(le|erm(inale)?\\.?|ERM(INALE)?(?!\\p{L}))(?!\\p{Ll})( ?[\\p{L}\\d]{1,6}){0,2}|T[ -]?[A-Z]{0,4} ?\\d{1,2}|T(STMG|ES|S|G)( [A-Z])?' +
    '|(C[EM] ?[12]|CP|ULIS|Ulis|SEGPA|Segpa|UPE2A|BTS|CAP|CPGE)([ /,-].{1,16}|\\d)?)$',
  'u',
);
const CLASS_IN_WORDS = /^((six|cinqu|quatr|trois)i[eè]me|seconde|premi[eè]re|terminale)([\s_.-]+[\p{L}\d]+){0,2}$/iu;
const FLAG =
  /^(f|g|m|h|x|o|n|oui|non|fille|garcon|masculin|feminin|dp ?\d?|ext|int|externe|interne|demi pension(naire)?|vrai|faux|abs|absente?)$/;

export function looksLikeClass(cell: string): boolean {
  const name = bareClassName(cell);
  return name.length < 30 && (CLASS.test(name) || CLASS_IN_WORDS.test(name));
}

/** As YYYY-MM-DD, from that or from the day first. */
function dateIn(cell: string): string | null {
  const [, day = '', month = '', year] = /^(\d{1,2})[/.-](\d{1,2})[/.-](\d{4}|\d\d)\b/.exec(cell) ?? [];
  return year
    ? `${year.padStart(4, '20')}-${month.padStart(2, '0')}-${day.padStart(2, '0')}`
    : (/^\d{4}-\d\d-\d\d/.exec(cell)?.[0] ?? null);
}

export function isPast(cell: string): boolean {
  const date = cell && dateIn(cell);
  return !!date && date < isoDate(Date.now()).slice(0, 10);
}

export const looksLikeUai = (cell: string) => cell.length < 12 && isUai(normaliseUai(cell));

export const looksLikeLogin = (cell: string) => /[\d.@_]/.test(cell) && !/[\s\p{Lu}]/u.test(cell);

export function kindOf(cell: string): CellKind {
  if (isMasked(cell)) return 'masked';
  if (looksLikeUai(cell)) return 'uai';
  if (/^(\d{9}[A-Z]{2}|\d{10}[A-Z])$/.test(cell)) return 'ine';
  if (dateIn(cell)) return 'date';
  if (looksLikeClass(cell)) return 'class';
  if (/^[\d\s.,/%+°)-]+$/.test(cell)) return 'number';
  if (FLAG.test(fold(cell)) || isCivility(cell)) return 'flag';
  if (isRelative(cell)) return 'kin';
  // `PARENT Léa` and `eleve.12` only hold the word.
  if (isRole(cell) && !splitByCapitals(cell) && !looksLikeLogin(cell)) return 'role';
  if (/^\S[^\s@]*@\S+\.\w+$/.test(cell)) return 'mail';
  const name = bareName(cell);
  if (isName(name) && !/^\p{Ll}+\.\p{Ll}/u.test(name)) return splitByCapitals(name) ? 'fullName' : 'name';
  return /\s/.test(cell) ? 'text' : 'code';
}
