import { fold } from '../../basics';
import { emptyFile, MAX_COLUMNS, tooManyColumns } from '../formats/limits';
import type { Sheet } from '../formats/row';
import type { Sheets } from '../formats/source';
import { quoted, type Issue } from '../issue';
import { looksLikeClass } from './cell-kinds';
import { columnsOf, widthOf } from './column';
import { hasFirstName } from './first-names';
import { findHeader } from './header';
import { isNameHeading, readHeading } from './headings';
import type { Table } from './table';
import { classHeadingIn, markTitles, TOP_ROW_COUNT } from './titles';

const MAX_SHEETS_NAMED = 5;
/** A sheet with no header is a list if more than this share of some column's cells have a common first name. */
const FIRST_NAMES_SHARE = 0.2;

interface SheetTable {
  name: string;
  table: Table;
}

function tableOf({ name, rows: allRows, hiddenColumns }: Sheet, warnings: Issue[]): Table {
  const header = findHeader(allRows.slice(0, TOP_ROW_COUNT));
  const rows = allRows.filter((row) => !header?.rows.includes(row));
  const headings = header?.headings ?? null;
  warnings.push(...markTitles(rows, header && { line: header.rows[0]?.line ?? 0, headings: header.headings }));
  return { format: 'table', name, headings, width: widthOf(rows, headings), rows, hiddenColumns, warnings };
}

/**
 * Makes one table of a workbook's lists. When there are several, the sheets that are named after a class are read, and
 * a person is asked about the others.
 */
export function tableOfSheets({ sheets, warnings }: Sheets): Table {
  const hiddenRows = sheets.flatMap(({ rows }) => rows.filter(({ hidden }) => hidden));
  for (const row of hiddenRows) {
    row.aside = 'Ligne masquée dans le classeur.';
  }
  const filledSheets = sheets.map((sheet) => ({ name: sheet.name, table: tableOf(sheet, warnings) })).filter(hasRows);
  const lists = listsAmong(filledSheets);
  const classSheets = lists.length > 1 ? lists.filter(classOf) : [];
  const otherLists = lists.filter((sheet) => !classSheets.includes(sheet));
  const [first, ...later] = [...classSheets, ...otherLists];
  if (!first) throw emptyFile();

  warnings.push(...warningsAboutUnread(filledSheets, lists));
  for (const sheet of classSheets) {
    assignSheetClass(sheet);
  }
  if (!later.length) return first.table;

  const appended: { name: string; isClass: boolean; lines: string }[] = [];
  for (const sheet of later) {
    const isClass = classSheets.includes(sheet);
    const lines = appendSheet(first.table, sheet, isClass);
    appended.push({ name: sheet.name, isClass, lines });
  }
  const numbering = appended.map(({ name, lines }) => `${quoted(name)}, lignes ${lines}`).join(' ; ');
  warnings.push(warning(`Les lignes sont numérotées à la suite de la feuille ${quoted(first.name)} : ${numbering}.`));
  const uncertain = appended.find(({ isClass }) => !isClass);
  if (uncertain) first.table.question = whichLinesQuestion(lists, numbering, uncertain.lines);
  return first.table;
}

const hasRows = ({ table }: SheetTable) => table.rows.some(({ isTitle }) => !isTitle);
const warning = (message: string): Issue => ({ line: null, code: 'ASSUMED', message });

/** The class that a sheet is named after. */
function classOf({ name }: SheetTable): string | undefined {
  const announced = classHeadingIn({ line: 0, cells: [name] });
  if (announced !== null) return announced;
  return looksLikeClass(name) ? name : undefined;
}

function holdsNames({ table }: SheetTable): boolean {
  if (table.headings) return table.headings.some(isNameHeading);
  return columnsOf(table).some(
    (column) => column.isMostly('fullName') || column.shareMatching(hasFirstName) > FIRST_NAMES_SHARE,
  );
}

/** The sheets that look like lists of pupils, or all of them if none does. */
function listsAmong(sheets: SheetTable[]): SheetTable[] {
  if (sheets.length <= 1) return sheets;
  const lists = sheets.filter((sheet) => holdsNames(sheet) || classOf(sheet));
  return lists.length ? lists : sheets;
}

function assignSheetClass(sheet: SheetTable): void {
  const className = classOf(sheet);
  for (const row of sheet.table.rows) {
    row.className = className;
  }
}

function sheetNames(sheets: SheetTable[]): string {
  const names = sheets.slice(0, MAX_SHEETS_NAMED).map(({ name }) => quoted(name));
  return names.join(', ');
}

function warningsAboutUnread(filledSheets: SheetTable[], lists: SheetTable[]): Issue[] {
  const messages: string[] = [];
  const unread = filledSheets.filter((sheet) => !lists.includes(sheet));
  if (unread.length) {
    messages.push(`Seule une partie du classeur a été lue (${sheetNames(lists)}), et non ${sheetNames(unread)}.`);
  }
  const hasHiddenRows = lists.some(({ table }) => table.rows.some(({ hidden }) => hidden));
  if (hasHiddenRows) messages.push('Des lignes masquées ou filtrées dans le classeur ont été écartées.');
  return messages.map(warning);
}

function whichLinesQuestion(lists: SheetTable[], numbering: string, uncertainLines: string): Issue {
  const message = `Ce classeur a plusieurs listes (${sheetNames(lists)}), dont toutes ne portent pas le nom d’une classe : ${numbering}. Indiquez les lignes à prendre ou à écarter.`;
  return { line: null, code: 'WRONG_FILE', message, option: `--keep-lines ${uncertainLines}, ou --skip-lines` };
}

/** Headings that mean the same, such as `Nom` and `Nom de famille`, have the same key. */
function headingKey(heading: string): string {
  const { field, about } = readHeading(heading);
  return field ? `field:${field}:${about ?? ''}` : `text:${fold(heading)}`;
}

/** For each column of `source`, the column of `target` with the same heading. A missing one is added to `target`. */
function alignColumns(target: Table, source: Table): number[] {
  const targetKeys = target.headings?.map(headingKey) ?? [];
  const taken = new Set<number>();
  return Array.from({ length: source.width }, (_, column) => {
    const heading = source.headings?.[column];
    if (!target.headings || heading === undefined) return column;
    const key = headingKey(heading);
    let targetColumn = targetKeys.findIndex((other, index) => other === key && !taken.has(index));
    if (targetColumn < 0) {
      targetColumn = target.headings.length;
      target.headings.push(heading);
    }
    taken.add(targetColumn);
    return targetColumn;
  });
}

function moveCells(cells: string[], targetColumns: number[]): string[] {
  const moved: (string | undefined)[] = [];
  for (const [column, cell] of cells.entries()) {
    moved[targetColumns[column] ?? column] = cell;
  }
  return Array.from(moved, (cell) => cell ?? '');
}

/** Adds a sheet's rows to the table, and numbers them after its last line. Returns their lines, such as `31-58`. */
function appendSheet(target: Table, { name, table }: SheetTable, isClass: boolean): string {
  const offset = target.rows.at(-1)?.line ?? 0;
  const targetColumns = alignColumns(target, table);
  target.width = Math.max(target.width, ...targetColumns.map((column) => column + 1));
  if (target.width > MAX_COLUMNS) throw tooManyColumns(offset + 1);
  const hiddenColumns = table.hiddenColumns.map((column) => targetColumns[column]);
  target.hiddenColumns.push(...hiddenColumns.filter((column) => column !== undefined));
  for (const row of table.rows) {
    const cells = moveCells(row.cells, targetColumns);
    const aside = isClass ? row.aside : `Ligne de la feuille ${quoted(name)}.`;
    target.rows.push({ ...row, line: offset + row.line, cells, aside });
  }
  return `${offset + 1}-${target.rows.at(-1)?.line ?? offset}`;
}
