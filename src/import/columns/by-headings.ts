import { fold } from '../../basics';
import { quoted } from '../issue';
import type { CellKind } from './cell-kinds';
import type { Column } from './column';
import type { ColumnGuess, Columns, ImportKind } from './column-choices';
import { FIELD_LABELS, FIELDS, LOOSE_CLASS_RANK, NAME_FIELDS, type Field } from './headings';
import { holdsBothNames, takeTwoNames, takeWholeNames } from './name-order';
import { hasClassHeadings } from './remarks';
import type { Table } from './table';
import { isRelative, isRole } from './words';

type Best = Partial<Record<Field, Column>>;

/** What a column cannot mostly hold, if its heading is to be believed. */
const BELIED_BY: Partial<Record<Field, CellKind[]>> = {
  login: ['ine', 'uai', 'fullName'],
  lastName: ['class', 'uai', 'ine', 'mail', 'number', 'fullName'],
  firstName: ['class', 'uai', 'ine', 'mail', 'number', 'flag', 'fullName'],
  className: ['uai', 'ine', 'mail', 'fullName', 'role', 'masked'],
};

/** A level or a scheme, which lists give beside the class. */
const LEVEL = /^(\d+|\d ?(i?eme|ere|n?de|e)|cp|c[em] ?\d|tle|terminale|ulis|segpa|upe2a)$/;

const holdsClasses = (column: Column) => column.holds('class') && !column.most((value) => /gr|g\d|_/i.test(value));

/** Some headings say too little to count without the content's word. */
function isBorneOut(column: Column): boolean {
  const { field, rank, about = 'this' } = column.heading;
  if (about !== 'this') return false;
  if (field === 'profile')
    return rank ? column.holds('role', 'kin') : column.values.some((value) => isRole(value) || isRelative(value));
  if (field === 'leftOn') return column.holds('date');
  if (field === 'className' && rank >= LOOSE_CLASS_RANK) return holdsClasses(column);
  return field !== 'fullName' || !rank || !column.holds('number', 'flag', 'role', 'ine', 'masked');
}

/** Lower is better: seen before hidden, filled before empty, said to be the pupil's, then by the heading's rank. */
function standing({ isHidden, kind, heading: { field, rank, about } }: Column): number {
  // An empty login column is not replaced by another, which would hold other identifiers.
  if (field === 'login') return 100 * Number(isHidden) + 2 * rank + Number(!about);
  return 100 * Number(isHidden) + 50 * Number(!kind) + 10 * Number(!about) + rank;
}

/** Judges each column by its heading and its content together, but for those that a known layout has `declared`. */
export function guessByHeadings(all: Column[], table: Table, kind: ImportKind, declared?: Columns): ColumnGuess {
  const guess: ColumnGuess = { columns: { ...declared }, doubts: [], warnings: [] };
  const best: Best = {};
  for (const field of FIELDS) {
    const isName = NAME_FIELDS.includes(field);
    const [first, ...others] = all
      .filter((column) => column.heading.field === field && isBorneOut(column))
      .sort((left, right) => standing(left) - standing(right));
    if (field === 'login' && kind === 'classic') {
      if (first && first.heading.rank < 2)
        guess.warnings.push(
          'Ce fichier contient des identifiants ENT, que cet import n’utilise pas : ces élèves ne pourront pas se connecter par l’ENT.',
        );
    } else if (first && !(declared && (isName || field in declared))) {
      const message = doubtAbout(field, first, others, all, table);
      if (message)
        guess.doubts.push({ fields: isName ? NAME_FIELDS : [field], proposal: { [field]: first.index }, message });
      else if (isName) best[field] = first;
      else guess.columns[field] = first.index;
    }
  }
  if (declared) return guess;
  if (!guess.doubts.some(({ fields }) => fields === NAME_FIELDS)) settleNames(best, all, guess);
  if (!guess.doubts.some(({ fields }) => fields.includes('className'))) settleClass(all, table, guess);
  return guess;
}

function doubtAbout(field: Field, first: Column, others: Column[], all: Column[], { rows }: Table): string | undefined {
  const rival = others.find(
    (other) =>
      standing(other) === standing(first) && rows.some(({ cells }) => cells[other.index] !== cells[first.index]),
  );
  if (rival)
    return `Deux colonnes peuvent servir pour « ${FIELD_LABELS[field]} » : ${String(first)} et ${String(rival)}.`;
  // With no first names beside it, `Nom` may head whole names.
  const isWhole =
    field === 'lastName' && first.holds('fullName') && !all.some(({ heading }) => heading.field === 'firstName');
  if (isWhole || !first.holds(...(BELIED_BY[field] ?? []))) return undefined;
  return `La colonne ${String(first)} ne semble pas contenir ce qu’annonce son en-tête : on y lit ${quoted(first.values[0] ?? '')}.`;
}

/** Why `Nom` and `Prénom` may be a parent's, in a list that names both. */
function whoseNames(lastName: Column, firstName: Column, whole: Column | undefined, all: Column[]): string | undefined {
  if (firstName.heading.about) {
    const isBeside = ({ heading, index }: Column) =>
      heading.field === 'firstName' && !heading.about && Math.abs(index - lastName.index) === 1;
    return !lastName.heading.about && all.some(isBeside)
      ? `La colonne ${String(lastName)} contient peut-être le nom d’un parent.`
      : undefined;
  }
  const wholeNames = whole?.holds('name', 'fullName') && fold(whole.values.join(' '));
  if (wholeNames && firstName.most((name) => !wholeNames.includes(fold(name))))
    return `Les colonnes ${String(whole)} et ${String(firstName)} ne nomment pas les mêmes personnes.`;
  const kin = all.find((column) => column.holds('kin'));
  const namesParents = all.some((column) => column.heading.about === 'someoneElse' && column.holds('name', 'fullName'));
  return kin && !namesParents
    ? `La colonne ${String(kin)} laisse penser que ces noms sont ceux des parents.`
    : undefined;
}

function settleNames({ lastName, firstName, ...best }: Best, all: Column[], guess: ColumnGuess): void {
  const whole = best.fullName ?? best.firstNameFirst;
  if (lastName && firstName) {
    const message = whoseNames(lastName, firstName, whole, all);
    if (!message) return takeTwoNames(lastName, firstName, guess, true);
    const proposal = whole ? { fullName: whole.index } : { lastName: lastName.index, firstName: firstName.index };
    return void guess.doubts.push({ fields: NAME_FIELDS, message, proposal });
  }
  const only = whole ?? lastName;
  if (!only) return void Object.assign(guess.columns, firstName && { firstName: firstName.index });
  // One heading may be merged over both names.
  const next = all[only.index + 1];
  if (next && !next.title && next.holds('name') && !only.holds('fullName')) takeTwoNames(only, next, guess);
  else if (firstName && !holdsBothNames(only)) takeTwoNames(only, firstName, guess, true);
  else if (whole || holdsBothNames(only)) takeWholeNames(only, guess);
  else guess.columns.lastName = only.index;
}

/** A lone `Groupe` column is the class. Classes under another heading, or another year's, may or may not be meant. */
function settleClass(all: Column[], { rows }: Table, { columns, doubts }: ColumnGuess): void {
  const [taken, groups] = [all[columns.className ?? -1], all[columns.groups ?? -1]];
  if (!taken && (rows.some(({ className }) => className) || hasClassHeadings(rows))) return;
  if (!taken?.kind && groups && holdsClasses(groups)) {
    delete columns.groups;
    return void (columns.className = groups.index);
  }
  if (!taken && !groups?.title.toLowerCase().includes('groupes')) delete columns.groups;
  const mayBeMeant = ({ heading: { field, about } }: Column) =>
    taken?.kind ? taken.isHidden || (!field && about === 'this') : about === 'otherYear' || !field;
  const other = all.find(
    (column) =>
      ![taken, groups].includes(column) &&
      !column.isHidden &&
      column.heading.about !== 'someoneElse' &&
      mayBeMeant(column) &&
      column.holds('class') &&
      column.most((value) => !LEVEL.test(fold(value))),
  );
  if (!other) return;
  delete columns.className;
  const message = `La colonne ${String(other)} contient des classes, mais rien ne dit que ce sont celles de cette année.`;
  doubts.push({ fields: ['className'], proposal: { className: other.index }, message });
}
