import type { Table } from '../formats/table';
import { quoted, type Issue } from '../issue';
import { isAdultProfile, isPupilProfile } from './cell-values';
import { holdsFullName, holdsUai, isEmpty, mostly, sampleOf } from './column-content';
import { fromOrder } from './column-order';
import { doubt, type ColumnChoices, type ColumnReading, type Columns, type ImportKind } from './column-reading';
import { FIELD_LABELS, fieldOf, FIELDS, plainHeading, type Field } from './headings';
import { isMasked } from './secrets';

const ROW_NUMBERS: Issue = {
  line: null,
  code: 'WRONG_FILE',
  message:
    'Ce fichier a des numéros de ligne (1, 2…) à la place des identifiants ENT. Demandez l’export des comptes élèves à l’administrateur de l’ENT. Si ce sont bien les identifiants, indiquez vous-même leur colonne.',
};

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
  // With no RNE beside them, row numbers are a class list's: they would lock its pupils out, or merge them with others.
  if (!('login' in choices) && reading.columns.uai === undefined && numbersRows(table, reading.columns.login)) {
    delete reading.columns.login;
    errors.push(ROW_NUMBERS);
  }
  if (!errors.length) errors.push(...missingColumns(table, reading.columns, kind));
  if (!errors.length) reading.warnings.push(...oddities(table, reading.columns));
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
      (candidate) =>
        candidate.field === field && (field !== 'profile' || holdsProfiles(table, candidate.column, candidate.rank)),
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
  // With no first name beside it, a column called `Nom` may hold both.
  const { columns } = reading;
  const hasFirstName = 'firstName' in choices || named.some(({ field }) => field === 'firstName');
  if (!hasFirstName && mostly(table, columns.lastName, holdsFullName)) {
    columns.fullName = columns.lastName;
    delete columns.lastName;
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

/** A column called `Type` or `Statut` may be about something else, so it takes more to believe it. */
function holdsProfiles(table: Table, column: number, rank = 0): boolean {
  const isProfile = (value: string) => isPupilProfile(value) || isAdultProfile(value);
  return rank ? mostly(table, column, isProfile) : sampleOf(table, column).some(isProfile);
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

function numbersRows(table: Table, column: number | undefined): boolean {
  const values = sampleOf(table, column);
  return (
    values.length > 1 && values.every((value, index) => parseInt(value) === index + 1 && /^\d{1,3}\.?$/.test(value))
  );
}

/** What fits the columns as they were read, but is seldom meant. */
function oddities(table: Table, { login, lastName, firstName }: Columns): Issue[] {
  const messages: string[] = [];
  if (numbersRows(table, login))
    messages.push('Les identifiants ENT ressemblent à des numéros de ligne (1, 2, 3…). Vérifiez la colonne choisie.');
  const hasSmallLetters = (value: string) => /\p{Ll}/u.test(value);
  if (
    !table.headings &&
    mostly(table, lastName, hasSmallLetters) &&
    mostly(table, firstName, (value) => !hasSmallLetters(value))
  )
    messages.push(
      'Les prénoms sont en majuscules, et non les noms. Vérifiez que ces deux colonnes ne sont pas inversées.',
    );
  return messages.map((message) => ({ line: null, code: 'ASSUMED', message }));
}

function missingColumns(table: Table, columns: Columns, kind: ImportKind): Issue[] {
  const used = Object.values(columns);
  if (used.some((column) => column >= table.width)) return [doubt(`Ce fichier n’a que ${table.width} colonnes.`)];
  if (new Set(used).size < used.length) return [doubt('Une même colonne ne peut pas servir deux fois.')];
  if (used.some((column) => mostly(table, column, isMasked)))
    return [doubt('Une colonne de mots de passe ou de dates de naissance ne peut pas être importée.')];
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
