import { fold } from '../../basics';
import type { Column } from './column';
import type { ColumnGuess } from './column-choices';
import { NAME_FIELDS } from './headings';
import type { Table } from './table';

// ENTs export parents with the same button as pupils. With no profile column, only the other columns tell.

const ADVICE = 'Demandez l’export des comptes élèves à l’administrateur de l’ENT.';

/** Heads the pupils whom each line's person has. */
const THEIR_PUPILS = /\b(eleves?|enfants?)( s)? (associe|rattache|lie|a charge|concerne|scolarise)/;
/** Heads something of each line's child. A form that parents fill in for a pupil is headed so too. */
const OF_THEIR_CHILD = /\b(de l|du|des) enfants?\b/;
const CIVILITY = /^(m|mr|mme|monsieur|madame)$/;

/** The names do not say whose they are, and another column is about that person's child. */
function queryNames(all: Column[], guess: ColumnGuess): void {
  const { columns, doubts } = guess;
  const names = NAME_FIELDS.flatMap((field) => all[columns[field] ?? -1] ?? []);
  if (!names.length || names.some(({ heading }) => heading.about)) return;
  const hasCivilities = all.some((column) => column.most((value) => CIVILITY.test(fold(value))));
  const sign = all.find(
    ({ title }) => THEIR_PUPILS.test(fold(title)) || (hasCivilities && OF_THEIR_CHILD.test(fold(title))),
  );
  if (!sign) return;
  const isName = ([, index]: [string, number]) => names.some((column) => column.index === index);
  const proposal = Object.fromEntries(Object.entries(columns).filter(isName));
  guess.columns = Object.fromEntries(Object.entries(columns).filter((entry) => !isName(entry)));
  const message = `Ce fichier semble être une liste de parents : la colonne ${String(sign)} parle de leurs enfants. ${ADVICE} Si ces noms sont bien ceux des élèves, indiquez vous-même leurs colonnes.`;
  doubts.push({ fields: NAME_FIELDS, code: 'WRONG_FILE', message, proposal });
}

/** The logins do not say whose they are, and go with an adult's names: by what they spell, or else by their place. */
function queryLogins(all: Column[], { rows }: Table, { columns, doubts }: ColumnGuess): void {
  const login = all[columns.login ?? -1];
  const pupil = all[columns.firstName ?? columns.fullName ?? columns.firstNameFirst ?? -1];
  const adults = all.filter((column) => column.heading.about === 'someoneElse' && column.holds('name', 'fullName'));
  if (!login || login.heading.about || !pupil) return;
  const loginsSpelling = ({ index }: Column) =>
    rows.filter(({ cells }) => cells[index] && fold(cells[login.index] ?? '').includes(fold(cells[index]))).length;
  const isFirstName = ({ title }: Column) => fold(title).includes('prenom');
  const spellsAdult = adults.filter(isFirstName).find((adult) => loginsSpelling(adult) > rows.length / 2);
  const comesFirst = adults.find(({ index }) => login.index < index && index < pupil.index);
  const adult = spellsAdult ?? comesFirst;
  if (!adult || loginsSpelling(pupil) > rows.length / 2) return;
  delete columns.login;
  const message = `Ce fichier semble être une liste de parents : les identifiants de la colonne ${String(login)} vont avec la colonne ${String(adult)}. ${ADVICE} Si ce sont bien ceux des élèves, indiquez vous-même leur colonne.`;
  doubts.push({ fields: ['login'], code: 'WRONG_FILE', message, proposal: { login: login.index } });
}

/** Asks, if the file may list the pupils' parents. A profile column settles that line by line. */
export function queryParentsList(all: Column[], table: Table, guess: ColumnGuess): void {
  if (guess.columns.profile !== undefined) return;
  queryNames(all, guess);
  queryLogins(all, table, guess);
}
