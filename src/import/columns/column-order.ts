import type { Table } from '../formats/table';
import {
  holdsFullName,
  holdsUai,
  isEmpty,
  looksLikeClass,
  looksLikeLogin,
  looksLikeName,
  mostly,
} from './column-content';
import { doubt, type ColumnReading, type Columns, type ImportKind } from './column-reading';
import { FIELD_LABELS, type Field } from './headings';

const SAMPLE_ROWS = 200;

/** Without a header, the columns are taken in the specified order, unless their values say otherwise. */
export function fromOrder(table: Table, kind: ImportKind, { columns, errors, warnings }: ColumnReading): void {
  let start = 0;
  // An empty first column is a margin, unless the RNE in fifth place shows that it is the logins that are missing.
  while (isEmpty(table, start) && !mostly(table, start + (kind === 'ent' ? 4 : 3), holdsUai)) start++;
  const widths = table.rows
    .slice(0, SAMPLE_ROWS)
    .map(({ cells }) => cells.length - start)
    .sort((left, right) => left - right);
  const width = widths[widths.length >> 1] ?? 0;
  const namesTogether =
    table.width - start === 1 || (mostly(table, start, holdsFullName) && !mostly(table, start + 1, looksLikeName));
  const classic: Field[] = namesTogether
    ? ['fullName', 'className', 'uai']
    : ['lastName', 'firstName', 'className', 'uai'];
  const order: Field[] = kind === 'ent' ? ['login', 'lastName', 'firstName', 'className', 'uai'] : classic;
  order.slice(0, table.width - start).forEach((field, offset) => (columns[field] = start + offset));

  const expected = order.map((field) => FIELD_LABELS[field]).join(', ');
  // The RNE in its place shows that whatever follows can be left aside.
  const hasMore = width > order.length;
  const isTooWide = hasMore && table.rows.length > 1 && !mostly(table, columns.uai, holdsUai);
  if (isMisplaced(table, kind, columns) || width < (kind === 'ent' ? 3 : 1) || isTooWide) {
    errors.push(
      doubt(
        `Ce fichier n’a pas de ligne d’en-tête, et ses colonnes ne semblent pas être celles attendues (${expected}).`,
      ),
    );
  } else if (kind === 'classic' || hasMore) {
    const found = order.filter((field) => field in columns).map((field) => FIELD_LABELS[field]);
    const message = `Sans ligne d’en-tête, les colonnes ont été lues dans cet ordre : ${found.join(', ')}.`;
    warnings.push({ line: null, code: 'ASSUMED', message });
  }
}

/** Whether the values belie the order that was assumed. */
function isMisplaced(table: Table, kind: ImportKind, columns: Columns): boolean {
  const holds = (fields: Field[], test: (value: string) => boolean) =>
    fields.some((field) => mostly(table, columns[field], test));
  const names: Field[] = ['lastName', 'firstName'];
  if (holds(names, looksLikeClass) || holds(['login', ...names, 'className'], holdsUai)) return true;
  if (kind === 'classic') return holds(names, looksLikeLogin);
  // Logins may look like names, but only the RNE in its place then shows that this is not a list without logins.
  const isLowerCase = (value: string) => /^\p{Ll}\P{Lu}*$/u.test(value);
  return (
    holds(['login'], looksLikeName) &&
    (!holds(['uai'], holdsUai) ||
      holds(names, (value) => looksLikeLogin(value) || isLowerCase(value)) ||
      holds(['className'], (value) => /^\p{Ll}+\.\p{Ll}/u.test(value)))
  );
}
