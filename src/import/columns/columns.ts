import type { Table } from '../formats/table';
import type { Issue } from '../issue';
import { guessByContent } from './by-content';
import { guessByHeadings } from './by-headings';
import { isPupilProfile } from './cell-values';
import type { Column } from './column';
import {
  NAME_FIELDS,
  type ColumnChoices,
  type ColumnDoubt,
  type ColumnGuess,
  type Columns,
  type ImportKind,
} from './column-choices';
import { FIELD_LABELS, FIELDS, type Field } from './headings';

export interface ColumnVerdict {
  columns: Columns;
  errors: Issue[];
  warnings: Issue[];
}

const asOptions = (columns: Columns) =>
  Object.entries(columns)
    .map(([field, index]) => `--column ${field}=${index + 1}`)
    .join(' ');

function asIssue({ message, proposal, code }: ColumnDoubt): Issue {
  const isOptional = Object.keys(proposal).join() === 'className';
  return {
    line: null,
    code: code ?? 'UNKNOWN_COLUMNS',
    message: code ? message : `${message} Indiquez vous-même à quoi correspond chaque colonne.`,
    option: asOptions(proposal) + (isOptional ? ', ou --column className=none' : ''),
  };
}

/** Decides which column is what: by the person's choices, then by headings and content. What is in doubt is asked. */
export function readColumns(all: Column[], table: Table, kind: ImportKind, choices: ColumnChoices): ColumnVerdict {
  const guess = table.headings ? guessByHeadings(all, table, kind) : guessByContent(all, kind);
  addUnnamed(all, guess);
  queryRowNumbers(all, guess);
  const doubts = guess.doubts.filter(({ fields }) => !fields.some((field) => field in choices));
  const columns = withChoices(guess.columns, choices, all, kind);
  const fault = doubts.length ? undefined : faultIn(columns, all, kind);

  const used = Object.values(columns).flatMap((index) => all[index] ?? []);
  const warnings = [
    ...guess.warnings,
    ...used
      .filter(({ isHidden }) => isHidden)
      .map((column) => `La colonne ${String(column)}, masquée dans le classeur, a été utilisée.`),
    ...(all[columns.login ?? -1]?.numbersRows
      ? ['Les identifiants ENT ressemblent à des numéros de ligne (1, 2, 3…). Vérifiez la colonne choisie.']
      : []),
  ];
  return {
    columns,
    errors: (fault ? [fault] : doubts).map(asIssue),
    warnings: warnings.map((message) => ({ line: null, code: 'ASSUMED', message })),
  };
}

/** A school code and a profile guard against the wrong pupils, under any heading or none. */
function addUnnamed(all: Column[], { columns }: ColumnGuess): void {
  const free = all.filter(
    ({ index, heading: { about } }) =>
      !Object.values(columns).includes(index) && about !== 'otherYear' && about !== 'someoneElse',
  );
  const uai = free.find((column) => column.holds('uai'));
  const profile = free.find((column) => column.holds('role') && column.share(isPupilProfile) > 0);
  if (uai) columns.uai ??= uai.index;
  if (profile) columns.profile ??= profile.index;
}

/** With no RNE beside them, row numbers are a class list's: they would lock its pupils out, or merge them with others. */
function queryRowNumbers(all: Column[], { columns, doubts }: ColumnGuess): void {
  const login = all[columns.login ?? -1];
  if (!login?.numbersRows || all[columns.uai ?? -1]?.kind) return;
  delete columns.login;
  const message = `Ce fichier a des numéros de ligne à la place des identifiants ENT, dans la colonne ${String(login)}. Demandez l’export des comptes élèves à l’administrateur de l’ENT. Si ce sont bien les identifiants, indiquez vous-même leur colonne.`;
  doubts.push({ fields: ['login'], code: 'WRONG_FILE', message, proposal: { login: login.index } });
}

function withChoices(guessed: Columns, choices: ColumnChoices, all: Column[], kind: ImportKind): Columns {
  const isChosen = (...fields: Field[]) => fields.some((field) => typeof choices[field] === 'number');
  const whole: Field[] = ['fullName', 'firstNameFirst'];
  const hasBoth = (['lastName', 'firstName'] as const).every(
    (field) => typeof (field in choices ? choices[field] : guessed[field]) === 'number',
  );
  const overruled = isChosen(...whole) && !isChosen('lastName', 'firstName') ? NAME_FIELDS : hasBoth ? whole : [];
  const columns: Columns = {};
  for (const field of FIELDS) {
    const isDisplaced = overruled.includes(field) || Object.values(choices).includes(guessed[field] ?? -1);
    const index = field in choices ? choices[field] : isDisplaced ? null : guessed[field];
    if (
      typeof index !== 'number' ||
      (field === 'login' && kind === 'classic') ||
      (overruled === whole && whole.includes(field))
    )
      continue;
    // An optional column that nobody filled is as good as absent.
    if (field === 'login' || NAME_FIELDS.includes(field) || !all[index] || all[index].kind) columns[field] = index;
  }
  return columns;
}

function faultIn(columns: Columns, all: Column[], kind: ImportKind): ColumnDoubt | undefined {
  const used = Object.values(columns);
  const fault = (message: string, proposal: Columns = {}) => ({ fields: [], message, proposal });
  if (used.some((index) => index >= all.length)) return fault(`Ce fichier n’a que ${all.length} colonnes.`);
  if (new Set(used).size < used.length) return fault('Une même colonne ne peut pas servir deux fois.');
  if (used.some((index) => all[index]?.holds('masked')))
    return fault('Une colonne de mots de passe ou de dates de naissance ne peut pas être importée.');
  const free = all.filter(({ index }) => !used.includes(index));
  if (kind === 'ent' && columns.login === undefined) {
    const near = free.find(({ heading }) => heading.field === 'login' || heading.about === 'otherId');
    const message = `Ce fichier n’a pas de colonne d’identifiant ENT${near ? ` : la colonne ${String(near)} contient un autre identifiant` : ''}. Demandez l’export des comptes élèves à l’administrateur de l’ENT. Si la colonne porte un autre nom, indiquez-la vous-même.`;
    return { ...fault(message, { login: (near ?? free[0])?.index ?? 0 }), code: 'WRONG_FILE' };
  }
  if ((columns.fullName ?? columns.firstNameFirst) !== undefined) return undefined;
  const missing = (['lastName', 'firstName'] as const).find((field) => columns[field] === undefined);
  return (
    missing &&
    fault(`Aucune colonne ne correspond à « ${FIELD_LABELS[missing]} ».`, {
      [missing]: free.find((column) => column.holds('name'))?.index ?? 0,
    })
  );
}
