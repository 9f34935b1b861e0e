import { fold, levelOf } from '../../basics';
import { looksLikeClass } from '../columns/cell-kinds';
import { columnAt, unusedColumns, type Column } from '../columns/column';
import { nameInCell } from '../columns/name-cell';
import { splitFullName } from '../columns/split-name';
import { isCivility, isRelative, saysAdult } from '../columns/words';
import { cellAt, filledCells, type Row } from '../formats/row';
import { quoted } from '../issue';
import { generationOf } from './generations';
import { holdsNames, type People } from './people';
import { peopleNamedBy, type Sign } from './sign';

// Signs that the names which the import would read are adults'. docs/imports.md lists them in the same order.

/** A title or a sheet's name such as `Liste des parents d’élèves`, but not `Professeur : Mme Roux`. */
const ADULTS_TITLE =
  /^((liste|export|annuaire|extraction) (des |du )?)?(comptes )?(parents|responsables|enseignants|professeurs|personnels?|equipe pedagogique)\b( d eleves)?(?!.*\b(eleves?|profs?|professeurs)\b)/;
/** What only the list of a school's staff has. */
const STAFF_HEADING =
  /\b(numen|echelon|quotite|temps de service|disciplines? de poste|prof(esseur)? principal de|(matiere|discipline|classe)s?( s)? enseignee?s?)\b/;
/** What a list of adults often has, and a list of pupils sometimes. */
const STAFF_HINT = /^(matieres?|disciplines?|fonctions?|enseignements?|grade|corps|service)( s)?$/;
const PARENTS_HINT = /\b(profession(nel(le)?)?|csp|federation|situation familiale|parente|autorite parentale)\b/;
const OF_THEIR_CHILD = /\b(de l|du|des) enfants?\b/;
/** Under any other heading, such as `Vit chez`, `Mère` is said of someone else. */
const RELATIONSHIP_HEADING = /^$|\b(lien|parente|relation|qualite|type|role|statut)\b/;
const PARENTS_STATUS = /^(representante? legale?|responsable legale?( \d)?)$/;
const STAFF_STATUS = /^(titulaire|tzr|contractuel(le)?|certifiee?|agregee?)$/;
const SUBJECT =
  /^(mathematiques|maths|francais|lettres( \w+)?|anglais|allemand|espagnol|histoire( geo\w*)?|svt|physique( chimie)?|eps|technologie|arts plastiques|education musicale|philosophie|ses)$/;
/** An academy gives pupils addresses only in a subdomain. */
const STAFF_MAIL = /@ac-[a-z-]+\.(fr|nc|pf|wf)$/i;
/** With fewer lines, first names alone prove nothing. */
const ENOUGH_FIRST_NAMES = 10;
const ENOUGH_SUBJECTS = 3;

const headingOf = ({ headingText }: Column) => fold(headingText);

/** The filled columns that describe the person whose names are read, as far as their headings tell. */
const columnsAboutThem = ({ allColumns, columns }: People) =>
  unusedColumns(allColumns, columns).filter((column) => !column.isEmpty && column.heading.about !== 'someoneElse');

/** Unlike `Column.mostMatch`, it counts empty cells against the test. */
function isOnMostLines({ lines }: People, column: Column, test: (cell: string) => boolean): boolean {
  return lines.filter((row) => test(cellAt(row, column.index))).length > lines.length / 2;
}

function hasCivilities(people: People): boolean {
  const inOwnColumn = columnsAboutThem(people).some((column) => isOnMostLines(people, column, isCivility));
  return inOwnColumn || Boolean(people.table.hadCivilities);
}

/** The first names of the lines that have one of this generation. */
function firstNamesOf({ lines, read, columns }: People, generation: 'adult' | 'child'): string[] {
  // Many last names are first names too, so a full name is split first.
  const firstNameIn = (row: Row) => {
    const cell = nameInCell(cellAt(row, read.at(-1)?.index));
    return read.length > 1 ? cell : splitFullName(cell, columns.fullName === undefined).firstName;
  };
  return lines.map(firstNameIn).filter((name) => generationOf(name) === generation);
}

function namesAreHeadedAsAdults({ allColumns, read, adult }: People): Sign | undefined {
  const hasOtherNames = allColumns.some((column) => !column.isEmpty && !adult.includes(column) && holdsNames(column));
  const column = read.length ? read.find((one) => adult.includes(one)) : adult.find(() => !hasOtherNames);
  return (
    column && {
      people: peopleNamedBy(headingOf(column)),
      reason: `les noms de la colonne ${column.label} ne sont pas ceux d’élèves`,
    }
  );
}

function namesTheirChildren({ read, child, besideChild }: People): Sign | undefined {
  const [column] = child;
  if (!column || !read.some((one) => besideChild.includes(one))) return undefined;
  return { people: 'parents', reason: `la colonne ${column.label} concerne les enfants de ces personnes` };
}

function titleSaysAdults({ table }: People): Sign | undefined {
  const firstLine = table.rows.findIndex(({ isTitle }) => !isTitle);
  const titles = table.rows.slice(0, firstLine).map((row) => filledCells(row).join(' '));
  // `Professeurs : Mme Roux, M. Petit` names the teachers of a class.
  const title = [table.name ?? '', ...titles].find((text) => ADULTS_TITLE.test(fold(text)) && !/:\s*\p{L}/u.test(text));
  return title ? { people: peopleNamedBy(fold(title)), reason: `il a pour titre ${quoted(title)}` } : undefined;
}

function columnSaysAdults(people: People): Sign | undefined {
  for (const column of columnsAboutThem(people)) {
    const isAboutRelationship = RELATIONSHIP_HEADING.test(headingOf(column));
    const saysParent = (cell: string) => isAboutRelationship && (isRelative(cell) || PARENTS_STATUS.test(fold(cell)));
    const saysWhichAdult = (cell: string) => saysParent(cell) || saysAdult(cell) || STAFF_STATUS.test(fold(cell));
    const value = column.values.find(saysWhichAdult);
    if (!value || !isOnMostLines(people, column, saysWhichAdult)) continue;
    return { people: peopleNamedBy(fold(value)), reason: `on lit ${quoted(value)} dans la colonne ${column.label}` };
  }
  return undefined;
}

function bornAsAdults({ table, allColumns }: People): Sign | undefined {
  const column = columnAt(allColumns, table.adultBirthColumns?.[0]);
  return (
    column && {
      people: 'adults',
      reason: `les dates de naissance de la colonne ${column.index + 1} sont celles d’adultes`,
    }
  );
}

function hasStaffColumn(people: People): Sign | undefined {
  const column = people.allColumns.find((one) => !one.isEmpty && STAFF_HEADING.test(headingOf(one)));
  return column && { people: 'staff', reason: `la colonne ${column.label} ne concerne pas des élèves` };
}

function hasStaffAddresses(people: People): Sign | undefined {
  const candidates = [people.login, ...columnsAboutThem(people)].filter((column) => column !== undefined);
  // One address on many lines is that of the pupils' teacher.
  const isPersonal = ({ values }: Column) => new Set(values).size > Math.max(1, values.length / 2);
  const column = candidates.find(
    (one) => isPersonal(one) && isOnMostLines(people, one, (cell) => STAFF_MAIL.test(cell)),
  );
  return column && { people: 'staff', reason: `la colonne ${column.label} contient des adresses académiques` };
}

/** A teacher may call their own class `Maths`, so it takes several subjects. */
function haveSubjects(people: People): Sign | undefined {
  const holdsSubjects = (column?: Column) => {
    const subjects = new Set(column?.values.filter((cell) => SUBJECT.test(fold(cell))));
    return subjects.size >= ENOUGH_SUBJECTS && column?.mostMatch((cell) => subjects.has(cell));
  };
  // Beside the class, they may be the subjects of pupils' marks.
  const others = hasCivilities(people) ? columnsAboutThem(people) : [];
  const column = [columnAt(people.allColumns, people.columns.className), ...others].find(holdsSubjects);
  return column && { people: 'staff', reason: `la colonne ${column.label} donne une matière à chaque personne` };
}

function haveSeveralLevels({ allColumns, columns }: People): Sign | undefined {
  // A primary school may put two levels in one class.
  const levelsIn = (cell: string) => {
    const classes = cell
      .split(/[,;|]/)
      .map((name) => name.trim())
      .filter(looksLikeClass);
    return new Set(
      classes
        .filter((name) => !/^c[pem]/i.test(name))
        .map(levelOf)
        .filter(Boolean),
    );
  };
  const column = columnAt(allColumns, columns.className);
  const example = column?.values.find((cell) => levelsIn(cell).size > 1);
  if (!example || !column?.mostMatch((cell) => levelsIn(cell).size > 1)) return undefined;
  return {
    people: 'adults',
    reason: `une même personne y a des classes de plusieurs niveaux, comme ${quoted(example)}`,
  };
}

function haveAdultFirstNames(people: People): Sign | undefined {
  const { length } = people.lines;
  const names = firstNamesOf(people, 'adult');
  const isLongEnough = length >= ENOUGH_FIRST_NAMES || hasCivilities(people);
  if (!isLongEnough || names.length <= length / 2 || new Set(names).size < 2) return undefined;
  return { people: 'adults', reason: 'la plupart des prénoms sont d’une autre génération que celle des élèves' };
}

/** Each of these columns may be in a list of pupils, so it takes a second hint. */
function hasColumnOfAdults(people: People): Sign | undefined {
  const headed = (pattern: RegExp) =>
    people.allColumns.find((one) => !one.isEmpty && one.isAboutPupil && pattern.test(headingOf(one)));
  const childCount = firstNamesOf(people, 'child').length;
  const adultCount = firstNamesOf(people, 'adult').length;
  const seemGrownUp = hasCivilities(people) || adultCount > Math.max(childCount, people.lines.length / 4);
  const ofTheirChild = seemGrownUp ? headed(OF_THEIR_CHILD) : undefined;
  if (ofTheirChild)
    return { people: 'parents', reason: `la colonne ${ofTheirChild.label} concerne les enfants de ces personnes` };

  const hasSecondHint = seemGrownUp || people.columns.className === undefined;
  if (!hasSecondHint || childCount > adultCount) return undefined;
  const ofStaff = headed(STAFF_HINT);
  const column = ofStaff ?? headed(PARENTS_HINT);
  return (
    column && {
      people: ofStaff ? 'staff' : 'parents',
      reason: `sa colonne ${quoted(column.headingText)} décrit des adultes plutôt que des élèves`,
    }
  );
}

/** These hold whoever else the lines name. */
const SIGNS_IN_ANY_LIST = [namesAreHeadedAsAdults, namesTheirChildren];

/** If a heading says that the names are pupils', or the lines also name an adult, these may be about that adult. */
const SIGNS_IN_LIST_OF_ONE_PERSON = [
  titleSaysAdults,
  columnSaysAdults,
  hasStaffColumn,
  hasStaffAddresses,
  hasColumnOfAdults,
  bornAsAdults,
  haveSubjects,
  haveSeveralLevels,
  haveAdultFirstNames,
];

export function signOfAdultNames(people: People): Sign | undefined {
  const { read, child, adult } = people;
  const namesOnePerson = read.length > 0 && !child.length && !adult.length;
  const finders = namesOnePerson ? [...SIGNS_IN_ANY_LIST, ...SIGNS_IN_LIST_OF_ONE_PERSON] : SIGNS_IN_ANY_LIST;
  for (const find of finders) {
    const sign = find(people);
    if (sign) return sign;
  }
  return undefined;
}
