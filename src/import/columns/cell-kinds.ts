import { bareClassName, fold, isoDay, isUai, normaliseUai } from '../../basics';
import { nameInCell } from './name-cell';
import { isName } from './names';
import { splitByCapitals } from './split-name';
import { isCivility, isRelative, isRole } from './words';

/** What a cell looks like, whatever its heading. Columns and lines are both judged on it. */
export type CellKind =
  | 'masked' // A password or a birth date that has been hidden: `•3`
  | 'uai' // `0350028R`
  | 'ine' // A pupil's national number: `123456789AB`
  | 'date' // `02/09/2024`
  | 'class' // `6e B`
  | 'number' // `12,5`
  | 'role' // `Élève`, `Enseignant`
  | 'relative' // `Mère`
  | 'flag' // One of a few fixed values: `F`, `oui`, `externe`, `Mme`
  | 'mail' // `lea@example.org`
  | 'fullName' // Both names, told apart by capitals: `ROY Léa`
  | 'name' // Any other name: `Roy`, `Roy Léa`
  | 'code' // Anything else without a space: `lea.roy2`
  | 'text'; // Anything else with a space

/** These are neither names nor classes, so such a column can be ignored without asking. */
export const IGNORABLE_KINDS: CellKind[] = ['uai', 'ine', 'date', 'number', 'masked', 'flag', 'mail'];

export const isMasked = (cell: string) => /^•\d+$/.test(cell);

/** Longer cells are not even tested. */
const CLASS_LENGTH_LIMIT = 30;
const UAI_LENGTH_LIMIT = 12;

const LEVEL = '[1-6] ?(i?[eè]me|[eè]re|nde?|de|re|[eè°ᵉ])';
/** Its three lines match classes such as `6e B` and `601`, then `Tle 2` and `TS1`, then `CM2` and `ULIS`. */
const CLASS = new RegExp(
  `^(${LEVEL}(?!\\p{Ll}{2})[ -]?[\\p{L}\\d .-]{0,14}|[1-6][ -]?[A-Z]{1,6}[ -]?\\d{0,2}|[1-6][a-z]|[1-6][ -]\\d{1,2}|[1-6][01]\\d` +
    '|T(le|erm(inale)?\\.?|ERM(INALE)?(?!\\p{L}))(?!\\p{Ll})( ?[\\p{L}\\d]{1,6}){0,2}|T[ -]?[A-Z]{0,4} ?\\d{1,2}|T(STMG|ES|S|G)( [A-Z])?' +
    '|(C[EM] ?[12]|CP|ULIS|Ulis|SEGPA|Segpa|UPE2A|BTS|CAP|CPGE)([ /,-].{1,16}|\\d)?)$',
  'u',
);
const CLASS_IN_WORDS = /^((six|cinqu|quatr|trois)i[eè]me|seconde|premi[eè]re|terminale)([\s_.-]+[\p{L}\d]+){0,2}$/iu;
const FLAG =
  /^(f|g|m|h|x|o|n|oui|non|fille|garcon|masculin|feminin|dp ?\d?|ext|int|externe|interne|demi pension(naire)?|vrai|faux|abs|absente?)$/;
const INE = /^(\d{9}[A-Z]{2}|\d{10}[A-Z])$/;
const NUMBER = /^[\d\s.,/%+°)-]+$/;
const MAIL_ADDRESS = /^\S[^\s@]*@\S+\.\w+$/;
const DAY_FIRST_DATE = /^(\d{1,2})[/.-](\d{1,2})[/.-](\d{4}|\d\d)\b/;
const ISO_DATE = /^\d{4}-\d\d-\d\d/;

export function looksLikeClass(cell: string): boolean {
  const name = bareClassName(cell);
  return name.length < CLASS_LENGTH_LIMIT && (CLASS.test(name) || CLASS_IN_WORDS.test(name));
}

/** The date that a cell starts with, as YYYY-MM-DD. */
function dateIn(cell: string): string | null {
  const [, day = '', month = '', year] = DAY_FIRST_DATE.exec(cell) ?? [];
  if (year) return `${year.padStart(4, '20')}-${month.padStart(2, '0')}-${day.padStart(2, '0')}`;
  return ISO_DATE.exec(cell)?.[0] ?? null;
}

export function isPastDate(cell: string): boolean {
  const date = cell ? dateIn(cell) : null;
  if (!date) return false;
  const today = isoDay(Date.now());
  return date < today;
}

/** Such as `lea.roy`, which has only the characters of a name. */
export const looksLikeDottedLogin = (cell: string) => /^\p{Ll}+\.\p{Ll}/u.test(cell);

export const looksLikeUai = (cell: string) => cell.length < UAI_LENGTH_LIMIT && isUai(normaliseUai(cell));

export const looksLikeLogin = (cell: string) => /[\d.@_]/.test(cell) && !/[\s\p{Lu}]/u.test(cell);

export function kindOf(cell: string): CellKind {
  if (isMasked(cell)) return 'masked';
  if (looksLikeUai(cell)) return 'uai';
  if (INE.test(cell)) return 'ine';
  if (dateIn(cell)) return 'date';
  if (looksLikeClass(cell)) return 'class';
  if (NUMBER.test(cell)) return 'number';
  if (FLAG.test(fold(cell)) || isCivility(cell)) return 'flag';
  if (isRelative(cell)) return 'relative';
  // `PARENT Léa` and `eleve.12` contain a role, but are a name and a login.
  if (isRole(cell) && !splitByCapitals(cell) && !looksLikeLogin(cell)) return 'role';
  if (MAIL_ADDRESS.test(cell)) return 'mail';
  const name = nameInCell(cell);
  if (isName(name) && !looksLikeDottedLogin(name)) return splitByCapitals(name) ? 'fullName' : 'name';
  return /\s/.test(cell) ? 'text' : 'code';
}
