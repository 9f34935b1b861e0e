import type { Column } from '../columns/column';
import type { ColumnChoices, Columns, ImportKind } from '../columns/column-choices';
import { NAME_FIELDS, type Field } from '../columns/headings';
import { resolveColumns } from '../columns/resolve-columns';
import type { Table } from '../columns/table';
import type { Issue } from '../issue';
import { signOfAdultLogins } from './login-signs';
import { signOfAdultNames } from './name-signs';
import { peopleIn } from './people';
import type { Sign } from './sign';

const LIST_NAMES: Record<Sign['people'], string> = {
  parents: 'une liste de parents',
  staff: 'une liste de professeurs ou de personnels',
  adults: 'une liste de parents ou de professeurs',
};

const ADVICE: Record<ImportKind, string> = {
  ent: 'Demandez l’export des comptes élèves à l’administrateur de l’ENT.',
  classic: 'Demandez la liste des élèves au secrétariat.',
};

/** Why a file seems to list adults, in French. */
export interface AdultsList {
  /** Such as « Ce fichier semble être une liste de parents ». */
  finding: string;
  reason: string;
  advice: string;
  isCertain: boolean;
  /** A person has said that it lists pupils all the same. */
  isOverruled: boolean;
}

export interface WhoseListOptions {
  kind: ImportKind;
  columns?: ColumnChoices;
  /** Whether a person has said that the file lists pupils. If it is undefined, choosing the suspect columns says so. */
  listsPupils?: boolean;
}

/**
 * Asks, before any line is read, whom the file lists. ENTs export parents and staff with the same button as pupils.
 * Returns undefined if nothing suggests adults, or if a profile column tells them apart line by line.
 */
export function findAdultsList(
  table: Table,
  allColumns: Column[],
  columns: Columns,
  { kind, columns: choices = {}, listsPupils }: WhoseListOptions,
): AdultsList | undefined {
  if (columns.profile !== undefined) return undefined;
  const people = peopleIn(table, allColumns, columns);
  if (!people.lines.length) return undefined;
  const loginSign = signOfAdultLogins(people);
  const sign = loginSign ?? signOfAdultNames(people);
  if (!sign) return undefined;

  // Choosing a column answers only a question that was there before the choice.
  const suspectFields: Field[] = loginSign ? ['login'] : NAME_FIELDS;
  const hasChosenSuspects = suspectFields.some((field) => field in choices);
  const wasAskedAlready = () =>
    findAdultsList(table, allColumns, resolveColumns(allColumns, table, { kind }).columns, { kind }) !== undefined;
  return {
    finding: `Ce fichier ${sign.isCertain ? 'est' : 'semble être'} ${LIST_NAMES[sign.people]}`,
    reason: sign.reason,
    advice: ADVICE[kind],
    isCertain: sign.isCertain ?? false,
    isOverruled: listsPupils ?? (hasChosenSuspects && wasAskedAlready()),
  };
}

/** It is an error until a person overrules it, and a warning from then on. */
export function adultsListIssue({ finding, reason, advice, isCertain, isOverruled }: AdultsList): Issue {
  const start = `${finding} : ${reason}.`;
  if (isOverruled)
    return { line: null, code: 'WRONG_FILE', message: `${start} Il est lu comme une liste d’élèves, à votre demande.` };
  const wayOut = isCertain ? 'Pour l’importer malgré tout, indiquez-le.' : 'Si ce sont bien des élèves, indiquez-le.';
  const message = `${start} ${advice} ${wayOut}`;
  return { line: null, code: 'WRONG_FILE', message, option: '--lists-pupils' };
}
