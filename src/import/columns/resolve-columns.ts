import type { Issue } from '../issue';
import { guessByContent } from './by-content';
import { guessByHeadings } from './by-headings';
import { columnAt, unusedColumns, type Column } from './column';
import type { ColumnChoices, ColumnGuess, ColumnQuestion, Columns, ImportKind } from './column-choices';
import { FIELD_LABELS, FIELDS, FULL_NAME_FIELDS, NAME_FIELDS, type Field } from './headings';
import { findLayout, SPECIFIED_FIELDS, type Layout } from './layouts';
import { askIfLoginsAreRowNumbers, preferKnownLogins } from './logins';
import { askIfParentsList } from './parents-list';
import type { Table } from './table';
import { isPupilProfile } from './words';

/** Who wrote the cells. What a program wrote is read as written. What a person typed may have numbering and notes. */
export type Author = 'program' | 'person' | 'either';

export interface ResolvedColumns {
  columns: Columns;
  author: Author;
  errors: Issue[];
  warnings: Issue[];
}

interface ColumnOptions {
  kind: ImportKind;
  columns?: ColumnChoices;
  knownLogins?: string[];
}

/** Any other empty column counts as absent. These are required, or in the case of groups say that nobody has one. */
const KEPT_WHEN_EMPTY: Field[] = ['login', 'groups', ...NAME_FIELDS];

/**
 * Decides which column holds each field. A person's choices come first, then a known layout, then the headings, then
 * the content. Whatever stays uncertain is returned as an error that asks the person.
 */
export function resolveColumns(allColumns: Column[], table: Table, options: ColumnOptions): ResolvedColumns {
  const { kind, columns: choices = {}, knownLogins } = options;
  const known = findLayout(table.headings ?? []);
  const guess = table.headings
    ? guessByHeadings(allColumns, table, kind, known?.columns)
    : guessByContent(allColumns, kind);
  addUaiAndProfile(allColumns, guess);
  if (kind === 'ent' && !('login' in choices)) {
    preferKnownLogins(allColumns, table, guess, knownLogins);
    askIfLoginsAreRowNumbers(allColumns, guess);
  }
  if (!known) askIfParentsList(allColumns, table, guess);

  const columns = applyChoices(guess.columns, choices, allColumns, kind);
  const questions = guess.questions.filter(({ fields }) => !fields.some((field) => field in choices));
  if (!questions.length) {
    const problem = findProblem(columns, allColumns, kind);
    if (problem) questions.push(problem);
  }
  const warnings = [...guess.warnings, ...warningsAbout(columns, allColumns)];
  return {
    columns,
    author: authorOf(columns, known?.layout),
    errors: questions.map(questionAsIssue),
    warnings: warnings.map((message) => ({ line: null, code: 'ASSUMED', message })),
  };
}

/** A UAI and a profile keep the wrong people out of the school, so their columns are used under any heading. */
function addUaiAndProfile(allColumns: Column[], { columns }: ColumnGuess): void {
  const candidates = unusedColumns(allColumns, columns).filter(
    ({ heading }) => heading.about !== 'otherYear' && heading.about !== 'someoneElse',
  );
  const uai = candidates.find((column) => column.isMostly('uai'));
  const profile = candidates.find(
    (column) => column.isMostly('role', 'relative') && column.values.some(isPupilProfile),
  );
  if (uai) columns.uai ??= uai.index;
  if (profile) columns.profile ??= profile.index;
}

/** Drops the guesses that a choice contradicts: those of a chosen column, and the names if full names were chosen. */
function guessesLeftBy(choices: ColumnChoices, guessed: Columns): Columns {
  const chosenIndexes = Object.values(choices);
  const choseFullNames = FULL_NAME_FIELDS.some((field) => typeof choices[field] === 'number');
  const kept = Object.entries(guessed).filter(([field, index]) => {
    if (chosenIndexes.includes(index)) return false;
    return !(choseFullNames && NAME_FIELDS.includes(field as Field));
  });
  return Object.fromEntries(kept);
}

function applyChoices(guessed: Columns, choices: ColumnChoices, allColumns: Column[], kind: ImportKind): Columns {
  const merged: ColumnChoices = { ...guessesLeftBy(choices, guessed), ...choices };
  const hasSeparateNames = typeof merged.lastName === 'number' && typeof merged.firstName === 'number';
  const columns: Columns = {};
  for (const field of FIELDS) {
    const index = merged[field];
    if (typeof index !== 'number') continue;
    if (hasSeparateNames && FULL_NAME_FIELDS.includes(field)) continue;
    if (field === 'login' && kind === 'classic') continue;
    if (allColumns[index]?.isEmpty && !KEPT_WHEN_EMPTY.includes(field)) continue;
    columns[field] = index;
  }
  return columns;
}

const problemWith = (message: string, proposal: Columns = {}): ColumnQuestion => ({ fields: [], message, proposal });

/** The first reason why the file cannot be read with these columns. */
function findProblem(columns: Columns, allColumns: Column[], kind: ImportKind): ColumnQuestion | undefined {
  const used = Object.values(columns);
  if (used.some((index) => index >= allColumns.length)) {
    return problemWith(`Ce fichier n’a que ${allColumns.length} colonnes.`);
  }
  if (new Set(used).size < used.length) return problemWith('Une même colonne ne peut pas servir deux fois.');
  if (used.some((index) => allColumns[index]?.isMostly('masked'))) {
    return problemWith('Une colonne de mots de passe ou de dates de naissance ne peut pas être importée.');
  }
  const unused = unusedColumns(allColumns, columns);
  if (kind === 'ent' && columns.login === undefined) return missingLogin(unused);
  if (FULL_NAME_FIELDS.some((field) => columns[field] !== undefined)) return undefined;
  if (columns.lastName === undefined) return missingName('lastName', unused);
  if (columns.firstName === undefined) return missingName('firstName', unused);
  return undefined;
}

function missingLogin(unused: Column[]): ColumnQuestion {
  const otherId = unused.find(({ heading }) => heading.field === 'login' || heading.about === 'otherId');
  const detail = otherId ? ` : la colonne ${otherId.label} contient un autre identifiant` : '';
  const message = `Ce fichier n’a pas de colonne d’identifiant ENT${detail}. Demandez l’export des comptes élèves à l’administrateur de l’ENT. Si la colonne porte un autre nom, indiquez-la vous-même.`;
  const proposed = otherId ?? unused[0];
  return { ...problemWith(message, { login: proposed?.index ?? 0 }), code: 'WRONG_FILE' };
}

function missingName(field: Field, unused: Column[]): ColumnQuestion {
  const proposed = unused.find((column) => column.isMostly('name'));
  return problemWith(`Aucune colonne ne correspond à « ${FIELD_LABELS[field]} ».`, { [field]: proposed?.index ?? 0 });
}

function warningsAbout(columns: Columns, allColumns: Column[]): string[] {
  const used = Object.values(columns);
  const hidden = allColumns.filter(({ index, isHidden }) => isHidden && used.includes(index));
  const warnings = hidden.map(({ label }) => `La colonne ${label}, masquée dans le classeur, a été utilisée.`);
  if (columnAt(allColumns, columns.login)?.isRowNumbers) {
    warnings.push('Les identifiants ENT ressemblent à des numéros de ligne (1, 2, 3…). Vérifiez la colonne choisie.');
  }
  return warnings;
}

function authorOf(columns: Columns, layout?: Layout): Author {
  // The class is not required here, because a pupil may have none and its column may be empty throughout.
  const isSpecifiedFile = SPECIFIED_FIELDS.every((field) => field === 'className' || field in columns);
  if (isSpecifiedFile) return 'program';
  if (!layout) return 'person';
  // Such a layout has headings that a teacher could have typed too.
  return layout.onlyOtherHeadings ? 'either' : 'program';
}

function questionAsIssue({ message, proposal, code }: ColumnQuestion): Issue {
  const options = Object.entries(proposal).map(([field, index]) => `--column ${field}=${index + 1}`);
  const isAboutClassOnly = options.length === 1 && 'className' in proposal;
  return {
    line: null,
    code: code ?? 'UNKNOWN_COLUMNS',
    message: code ? message : `${message} Indiquez vous-même à quoi correspond chaque colonne.`,
    option: options.join(' ') + (isAboutClassOnly ? ', ou --column className=none' : ''),
  };
}
