import { isUai, normaliseUai } from '../../establishments/uai';
import { quoted, type Issue } from '../issue';
import { isAdultProfile, isPupilProfile } from './cell-values';
import { FIELD_LABELS, fieldOf, FIELDS, plainHeading, type Field } from './headings';
import type { Table } from './table';

export type ImportKind = 'ent' | 'classic';

/** The index of the column that holds each field. */
export type Columns = Partial<Record<Field, number>>;

/** What a person decided; null leaves a field out. */
export type ColumnChoices = Partial<Record<Field, number | null>>;

export interface ColumnReading {
  columns: Columns;
  errors: Issue[];
  warnings: Issue[];
}

const SAMPLE_ROWS = 200;
const CHOOSE = 'Indiquez vous-même à quoi correspond chaque colonne.';

const doubt = (message: string): Issue => ({ line: null, code: 'UNKNOWN_COLUMNS', message: `${message} ${CHOOSE}` });
const valuesIn = (table: Table, column: number) => table.rows.flatMap(({ cells }) => cells[column] || []);
const isEmpty = (table: Table, column: number) => table.rows.every(({ cells }) => !cells[column]);
const holdsUai = (value: string) => isUai(normaliseUai(value));

function mostly(table: Table, column: number | undefined, test: (value: string) => boolean): boolean {
  const values = column === undefined ? [] : valuesIn(table, column).slice(0, SAMPLE_ROWS);
  return values.filter(test).length > values.length / 2;
}

/** Decides which column is what: by the person's choices, then by the headings, else by the specified order. */
export function readColumns(table: Table, kind: ImportKind, choices: ColumnChoices): ColumnReading {
  const reading: ColumnReading = { columns: {}, errors: [], warnings: [] };
  const { columns, errors } = reading;
  const namesChosen = 'lastName' in choices || 'fullName' in choices;
  if (table.headings) fromHeadings(table, table.headings, kind, choices, reading);
  else if (!namesChosen) fromOrder(table, kind, reading);
  if (!('uai' in choices)) columns.uai ??= unnamedUaiColumn(table, columns);

  const chosen = { ...columns, ...choices };
  const unused = (field: Field) =>
    (field === 'login' && kind === 'classic') ||
    (field === 'fullName' && typeof chosen.lastName === 'number' && typeof chosen.firstName === 'number');
  reading.columns = {};
  for (const field of FIELDS) {
    const column = chosen[field];
    if (typeof column !== 'number' || unused(field)) continue;
    // An optional column that nobody filled is as good as absent.
    if (['className', 'uai', 'profile'].includes(field) && column < table.width && isEmpty(table, column)) continue;
    reading.columns[field] = column;
  }
  if (!errors.length) errors.push(...missingColumns(table, reading.columns, kind));
  return reading;
}

function fromHeadings(
  table: Table,
  headings: string[],
  kind: ImportKind,
  choices: ColumnChoices,
  reading: ColumnReading,
): void {
  const named = headings.map((heading, column) => ({ heading, column, ...fieldOf(heading) }));
  for (const field of FIELDS) {
    const all = named.filter(
      (candidate) => candidate.field === field && (field !== 'profile' || holdsProfiles(table, candidate.column)),
    );
    const filled = all.filter(({ column }) => !isEmpty(table, column));
    // An empty login column is not replaced by another, which would hold other identifiers.
    const candidates = filled.length && field !== 'login' ? filled : all;
    const bestRank = Math.min(...candidates.map(({ rank = 0 }) => rank));
    if (field === 'login' && kind === 'classic') {
      if (bestRank < 2) reading.warnings.push(looksLikeEntFile());
      continue;
    }
    const edificeId = field === 'login' && bestRank > 0 ? edificeIdColumn(headings) : undefined;
    const [best, ...equals] = candidates.filter(({ rank, column }) =>
      edificeId === undefined ? rank === bestRank : column === edificeId,
    );
    if (!best || field in choices) continue;
    const rival = equals.find(({ column }) => table.rows.some(({ cells }) => cells[column] !== cells[best.column]));
    if (rival)
      reading.errors.push(
        doubt(
          `Deux colonnes peuvent servir pour « ${FIELD_LABELS[field]} » : ${quoted(best.heading)} et ${quoted(rival.heading)}.`,
        ),
      );
    else reading.columns[field] = best.column;
  }
}

/** Edifice's CAS server sends `Id`, not the `Identifiant` that pupils type. */
function edificeIdColumn(headings: string[]): number | undefined {
  const plain = headings.map(plainHeading);
  const isEdifice =
    plain.includes('identifiant siecle') ||
    plain.includes('code d activation') ||
    (plain.includes('type') && plain.includes('identifiant'));
  return isEdifice && plain.includes('id') ? plain.indexOf('id') : undefined;
}

/** A column called `Type` may be about something else. */
function holdsProfiles(table: Table, column: number): boolean {
  return [...new Set(valuesIn(table, column))].some((value) => isPupilProfile(value) || isAdultProfile(value));
}

function looksLikeEntFile(): Issue {
  const message =
    'Ce fichier contient des identifiants ENT, que cet import n’utilise pas : ces élèves ne pourront pas se connecter par l’ENT.';
  return { line: null, code: 'ASSUMED', message };
}

/** A school code guards against the wrong file under any heading, unless it is last year's school. */
function unnamedUaiColumn(table: Table, columns: Columns): number | undefined {
  const free = Array.from({ length: table.width }, (_, column) => column).filter(
    (column) => !Object.values(columns).includes(column),
  );
  const isFormer = (column: number) =>
    /origine|preced|dernier|anterieur|provenance|ancien/.test(plainHeading(table.headings?.[column] ?? ''));
  return free.find((column) => !isFormer(column) && mostly(table, column, holdsUai));
}

const looksLikeName = (value: string) => /^\p{Lu}[\p{L}\p{M}\s'’-]*$/u.test(value);
const looksLikeLogin = (value: string) => /^[^\s\p{Lu}]*[\d.@_][^\s\p{Lu}]*$/u.test(value);
const looksLikeClass = (value: string) => /^(\d|C[PEM]\d?\b)/.test(value);

function fromOrder(table: Table, kind: ImportKind, { columns, errors, warnings }: ColumnReading): void {
  let start = 0;
  // An empty first column is a margin, unless the RNE in fifth place shows that it is the logins that are missing.
  while (isEmpty(table, start) && !mostly(table, start + (kind === 'ent' ? 4 : 3), holdsUai)) start++;
  const widths = table.rows
    .slice(0, SAMPLE_ROWS)
    .map(({ cells }) => cells.length - start)
    .sort((left, right) => left - right);
  const width = widths[widths.length >> 1] ?? 0;
  const classic: Field[] = table.width - start === 1 ? ['fullName'] : ['lastName', 'firstName', 'className', 'uai'];
  const order: Field[] = kind === 'ent' ? ['login', 'lastName', 'firstName', 'className', 'uai'] : classic;
  order.slice(0, table.width - start).forEach((field, offset) => (columns[field] = start + offset));

  const nameColumns = [columns.lastName, columns.firstName];
  const loginsAreNames = kind === 'classic' || mostly(table, columns.login, looksLikeName);
  const misplaced =
    nameColumns.some((column) => mostly(table, column, looksLikeClass)) ||
    (loginsAreNames && nameColumns.some((column) => mostly(table, column, looksLikeLogin))) ||
    (kind === 'ent' &&
      loginsAreNames &&
      mostly(table, columns.className, (value) => /^\p{Ll}+\.\p{Ll}/u.test(value))) ||
    order.some((field) => field !== 'uai' && mostly(table, columns[field], holdsUai));
  const expected = order.map((field) => FIELD_LABELS[field]).join(', ');
  if (misplaced || width < (kind === 'ent' ? 3 : 1) || (width > order.length && table.rows.length > 1)) {
    errors.push(
      doubt(
        `Ce fichier n’a pas de ligne d’en-tête, et ses colonnes ne semblent pas être celles attendues (${expected}).`,
      ),
    );
  } else if (kind === 'classic') {
    const message = `Sans ligne d’en-tête, les colonnes ont été lues dans cet ordre : ${expected}.`;
    warnings.push({ line: null, code: 'ASSUMED', message });
  }
}

function missingColumns(table: Table, columns: Columns, kind: ImportKind): Issue[] {
  const used = Object.values(columns);
  if (used.some((column) => column >= table.width)) return [doubt(`Ce fichier n’a que ${table.width} colonnes.`)];
  if (new Set(used).size < used.length) return [doubt('Une même colonne ne peut pas servir deux fois.')];
  if (kind === 'ent' && columns.login === undefined) {
    const message = `Ce fichier n’a pas de colonne d’identifiant ENT. Demandez l’export des comptes élèves à l’administrateur de l’ENT. Si la colonne porte un autre nom, indiquez-la vous-même.`;
    return [{ line: null, code: 'WRONG_FILE', message }];
  }
  const missing =
    columns.fullName === undefined
      ? (['lastName', 'firstName'] as const).filter((field) => columns[field] === undefined)
      : [];
  return missing.map((field) => doubt(`Aucune colonne ne correspond à « ${FIELD_LABELS[field]} ».`));
}
