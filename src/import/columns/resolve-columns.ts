import type { Issue } from '../issue';
import { guessByContent } from './by-content';
import { guessByHeadings } from './by-headings';
import { findLayout } from './by-layout';
import { columnAt, unusedColumns, type Column } from './column';
import {
  indexesIn,
  type ColumnChoices,
  type ColumnGuess,
  type ColumnQuestion,
  type Columns,
  type ImportKind,
} from './column-choices';
import { findUaiAndProfile } from './column-content';
import { FIELD_LABELS, FULL_NAME_FIELDS, isNameField, SINGLE_FIELDS, VAGUE_LOGIN_RANK, type Field } from './headings';
import type { Layout } from './layouts';
import { askIfLoginsAreRowNumbers, preferKnownLogins } from './logins';
import type { Table } from './table';

export interface ResolvedColumns {
  columns: Columns;
  /** Absent for a teacher's own list, whose names may have numbering and notes. */
  layout?: Layout;
  errors: Issue[];
  warnings: Issue[];
}

interface ColumnOptions {
  kind: ImportKind;
  columns?: ColumnChoices;
  knownLogins?: string[];
}

const UNUSED_LOGINS =
  'Ce fichier contient des identifiants ENT, que cet import n’utilise pas : ces élèves ne pourront pas se connecter par l’ENT.';

/**
 * Decides which column holds each field. A known layout declares them, and in any other file they are guessed. A
 * person's choices overrule both. Whatever stays uncertain is returned as an error that asks the person.
 */
export function resolveColumns(allColumns: Column[], table: Table, options: ColumnOptions): ResolvedColumns {
  const { kind, columns: choices = {}, knownLogins } = options;
  const known = findLayout(allColumns, table.headings !== null, kind);
  const guess: ColumnGuess = known
    ? { columns: known.columns, questions: [], warnings: [] }
    : guessColumns(allColumns, table, kind);
  if (kind === 'ent' && !('login' in choices)) {
    // Some exports have two logins, and a school's CAS server may send either.
    const choosable = known ? allColumns.filter(({ heading }) => heading.field === 'login') : allColumns;
    preferKnownLogins(choosable, table, guess, knownLogins);
    if (!known) askIfLoginsAreRowNumbers(allColumns, guess);
  }

  const columns = applyChoices(guess.columns, choices, allColumns, kind);
  const questions = guess.questions.filter(({ fields }) => !fields.some((field) => field in choices));
  if (!questions.length) {
    const problem = findProblem(columns, allColumns, kind);
    if (problem) questions.push(problem);
  }
  const warnings = [...guess.warnings, ...warningsAbout(columns, allColumns, kind)];
  if (!choices.groups) warnings.push(...unreadGroupsWarnings(allColumns, columns));
  return {
    columns,
    layout: known?.layout,
    errors: questions.map(questionAsIssue),
    warnings: warnings.map((message) => ({ line: null, code: 'ASSUMED', message })),
  };
}

function guessColumns(allColumns: Column[], table: Table, kind: ImportKind): ColumnGuess {
  const guess = table.headings ? guessByHeadings(allColumns, table, kind) : guessByContent(allColumns, kind);
  // A UAI and a profile keep the wrong people out of the school, so their columns are used under any heading.
  Object.assign(guess.columns, findUaiAndProfile(allColumns, guess.columns));
  return guess;
}

/** A choice drops the guesses that it contradicts: those of a chosen column, and the names if full names were chosen. */
function applyChoices(guessed: Columns, choices: ColumnChoices, allColumns: Column[], kind: ImportKind): Columns {
  const chosenIndexes = indexesIn(choices);
  const choseFullNames = FULL_NAME_FIELDS.some((field) => typeof choices[field] === 'number');
  const isStillFree = (index?: number) => index !== undefined && !chosenIndexes.includes(index);

  const columns: Columns = {};
  for (const field of SINGLE_FIELDS) {
    const keepsGuess = isStillFree(guessed[field]) && !(choseFullNames && isNameField(field));
    const guessedIndex = keepsGuess ? guessed[field] : undefined;
    const index = field in choices ? choices[field] : guessedIndex;
    if (typeof index !== 'number' || (field === 'login' && kind === 'classic')) continue;
    // An empty column counts as absent, unless its field is required.
    if (allColumns[index]?.isEmpty && field !== 'login' && !isNameField(field)) continue;
    columns[field] = index;
  }
  if (columns.lastName !== undefined && columns.firstName !== undefined) {
    delete columns.fullName;
    delete columns.firstNameFirst;
  }
  // An empty column of groups is kept too: it says that nobody has one.
  const groups = choices.groups ?? guessed.groups?.filter(isStillFree);
  if (groups?.length) columns.groups = groups;
  return columns;
}

const problemWith = (message: string, proposal: ColumnQuestion['proposal'] = {}): ColumnQuestion => ({
  fields: [],
  message,
  proposal,
});

/** The first reason why the file cannot be read with these columns. */
function findProblem(columns: Columns, allColumns: Column[], kind: ImportKind): ColumnQuestion | undefined {
  const used = indexesIn(columns);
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
  const ofAdults = unused.find(
    ({ heading, headingText }) => heading.about === 'someoneElse' && /identifiant|login/i.test(headingText),
  );
  if (ofAdults) {
    const message = `Ce fichier semble être une liste de parents ou de professeurs : la colonne ${ofAdults.label} contient leurs identifiants, et aucune ne contient ceux des élèves. Demandez l’export des comptes élèves à l’administrateur de l’ENT.`;
    return { ...problemWith(message), code: 'WRONG_FILE' };
  }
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

function warningsAbout(columns: Columns, allColumns: Column[], kind: ImportKind): string[] {
  const used = indexesIn(columns);
  const hidden = allColumns.filter(({ index, isHidden }) => isHidden && used.includes(index));
  const warnings = hidden.map(({ label }) => `La colonne ${label}, masquée dans le classeur, a été utilisée.`);
  if (columnAt(allColumns, columns.login)?.isRowNumbers) {
    warnings.push('Les identifiants ENT ressemblent à des numéros de ligne (1, 2, 3…). Vérifiez la colonne choisie.');
  }
  const isEntLogin = (column: Column) =>
    column.heading.field === 'login' && column.heading.rank < VAGUE_LOGIN_RANK && column.isAboutPupil;
  if (kind === 'classic' && allColumns.some(isEntLogin)) warnings.push(UNUSED_LOGINS);
  return warnings;
}

/** Such as `Groupe de maths`, whose cells may or may not be the names of groups. */
function unreadGroupsWarnings(allColumns: Column[], columns: Columns): string[] {
  return unusedColumns(allColumns, columns)
    .filter((column) => !column.isEmpty && column.isAboutPupil && /^groupe/i.test(column.headingText))
    .map(({ label }) => `La colonne ${label} n’est pas lue. Si elle contient des noms de groupes, indiquez-le.`);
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
