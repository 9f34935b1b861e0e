import { fold } from '../../basics';
import { columnAt, holdsOtherPeoplesNames, nameColumnsOf, type Column } from './column';
import type { ColumnGuess } from './column-choices';
import { NAME_FIELDS } from './headings';
import type { Table } from './table';

const ADVICE = 'Demandez l’export des comptes élèves à l’administrateur de l’ENT.';

/** A heading such as `Élèves rattachés`, which only a list of adults has. */
const THEIR_PUPILS = /\b(eleves?|enfants?)( s)? (associe|rattache|lie|a charge|concerne|scolarise)/;
/** A heading such as `Classe de l’enfant`. It is not enough alone, because a list of pupils may have it too. */
const OF_THEIR_CHILD = /\b(de l|du|des) enfants?\b/;
const CIVILITY = /^(m|mr|mme|monsieur|madame)$/;

/**
 * Asks whether the file lists parents, which is an easy mistake: ENTs export them with the same button as pupils.
 * There is no need to ask if a profile column tells them apart line by line.
 */
export function askIfParentsList(allColumns: Column[], table: Table, guess: ColumnGuess): void {
  if (guess.columns.profile !== undefined) return;
  askIfNamesAreParents(allColumns, guess);
  askIfLoginsAreParents(allColumns, table, guess);
}

/** Asks if the headings of the names do not say whose they are, and another column is about that person's child. */
function askIfNamesAreParents(allColumns: Column[], guess: ColumnGuess): void {
  const names = nameColumnsOf(allColumns, guess.columns);
  if (!names.length || names.some(({ heading }) => heading.about)) return;
  const hasCivilities = allColumns.some((column) => column.mostMatch((value) => CIVILITY.test(fold(value))));
  const aboutChildren = allColumns.find(({ headingText }) => {
    const words = fold(headingText);
    return THEIR_PUPILS.test(words) || (hasCivilities && OF_THEIR_CHILD.test(words));
  });
  if (!aboutChildren) return;

  const nameIndexes = names.map(({ index }) => index);
  const guessed = Object.entries(guess.columns);
  const proposal = Object.fromEntries(guessed.filter(([, index]) => nameIndexes.includes(index)));
  guess.columns = Object.fromEntries(guessed.filter(([, index]) => !nameIndexes.includes(index)));
  const message = `Ce fichier semble être une liste de parents : la colonne ${aboutChildren.label} parle de leurs enfants. ${ADVICE} Si ces noms sont bien ceux des élèves, indiquez vous-même leurs colonnes.`;
  guess.questions.push({ fields: NAME_FIELDS, code: 'WRONG_FILE', message, proposal });
}

/**
 * Asks if the heading of the logins does not say whose they are, and they seem to go with an adult's names. They do if
 * they contain the adult's first name, or if the adult's column stands between them and the pupil's.
 */
function askIfLoginsAreParents(allColumns: Column[], { rows }: Table, { columns, questions }: ColumnGuess): void {
  const login = columnAt(allColumns, columns.login);
  const pupilNames = columnAt(allColumns, columns.firstName ?? columns.fullName ?? columns.firstNameFirst);
  if (!login || login.heading.about || !pupilNames) return;
  const isInMostLogins = ({ index }: Column) => {
    const matching = rows.filter(
      ({ cells }) => cells[index] && fold(cells[login.index] ?? '').includes(fold(cells[index])),
    );
    return matching.length > rows.length / 2;
  };
  const adultColumns = allColumns.filter(holdsOtherPeoplesNames);
  const adultFirstNames = adultColumns.filter(({ headingText }) => fold(headingText).includes('prenom'));
  const adultNames =
    adultFirstNames.find(isInMostLogins) ??
    adultColumns.find(({ index }) => login.index < index && index < pupilNames.index);
  if (!adultNames || isInMostLogins(pupilNames)) return;

  delete columns.login;
  const message = `Ce fichier semble être une liste de parents : les identifiants de la colonne ${login.label} vont avec la colonne ${adultNames.label}. ${ADVICE} Si ce sont bien ceux des élèves, indiquez vous-même leur colonne.`;
  questions.push({ fields: ['login'], code: 'WRONG_FILE', message, proposal: { login: login.index } });
}
