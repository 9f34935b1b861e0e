import { fold, nameWords } from '../../basics';
import { columnAt, linesOf, nameColumnsOf, SAMPLE_SIZE, type Column } from '../columns/column';
import type { Columns } from '../columns/column-choices';
import { hasFirstName } from '../columns/first-names';
import { isAdultNameHeading, isNameField } from '../columns/headings';
import type { Table } from '../columns/table';
import { cellAt, type Row } from '../formats/row';
import { generationOf } from './generations';

/** A heading such as `Élèves rattachés`, `Enfant 1` or `Responsable de`, which is over someone's children. */
const THEIR_CHILDREN =
  /\b(eleves?|enfants?)( s)? (associe|rattache|lie|a charge|concerne|scolarise|\d)|^(responsable( legal)?|parent) de$|^(nombre|nb) d enfants$/;
/** It takes this share of common first names to tell `Responsable 1` from `Profession du père`. */
const FIRST_NAMES_SHARE = 0.3;

/** The people whom a file's lines name. Each is given by the columns of their names. */
export interface People {
  table: Table;
  allColumns: Column[];
  columns: Columns;
  /** The first lines of the list. */
  lines: Row[];
  login?: Column;
  /** The names that the import would read. Empty while those columns are in question. */
  read: Column[];
  /** Headed as a pupil's or a child's: `Nom de l’élève`, `Enfants`. */
  child: Column[];
  /** Headed as an adult's: `Nom du responsable`. */
  adult: Column[];
  /** Headed plainly `Nom` and `Prénom`, although `child` names someone else. The line is then this person's. */
  besideChild: Column[];
}

export const wordsIn = (row: Row, columns: Column[]) => columns.flatMap(({ index }) => nameWords(cellAt(row, index)));

const isOverChildren = ({ headingText }: Column) => THEIR_CHILDREN.test(fold(headingText));

export function holdsNames(column: Column): boolean {
  if (isNameField(column.heading.field) || isAdultNameHeading(column.headingText)) return true;
  if (column.isMostly('fullName')) return true;
  const hasAnyFirstName = (cell: string) => hasFirstName(cell) || cell.split(' ').some(generationOf);
  return column.isMostly('name') && column.shareMatching(hasAnyFirstName) > FIRST_NAMES_SHARE;
}

/** Last names do not count, since one child may have two. */
function namesAnotherPerson(plain: Column[], child: Column[], lines: Row[]): boolean {
  const withFirstNames = (columns: Column[]) => columns.filter(({ heading }) => heading.field !== 'lastName');
  const differs = (row: Row) => {
    const childsWords = wordsIn(row, child);
    const ownWords = wordsIn(row, withFirstNames(plain));
    const hasChildsFirstName = wordsIn(row, withFirstNames(child)).some((word) => !wordsIn(row, plain).includes(word));
    return hasChildsFirstName && ownWords.some((word) => !childsWords.includes(word));
  };
  return lines.filter(differs).length > lines.length / 2;
}

export function peopleIn(table: Table, allColumns: Column[], columns: Columns): People {
  const lines = linesOf(table).slice(0, SAMPLE_SIZE);
  const filled = allColumns.filter(({ isEmpty }) => !isEmpty);
  const headedNames = filled.filter(({ heading }) => isNameField(heading.field));
  const child = filled.filter(
    (column) => isOverChildren(column) || (headedNames.includes(column) && column.heading.about === 'thisPupil'),
  );
  const adult = filled.filter(
    (column) => column.heading.about === 'someoneElse' && !child.includes(column) && holdsNames(column),
  );
  const plain = headedNames.filter(({ heading }) => !heading.about);
  // A column over someone's children may give only their classes, or their number.
  const isBesideChild = child.some(isOverChildren) || namesAnotherPerson(plain, child, lines);
  return {
    table,
    allColumns,
    columns,
    lines,
    login: columnAt(allColumns, columns.login),
    read: nameColumnsOf(allColumns, columns),
    child,
    adult,
    besideChild: isBesideChild ? plain : [],
  };
}
