import { detailsOf } from '../../basics';
import type { Enrolment } from '../../pupils/model';
import { FRAGILE_NAME, isDamagedFormOf, numberIn, SPREADSHEET_NUMBER } from '../columns/spreadsheet-damage';
import { quoted, type Issue } from '../issue';
import type { PlannedRow } from './plan';

/** A number such as 301. Unlike 30 or 300, it cannot have come from a name such as `3E1` or `3E2`. */
const NOT_ROUND = /^[1-9]\d*[1-9]\d*$/;

/** The classes that the school has before the import. */
interface StoredClasses {
  names: Set<string>;
  /** The fragile names, by the number that a spreadsheet makes of each. */
  fragileByNumber: Map<number, string>;
}

/** In a CSV file, `30` looks like any other class. Only the school's own classes can tell that it was `3E1`. */
export function damagedClassErrors(rows: PlannedRow[], present: Enrolment[]): Issue[] {
  const names = new Set(present.map(({ className }) => className));
  const fragileNames = [...names].filter((name) => FRAGILE_NAME.test(name));
  const stored = { names, fragileByNumber: new Map(fragileNames.map((name) => [numberIn(name), name])) };
  if (isRenumbering(rows, stored)) return [];

  const classesInFile = new Set(rows.map(({ className }) => className));
  const errors: Issue[] = [];
  for (const row of rows) {
    const original = originalClassOf(row, stored, classesInFile);
    if (original) errors.push(damagedClass(row, original));
  }
  return errors;
}

/**
 * Whether the school has really renamed its classes, say 3E1 and 3E2 to 300 and 301. Each fragile class must become one
 * number, and at least one of those must be a number that a spreadsheet could not have produced.
 */
function isRenumbering(rows: PlannedRow[], stored: StoredClasses): boolean {
  const newNames = new Map<string, string>();
  for (const { before, className } of rows) {
    if (FRAGILE_NAME.test(className)) return false;
    if (!before || !FRAGILE_NAME.test(before.className)) continue;
    if (!SPREADSHEET_NUMBER.test(className)) return false;
    const earlierNewName = newNames.get(before.className);
    if (earlierNewName !== undefined && earlierNewName !== className) return false;
    newNames.set(before.className, className);
  }
  // A round number does not count, because it may be the damaged form of a class that is new this year.
  const isChosenByPerson = (name: string) =>
    NOT_ROUND.test(name) && !stored.names.has(name) && !stored.fragileByNumber.has(Number(name));
  return [...newNames.values()].some(isChosenByPerson);
}

/** The stored class of which the row's class seems to be the damaged form. */
function originalClassOf(row: PlannedRow, stored: StoredClasses, classesInFile: Set<string>): string | undefined {
  const { action, before, className } = row;
  if (action === 'unchanged' || before?.className === className) return undefined;
  const classExists = stored.names.has(className);
  if (before && isDamagedFormOf(before.className, className)) {
    // A spreadsheet damages every line, so a file that still has 3E1 may well be moving a pupil to a real class 30.
    const isRealMove = classExists && classesInFile.has(before.className);
    return isRealMove ? undefined : before.className;
  }
  const original = stored.fragileByNumber.get(numberIn(className));
  return original && !classExists && isDamagedFormOf(original, className) ? original : undefined;
}

function damagedClass(row: PlannedRow, original: string): Issue {
  const message = `La classe vaut ${quoted(row.className)} : un tableur a sans doute transformé ${quoted(original)} en nombre. Repartez de l’export d’origine sans l’ouvrir dans un tableur, ou mettez la colonne au format Texte et retapez la classe. Si elle a vraiment changé de nom, renommez-la d’abord sur la page de l’établissement.`;
  const cells = { ...detailsOf(row), className: original };
  return { line: row.line, code: 'SPREADSHEET_DAMAGE', message, cells, damagedClass: row.className };
}
