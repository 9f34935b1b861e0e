import type { Issue } from '../issue';
import { guessByContent } from './by-content';
import { guessByHeadings } from './by-headings';
import type { Column } from './column';
import type { ColumnChoices, ColumnDoubt, ColumnGuess, Columns, ImportKind } from './column-choices';
import { FIELD_LABELS, FIELDS, NAME_FIELDS, type Field } from './headings';
import { findLayout, SPECIFIED } from './layouts';
import { preferKnownLogins, queryRowNumbers } from './logins';
import { queryParentsList } from './parents-list';
import type { Table } from './table';
import { isPupilProfile } from './words';

export interface ColumnVerdict {
  columns: Columns;
  /** Who wrote the cells: a program, a person, or either one. A program's are read as written. */
  author: 'program' | 'person' | 'either';
  errors: Issue[];
  warnings: Issue[];
}

function asIssue({ message, proposal, code }: ColumnDoubt): Issue {
  const options = Object.entries(proposal).map(([field, index]) => `--column ${field}=${index + 1}`);
  const isOptional = Object.keys(proposal).join() === 'className';
  return {
    line: null,
    code: code ?? 'UNKNOWN_COLUMNS',
    message: code ? message : `${message} Indiquez vous-même à quoi correspond chaque colonne.`,
    option: options.join(' ') + (isOptional ? ', ou --column className=none' : ''),
  };
}

/** Decides which column is what: by the person's choices, a known layout, the headings, the content. A doubt is asked. */
export function readColumns(
  all: Column[],
  table: Table,
  { kind, columns: choices = {}, knownLogins }: { kind: ImportKind; columns?: ColumnChoices; knownLogins?: string[] },
): ColumnVerdict {
  const known = findLayout(table.headings ?? []);
  const guess = table.headings ? guessByHeadings(all, table, kind, known?.columns) : guessByContent(all, kind);
  addUnnamed(all, guess);
  if (kind === 'ent' && !('login' in choices)) {
    preferKnownLogins(all, table, guess, knownLogins);
    queryRowNumbers(all, guess);
  }
  if (!known) queryParentsList(all, table, guess);
  const doubts = guess.doubts.filter(({ fields }) => !fields.some((field) => field in choices));
  const columns = withChoices(guess.columns, choices, all, kind);
  const fault = doubts.length ? undefined : faultIn(columns, all, kind);

  const { warnings } = guess;
  for (const column of all.filter(({ index, isHidden }) => isHidden && Object.values(columns).includes(index)))
    warnings.push(`La colonne ${String(column)}, masquée dans le classeur, a été utilisée.`);
  if (all[columns.login ?? -1]?.numbersRows)
    warnings.push('Les identifiants ENT ressemblent à des numéros de ligne (1, 2, 3…). Vérifiez la colonne choisie.');
  // A pupil may lack a class, so that column may be empty throughout.
  const isSpecified = SPECIFIED.every((field) => field === 'className' || field in columns);
  return {
    columns,
    author: isSpecified || (known && !known.layout.only) ? 'program' : known ? 'either' : 'person',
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
  const profile = free.find((column) => column.holds('role', 'kin') && column.share(isPupilProfile) > 0);
  if (uai) columns.uai ??= uai.index;
  if (profile) columns.profile ??= profile.index;
}

function withChoices(guessed: Columns, choices: ColumnChoices, all: Column[], kind: ImportKind): Columns {
  const isChosen = (field: Field) => typeof choices[field] === 'number';
  const [apart, whole] = [NAME_FIELDS.slice(0, 2), NAME_FIELDS.slice(2)];
  const kept = Object.entries(guessed).filter(
    ([field, index]) =>
      !Object.values(choices).includes(index) && !(whole.some(isChosen) && NAME_FIELDS.includes(field as Field)),
  );
  const merged: ColumnChoices = { ...Object.fromEntries(kept), ...choices };
  const dropped = apart.every((field) => typeof merged[field] === 'number') ? whole : [];
  if (kind === 'classic') dropped.push('login');
  const columns: Columns = {};
  for (const field of FIELDS) {
    const index = merged[field];
    if (typeof index !== 'number' || dropped.includes(field)) continue;
    // A column that nobody filled is as good as absent, unless it is needed, or says that nobody has a group.
    if (['login', 'groups', ...NAME_FIELDS].includes(field) || !all[index] || all[index].kind) columns[field] = index;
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
