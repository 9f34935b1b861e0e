import { detailsOf } from '../../basics';
import { quoted, type Issue } from '../issue';
import type { PlannedRow } from './plan';
import type { Enrolment } from '../../pupils/model';

/** Names that a spreadsheet takes for a number and writes otherwise: `3E1`, `06`, `6.10`. */
const FRAGILE = /^(\d+e\d+|0\d+|\d+[.,]\d*0)$/i;
/** A number as a spreadsheet writes it. */
const WRITTEN = /^(0|[1-9]\d*)([.,]\d+)?(e\+\d+)?$/i;

const valueOf = (name: string) => Number(name.replace(',', '.'));

const isDamageOf = (original: string, name: string) =>
  name !== original && FRAGILE.test(original) && WRITTEN.test(name) && valueOf(name) === valueOf(original);

/** Whether each fragile class becomes one number, and one of those is no spreadsheet's work: 3E1, 3E2 to 300, 301. */
function isRenumbering(rows: PlannedRow[], isChosen: (name: string) => boolean): boolean {
  const numbers = new Map<string, string>();
  for (const { before, className } of rows) {
    if (FRAGILE.test(className)) return false;
    if (!before || !FRAGILE.test(before.className)) continue;
    if (!WRITTEN.test(className) || (numbers.get(before.className) ?? className) !== className) return false;
    numbers.set(before.className, className);
  }
  return [...numbers.values()].some(isChosen);
}

/** In a CSV file `30` looks like any class: only the school's own classes tell that it was `3E1`. */
export function damagedClasses(rows: PlannedRow[], present: Enrolment[]): Issue[] {
  const classes = new Set(present.map(({ className }) => className));
  const originals = new Map([...classes].filter((name) => FRAGILE.test(name)).map((name) => [valueOf(name), name]));
  // A round number may come from a class that is new this year.
  const isChosen = (name: string) => /^[1-9]\d*[1-9]\d*$/.test(name) && !classes.has(name) && !originals.has(+name);
  if (isRenumbering(rows, isChosen)) return [];
  const written = new Set(rows.map(({ className }) => className));

  function originalOf({ action, before, className }: PlannedRow): string | undefined {
    if (action === 'unchanged' || before?.className === className) return undefined;
    const isReal = classes.has(className);
    // A spreadsheet spares no line, so a file that still has 3E1 may well move a pupil to a real class 30.
    if (before && isDamageOf(before.className, className))
      return isReal && written.has(before.className) ? undefined : before.className;
    const original = originals.get(valueOf(className));
    return original && !isReal && isDamageOf(original, className) ? original : undefined;
  }

  return rows.flatMap((row): Issue[] => {
    const original = originalOf(row);
    if (!original) return [];
    const message = `La classe vaut ${quoted(row.className)} : un tableur a sans doute transformé ${quoted(original)} en nombre. Repartez de l’export d’origine sans l’ouvrir dans un tableur, ou mettez la colonne au format Texte et retapez la classe. Si elle a vraiment changé de nom, renommez-la d’abord sur la page de l’établissement.`;
    return [{ line: row.line, code: 'SPREADSHEET_DAMAGE', message, cells: { ...detailsOf(row), className: original } }];
  });
}
