import { fold } from '../../basics';
import { emptyFile, MAX_COLUMNS, tooManyColumns } from '../formats/limits';
import type { Sheets } from '../formats/source';
import { quoted } from '../issue';
import { looksLikeClass } from './cell-kinds';
import { columnsOf } from './column';
import { hasFirstName } from './first-names';
import { fieldOf, headsNames, readHeading } from './headings';
import { classHeadingIn } from './remarks';
import { tableOf, type Table } from './table';

interface Part {
  name: string;
  table: Table;
}

const hasPupils = ({ table }: Part) => table.rows.some(({ isTitle }) => !isTitle);
const classOf = ({ name }: Part) => classHeadingIn({ line: 0, cells: [name] }) ?? (looksLikeClass(name) ? name : null);
const namesOf = (parts: Part[]) =>
  parts
    .slice(0, 5)
    .map(({ name }) => quoted(name))
    .join(', ');

function holdsNames({ table }: Part): boolean {
  if (table.headings) return table.headings.some(headsNames);
  return columnsOf(table).some((column) => column.holds('fullName') || column.share(hasFirstName) > 0.2);
}

/** One table from a workbook: its only list, or its sheets that are named after classes. Lines run on from sheet to sheet. */
export function tableOfSheets({ sheets, warnings }: Sheets): Table {
  for (const { rows } of sheets) for (const row of rows) if (row.hidden) row.aside = 'Ligne masquée dans le classeur.';
  const filled = sheets.map((sheet) => ({ name: sheet.name, table: tableOf(sheet, warnings) })).filter(hasPupils);
  const named = filled.length > 1 ? filled.filter((part) => holdsNames(part) || classOf(part)) : filled;
  const lists = named.length ? named : filled;
  const classes = lists.length > 1 ? lists.filter(classOf) : [];
  const [main, ...others] = [...classes, ...lists.filter((part) => !classes.includes(part))];
  if (!main) throw emptyFile();

  const note = (message: string) => warnings.push({ line: null, code: 'ASSUMED', message });
  const unread = filled.filter((part) => !lists.includes(part));
  if (unread.length) note(`Seule une partie du classeur a été lue (${namesOf(lists)}), et non ${namesOf(unread)}.`);
  if (lists.some(({ table }) => table.rows.some(({ hidden }) => hidden)))
    note('Des lignes masquées ou filtrées dans le classeur ont été écartées.');
  for (const part of classes) {
    const className = classOf(part) ?? undefined;
    for (const row of part.table.rows) row.className = className;
  }

  const ranges = others.map((part) => append(main.table, part, classes.includes(part)));
  const spans = others.map(({ name }, rank) => `${quoted(name)}, lignes ${ranges[rank] ?? ''}`).join(' ; ');
  if (others.length) note(`Les lignes sont numérotées à la suite de la feuille ${quoted(main.name)} : ${spans}.`);
  const unsure = others.findIndex((part) => !classes.includes(part));
  if (unsure >= 0) {
    const message = `Ce classeur a plusieurs listes (${namesOf(lists)}), dont toutes ne portent pas le nom d’une classe : ${spans}. Indiquez les lignes à prendre ou à écarter.`;
    main.table.question = {
      line: null,
      code: 'WRONG_FILE',
      message,
      option: `--keep-lines ${ranges[unsure] ?? ''}, ou --skip-lines`,
    };
  }
  return main.table;
}

/** Adds a sheet's rows under the columns that have the same headings. Returns their lines. */
function append(into: Table, { name, table }: Part, isWanted: boolean): string {
  const offset = into.rows.at(-1)?.line ?? 0;
  const keyOf = (heading: string) =>
    JSON.stringify(fieldOf(heading) ? { ...readHeading(heading), rank: 0 } : fold(heading));
  const keys = into.headings?.map(keyOf) ?? [];
  const taken = new Set<number>();
  const places = Array.from({ length: table.width }, (_, column) => {
    const heading = table.headings?.[column];
    if (!into.headings || heading === undefined) return column;
    const key = keyOf(heading);
    const known = keys.findIndex((other, place) => !taken.has(place) && other === key);
    const place = known < 0 ? into.headings.push(heading) - 1 : known;
    taken.add(place);
    return place;
  });
  into.width = Math.max(into.width, ...places.map((place) => place + 1));
  if (into.width > MAX_COLUMNS) throw tooManyColumns(offset + 1);
  into.hiddenColumns.push(...table.hiddenColumns.flatMap((column) => places[column] ?? []));
  for (const row of table.rows) {
    const cells: (string | undefined)[] = [];
    row.cells.forEach((cell, column) => (cells[row.isTitle ? column : (places[column] ?? column)] = cell));
    const aside = isWanted ? row.aside : `Ligne de la feuille ${quoted(name)}.`;
    into.rows.push({ ...row, line: offset + row.line, cells: Array.from(cells, (cell) => cell ?? ''), aside });
  }
  return `${offset + 1}-${into.rows.at(-1)?.line ?? offset}`;
}
