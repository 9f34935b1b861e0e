import { fold } from '../../basics';
import type { Row } from '../formats/row';
import { quoted } from '../issue';
import { columnAt, type Column } from './column';
import type { ColumnGuess, ImportKind } from './column-choices';
import { contradictsHeading, findGroupColumns, holdsProfiles, isNumberedGroup } from './column-content';
import {
  FIELD_LABELS,
  isNameField,
  NAME_FIELDS,
  SINGLE_FIELDS,
  VAGUE_CLASS_RANK,
  VAGUE_PROFILE_RANK,
  type Field,
} from './headings';
import { assignFullNameColumn, assignNameColumns, holdsFullNames } from './name-order';
import type { Table } from './table';

/** The best column for each of the name fields. */
type NameCandidates = Partial<Record<Field, Column>>;

/** A level such as `6e` or a scheme such as `ULIS`, which lists often give beside the class. */
const LEVEL_OR_SCHEME = /^(\d+|\d ?(i?eme|ere|n?de|e)|cp|c[em] ?\d|tle|terminale|ulis|segpa|upe2a)$/;
const GROUP_NAME = /gr|g\d|_/i;

/** Guesses each field's column from headings and content together. */
export function guessByHeadings(allColumns: Column[], { rows }: Table, kind: ImportKind): ColumnGuess {
  const guess: ColumnGuess = { columns: {}, questions: [], warnings: [] };
  const nameCandidates: NameCandidates = {};
  for (const field of SINGLE_FIELDS) {
    const [best, ...others] = candidatesFor(field, allColumns);
    if (!best || (field === 'login' && kind === 'classic')) continue;

    const message = tieMessage(field, best, others, rows) ?? contradictionMessage(field, best, allColumns);
    const fields = isNameField(field) ? NAME_FIELDS : [field];
    if (message) guess.questions.push({ fields, proposal: { [field]: best.index }, message });
    else if (isNameField(field)) nameCandidates[field] = best;
    else guess.columns[field] = best.index;
  }
  const groups = findGroupColumns(allColumns);
  if (groups.length) guess.columns.groups = groups.map(({ index }) => index);

  const isAskedAbout = (field: Field) => guess.questions.some(({ fields }) => fields.includes(field));
  if (!isAskedAbout('lastName')) assignNames(nameCandidates, allColumns, guess);
  if (!isAskedAbout('className')) checkClass(allColumns, groups, rows, guess);
  return guess;
}

/** The columns whose heading names this field, the best first. */
function candidatesFor(field: Field, allColumns: Column[]): Column[] {
  const candidates = allColumns.filter((column) => column.heading.field === field && isHeadingCredible(column));
  return candidates.sort((left, right) => penaltyOf(left) - penaltyOf(right));
}

const holdsClasses = (column: Column) =>
  column.isMostly('class') && !column.mostMatch((value) => GROUP_NAME.test(value));

/** A heading must be about the pupil. A vague one, such as `Type` or `Section`, also needs content that fits. */
function isHeadingCredible(column: Column): boolean {
  const { field, rank } = column.heading;
  if (!column.isAboutPupil) return false;
  switch (field) {
    case 'profile':
      return rank < VAGUE_PROFILE_RANK ? holdsProfiles(column) : column.isMostly('role', 'relative');
    case 'leftOn':
      return column.isMostly('date');
    case 'className':
      return rank < VAGUE_CLASS_RANK || holdsClasses(column);
    case 'fullName':
      return rank === 0 || !column.isMostly('number', 'flag', 'role', 'ine', 'masked');
    default:
      return true;
  }
}

/**
 * The column with the lowest penalty wins. Being hidden weighs most, then being empty, then a heading that does not say
 * that it is the pupil's, then the heading's rank.
 */
function penaltyOf({ isHidden, isEmpty, heading: { field, rank, about } }: Column): number {
  const hiddenPenalty = isHidden ? 100 : 0;
  // An empty login column costs nothing: the next best would hold other identifiers, and must not take its place.
  if (field === 'login') return hiddenPenalty + 2 * rank + (about ? 0 : 1);
  return hiddenPenalty + (isEmpty ? 50 : 0) + (about ? 0 : 10) + rank;
}

/** What to ask if another column is as good as the best, and holds something else. */
function tieMessage(field: Field, best: Column, others: Column[], rows: Row[]): string | undefined {
  const differsFromBest = (other: Column) => rows.some(({ cells }) => cells[other.index] !== cells[best.index]);
  const tied = others.find((other) => penaltyOf(other) === penaltyOf(best) && differsFromBest(other));
  if (!tied) return undefined;
  return `Deux colonnes peuvent servir pour « ${FIELD_LABELS[field]} » : ${best.label} et ${tied.label}.`;
}

/** What to ask if a column's content contradicts its heading. */
function contradictionMessage(field: Field, column: Column, allColumns: Column[]): string | undefined {
  // In a list that has no column of first names, `Nom` may well head full names.
  const hasFirstNames = allColumns.some(({ heading }) => heading.field === 'firstName');
  if (field === 'lastName' && column.isMostly('fullName') && !hasFirstNames) return undefined;
  if (!contradictsHeading(column)) return undefined;
  return `La colonne ${column.label} ne semble pas contenir ce qu’annonce son en-tête : on y lit ${quoted(column.values[0] ?? '')}.`;
}

function assignNames(candidates: NameCandidates, allColumns: Column[], guess: ColumnGuess): void {
  const { lastName, firstName } = candidates;
  const fullName = candidates.fullName ?? candidates.firstNameFirst;
  if (lastName && firstName) {
    const message = parentNamesMessage(lastName, firstName, fullName, allColumns);
    const proposal = fullName ? { fullName: fullName.index } : { lastName: lastName.index, firstName: firstName.index };
    if (message) guess.questions.push({ fields: NAME_FIELDS, message, proposal });
    else assignNameColumns(lastName, firstName, guess, { isOrderStated: true });
    return;
  }

  const main = fullName ?? lastName;
  if (!main) {
    if (firstName) guess.columns.firstName = firstName.index;
    return;
  }
  // One heading may be merged over both names, which leaves the second column without any.
  const next = allColumns[main.index + 1];
  const sharesHeading = next && !next.headingText && next.isMostly('name') && !main.isMostly('fullName');
  if (sharesHeading) assignNameColumns(main, next, guess, { isOrderStated: false });
  else if (firstName && !holdsFullNames(main)) assignNameColumns(main, firstName, guess, { isOrderStated: true });
  else if (fullName || holdsFullNames(main)) assignFullNameColumn(main, guess);
  else guess.columns.lastName = main.index;
}

/** What to ask if it is not clear which columns name the pupil, in a list that names two people on each line. */
function parentNamesMessage(
  lastName: Column,
  firstName: Column,
  fullName: Column | undefined,
  allColumns: Column[],
): string | undefined {
  if (firstName.heading.about) {
    // In `Nom;Prénom;Prénom de l’élève`, the last name goes with the first name beside it.
    const isOtherFirstName = ({ heading, index }: Column) =>
      heading.field === 'firstName' && !heading.about && Math.abs(index - lastName.index) === 1;
    if (lastName.heading.about || !allColumns.some(isOtherFirstName)) return undefined;
    return `La colonne ${lastName.label} contient peut-être le nom d’un parent.`;
  }
  if (fullName && namesOtherPeople(fullName, firstName)) {
    return `Les colonnes ${fullName.label} et ${firstName.label} ne nomment pas les mêmes personnes.`;
  }
  return undefined;
}

function namesOtherPeople(fullName: Column, firstName: Column): boolean {
  if (!fullName.isMostly('name', 'fullName')) return false;
  const allFullNames = fold(fullName.values.join(' '));
  return allFullNames !== '' && firstName.mostMatch((name) => !allFullNames.includes(fold(name)));
}

/** Looks for the classes in the columns whose heading does not say `Classe`. */
function checkClass(allColumns: Column[], groups: Column[], rows: Row[], { columns, questions }: ColumnGuess): void {
  const classColumn = columnAt(allColumns, columns.className);
  const groupsColumn = groups.length === 1 ? groups.find((column) => !isNumberedGroup(column)) : undefined;
  // Sheets or lines that are named after classes take the place of a column.
  if (!classColumn && rows.some(({ className, announcedClass }) => className ?? announcedClass)) return;

  // A `Groupe` column that holds classes is the class, if no other column gives it.
  const hasClasses = classColumn && !classColumn.isEmpty;
  if (!hasClasses && groupsColumn && holdsClasses(groupsColumn)) {
    delete columns.groups;
    columns.className = groupsColumn.index;
    return;
  }
  // With no class beside it, a lone `Groupe` is not sure to mean groups, as `Groupes` and `Groupe 1` are.
  const isSingular = groupsColumn && !groupsColumn.headingText.toLowerCase().includes('groupes');
  if (!classColumn && isSingular) delete columns.groups;

  const others = allColumns.filter((column) => column !== classColumn && !groups.includes(column));
  const rival = others.find((column) => mayBeThisYearsClasses(column, classColumn));
  if (!rival) return;
  delete columns.className;
  const message = `La colonne ${rival.label} contient des classes, mais rien ne dit que ce sont celles de cette année.`;
  questions.push({ fields: ['className'], proposal: { className: rival.index }, message });
}

/** Whether `column` may hold the classes to import, rather than `classColumn`, which the headings gave. */
function mayBeThisYearsClasses(column: Column, classColumn?: Column): boolean {
  const { field, about } = column.heading;
  if (column.isHidden || about === 'someoneElse') return false;
  if (!column.isMostly('class') || !column.mostMatch((value) => !LEVEL_OR_SCHEME.test(fold(value)))) return false;
  if (!classColumn || classColumn.isEmpty) return about === 'otherYear' || !field;
  return classColumn.isHidden || (!field && about === 'thisPupil');
}
