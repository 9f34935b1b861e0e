import { memoise, tidy } from '../../basics';
import { cellAt, type Row } from '../formats/row';
import { looksLikeClass, looksLikeLogin, looksLikeUai } from './cell-kinds';
import { Column, widthOf } from './column';
import { isNameField } from './headings';
import { nameInCell, parseNameCell } from './name-cell';
import { hasLowerCaseWord, isName } from './names';
import { startsLikeRemark } from './words';

/** A last name and a first name. */
const NAME_CELL_COUNT = 2;

const indexesOf = (columns: Column[]) => columns.map(({ index }) => index);

/** A column that has one value throughout holds the school's name, or a profile. */
const varies = ({ values }: Column) => values.length < 2 || new Set(values).size > 1;
const hasTwoWords = (cell: string) => nameInCell(cell).includes(' ');

function nameColumnsByHeading(columns: Column[]): Column[] {
  const headed = columns.filter((column) => isNameField(column.heading.field));
  const ofPupil = headed.filter(({ isAboutPupil }) => isAboutPupil);
  // One heading may be merged over both names.
  const next = columns[(ofPupil[0]?.index ?? NaN) + 1];
  const sharesHeading = ofPupil.length === 1 && next && !next.headingText && next.isMostly('name');
  return sharesHeading ? [...ofPupil, next] : ofPupil;
}

function nameColumnsByContent(columns: Column[]): Column[] {
  const withNames = columns.filter((column) => column.isMostly('name', 'fullName') && varies(column));
  return withNames.slice(0, withNames[0]?.isMostly('fullName') ? 1 : NAME_CELL_COUNT);
}

/**
 * Roughly where a list has its names and its other data, which is enough to see that a row is not one of its lines.
 * It decides no column's meaning.
 */
export class ListShape {
  readonly nameColumns: number[];
  private readonly fullNameColumns: number[];
  private readonly loginColumns: number[];
  private readonly classColumns: number[];
  private readonly uaiColumns: number[];
  private readonly namesHaveCapitals: boolean;
  // The same few values come on every line.
  private readonly looksLikeClass = memoise(looksLikeClass);
  private readonly looksLikeUai = memoise(looksLikeUai);

  constructor(rows: Row[], headings: string[] | null) {
    const table = { headings, hiddenColumns: [] };
    const columns = Array.from({ length: widthOf(rows, headings) }, (_, index) => new Column(index, table, rows));
    const headedAs = (field: string) => columns.filter(({ heading }) => heading.field === field);

    const headedNames = nameColumnsByHeading(columns);
    const names = headedNames.length ? headedNames : nameColumnsByContent(columns);
    this.nameColumns = indexesOf(names);
    this.fullNameColumns = indexesOf(names.filter((column) => names.length === 1 || column.mostMatch(hasTwoWords)));
    this.namesHaveCapitals = names.some((column) => column.mostMatch((cell) => /\p{Lu}/u.test(nameInCell(cell))));

    const leadingCodes = columns.slice(0, 1).filter((column) => column.isMostly('code', 'mail'));
    this.loginColumns = indexesOf(headings ? headedAs('login') : leadingCodes);
    this.classColumns = indexesOf(headings ? headedAs('className') : columns.filter((one) => one.isMostly('class')));
    this.uaiColumns = indexesOf([...headedAs('uai'), ...columns.filter((column) => column.isMostly('uai'))]);
  }

  /** The row's cells where the list has names, without their numbering or notes. */
  namesIn(row: Row): string[] {
    return this.nameColumns.map((column) => nameInCell(tidy(cellAt(row, column))));
  }

  /** A word in lower case shows a sentence only in a list whose names have capitals. */
  readsAsSentence(text: string): boolean {
    return this.namesHaveCapitals && hasLowerCaseWord(text);
  }

  /** An RNE, a class or a login shows that the row is a pupil's, whatever its names are like. */
  hasPupilData(row: Row): boolean {
    const isLogin = (cell: string) => /^\S+$/.test(cell) && (looksLikeLogin(cell) || this.namesIn(row).every(isName));
    return (
      this.uaiColumns.some((column) => this.looksLikeUai(cellAt(row, column))) ||
      this.classColumns.some((column) => this.looksLikeClass(cellAt(row, column))) ||
      this.loginColumns.some((column) => isLogin(cellAt(row, column)))
    );
  }

  /** Whether the row has a last name and a first name, in two cells or in one. */
  hasBothNames(row: Row): boolean {
    const nameAt = (column: number) => {
      const { name, numbering } = parseNameCell(tidy(cellAt(row, column)));
      // `28 élèves` is not a numbered name.
      return isName(name) && !(numbering && this.readsAsSentence(name)) ? name : '';
    };
    if (this.nameColumns.filter(nameAt).length >= NAME_CELL_COUNT) return true;
    // A line with a cell too few or too many may have them elsewhere.
    const mayBeFirstName = (text: string) => text !== '' && !startsLikeRemark(text);
    if (row.cells.some((_, column) => nameAt(column) && mayBeFirstName(nameAt(column + 1)))) return true;
    return this.fullNameColumns.map(nameAt).some((name) => name.includes(' ') && !this.readsAsSentence(name));
  }
}
