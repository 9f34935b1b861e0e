import { classKey, fold } from '../../basics';
import type { Row } from '../formats/delimited';
import type { Table } from '../formats/table';
import { quoted } from '../issue';
import { hasClassHeadings } from '../rows/remarks';
import type { CellKind } from './cell-kinds';
import type { Column } from './column';
import { NAME_FIELDS, type ColumnGuess, type Columns, type ImportKind } from './column-choices';
import { FIELD_LABELS, FIELDS, LOOSE_CLASS_RANK, plainHeading, type Field } from './headings';
import { areSwapped, holdsBothNames, takeTwoNames, takeWholeNames } from './name-columns';

/** What a column cannot mostly hold, if its heading is to be believed. */
const BELIED_BY: Partial<Record<Field, CellKind[]>> = {
  login: ['ine', 'uai', 'fullName'],
  lastName: ['class', 'uai', 'ine', 'mail', 'number', 'flag', 'civility'],
  firstName: ['class', 'uai', 'ine', 'mail', 'number', 'flag', 'civility', 'fullName'],
  className: ['uai', 'ine', 'mail', 'fullName', 'role', 'masked'],
};

/** Some headings say too little to count without the content's word. */
function isBorneOut(column: Column): boolean {
  const { field, rank } = column.heading;
  if (field === 'profile') return rank ? column.holds('role') : column.has('role');
  if (field === 'leftOn') return column.holds('date');
  if (field === 'className' && rank >= LOOSE_CLASS_RANK)
    return column.holds('class') && column.share((value) => /gr|g\d|_/i.test(value)) < 0.5;
  if (field === 'fullName' && rank) return !column.holds('number', 'flag', 'role', 'ine', 'masked');
  return true;
}

/** Lower is better: seen before hidden, filled before empty, said to be the pupil's, then by the heading's rank. */
function standing({ isHidden, kind, heading: { field, rank, about } }: Column): number {
  // An empty login column is not replaced by another, which would hold other identifiers.
  if (field === 'login') return 100 * Number(isHidden) + 2 * rank + Number(about !== 'this');
  return 100 * Number(isHidden) + 50 * Number(!kind) + 10 * Number(about !== 'this') + rank;
}

const isThePupils = ({ heading: { about } }: Column) => !about || about === 'this';

/** Judges each column by its heading and its content together. */
export function guessByHeadings(all: Column[], table: Table, kind: ImportKind): ColumnGuess {
  const guess: ColumnGuess = { columns: {}, doubts: [], warnings: [] };
  const best: Partial<Record<Field, Column>> = {};
  for (const field of FIELDS) {
    const named = all.filter((column) => column.heading.field === field && isThePupils(column) && isBorneOut(column));
    const [first, ...others] =
      field === 'login'
        ? loginCandidates(named, all)
        : named.toSorted((left, right) => standing(left) - standing(right));
    if (!first) continue;
    if (field === 'login' && kind === 'classic') {
      if (first.heading.rank < 2)
        guess.warnings.push(
          'Ce fichier contient des identifiants ENT, que cet import n’utilise pas : ces élèves ne pourront pas se connecter par l’ENT.',
        );
      continue;
    }
    const rival = others.find(
      (other) =>
        standing(other) === standing(first) &&
        table.rows.some(({ cells }) => cells[other.index] !== cells[first.index]),
    );
    const proposal = { [field]: first.index };
    const fields = NAME_FIELDS.includes(field) ? NAME_FIELDS : [field];
    if (rival)
      guess.doubts.push({
        fields,
        proposal,
        message: `Deux colonnes peuvent servir pour « ${FIELD_LABELS[field]} » : ${String(first)} et ${String(rival)}.`,
      });
    else if (first.holds(...(BELIED_BY[field] ?? [])))
      guess.doubts.push({
        fields,
        proposal,
        message: `La colonne ${String(first)} ne semble pas contenir ce qu’annonce son en-tête : on y lit ${quoted(first.values[0] ?? '')}.`,
      });
    else best[field] = first;
  }
  for (const field of ['login', 'className', 'uai', 'profile', 'leftOn'] as const)
    if (best[field]) guess.columns[field] = best[field].index;
  if (!guess.doubts.some(({ fields }) => fields === NAME_FIELDS)) settleNames(best, all, table, guess);
  const hasClassesElsewhere =
    !best.className && (table.rows.some(({ className }) => className) || hasClassHeadings(table.rows));
  if (!hasClassesElsewhere) queryOtherClasses(best.className, all, guess);
  return guess;
}

/** Edifice's CAS server sends `Id`, not the `Identifiant` that pupils type. */
function loginCandidates(named: Column[], all: Column[]): Column[] {
  const sorted = named.toSorted((left, right) => standing(left) - standing(right));
  const plain = all.map(({ title }) => plainHeading(title));
  const isEdifice =
    plain.includes('identifiant siecle') ||
    plain.includes('code d activation') ||
    (plain.includes('type') && plain.includes('identifiant'));
  const id = isEdifice && sorted[0]?.heading.rank && all[plain.indexOf('id')];
  return id ? [id] : sorted;
}

function settleNames(best: Partial<Record<Field, Column>>, all: Column[], table: Table, guess: ColumnGuess): void {
  const { lastName, firstName } = best;
  const whole = best.fullName ?? best.firstNameFirst;
  const ask = (message: string, proposal: Columns) =>
    void guess.doubts.push({ fields: NAME_FIELDS, message, proposal });
  if (lastName && firstName) {
    const pair = { lastName: lastName.index, firstName: firstName.index };
    const isSaid = firstName.heading.about === 'this';
    const lacksName = (row: Row) =>
      !!whole && !fold(row.cells[whole.index] ?? '').includes(fold(row.cells[firstName.index] ?? ''));
    const sample = table.rows.slice(0, whole ? 50 : 0);
    if (whole?.holds('name', 'fullName') && !isSaid && sample.filter(lacksName).length > sample.length / 2)
      return ask(`Les colonnes ${String(whole)} et ${String(firstName)} ne nomment pas les mêmes personnes.`, {
        fullName: whole.index,
      });
    const kin = all.find((column) => column.holds('kin'));
    if (
      kin &&
      !isSaid &&
      !all.some(({ heading, kind }) => heading.about === 'someoneElse' && (kind === 'name' || kind === 'fullName'))
    )
      return ask(`La colonne ${String(kin)} laisse penser que ces noms sont ceux des parents.`, pair);
    if (
      isSaid &&
      lastName.heading.about !== 'this' &&
      all.some(
        (other) =>
          other !== firstName &&
          other.heading.field === 'firstName' &&
          !other.heading.about &&
          Math.abs(other.index - lastName.index) === 1,
      )
    )
      return ask(`La colonne ${String(lastName)} contient peut-être le nom d’un parent.`, pair);
    if (areSwapped(lastName, firstName))
      return ask(`Les colonnes ${String(lastName)} et ${String(firstName)} semblent inversées.`, {
        lastName: firstName.index,
        firstName: lastName.index,
      });
    return void Object.assign(guess.columns, pair);
  }

  const only = whole ?? lastName;
  if (!only) return void Object.assign(guess.columns, firstName && { firstName: firstName.index });
  // One heading may be merged over both names.
  const next = all[only.index + 1];
  if (next && !next.title && next.holds('name') && !only.holds('fullName')) return takeTwoNames(only, next, guess);
  if (firstName && !holdsBothNames(only)) return takeTwoNames(only, firstName, guess);
  if (whole || holdsBothNames(only)) takeWholeNames(only, guess);
  else guess.columns.lastName = only.index;
}

/** Classes under another heading, or another year's alone, may or may not be the ones meant. */
function queryOtherClasses(taken: Column | undefined, all: Column[], guess: ColumnGuess): void {
  if (guess.doubts.some(({ fields }) => fields.includes('className'))) return;
  const isLevel = (value: string) =>
    /^(\d|cp|c[em]\d|tle|terminale|)$/.test(classKey(value).replace(/^(\d)(ieme|eme|ere|nde|de|e)$/, '$1'));
  const unexplained = all.filter(
    (column) => column !== taken && !column.isHidden && column.holds('class') && column.heading.about !== 'someoneElse',
  );
  const spelt = unexplained.filter(
    (column) =>
      column.share((value) => /\D/.test(value) && !isLevel(value) && !/^(ulis|segpa|upe2a)$/i.test(value)) > 0.5,
  );
  const other = taken?.kind
    ? spelt.find(({ heading }) => taken.isHidden || (!heading.field && heading.about === 'this'))
    : spelt.find(({ heading }) => heading.about === 'otherYear' || !heading.field);
  if (!other) return;
  delete guess.columns.className;
  guess.doubts.push({
    fields: ['className'],
    proposal: { className: other.index },
    message: `La colonne ${String(other)} contient des classes, mais rien ne dit que ce sont celles de cette année.`,
  });
}
