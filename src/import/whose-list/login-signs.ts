import { fold, groupBy } from '../../basics';
import { unusedColumns, type Column } from '../columns/column';
import { cellAt, type Row } from '../formats/row';
import { quoted } from '../issue';
import { generationOf } from './generations';
import { holdsNames, wordsIn, type People } from './people';
import { peopleNamedBy, type Sign } from './sign';

// A line names a child and an adult, and has one login. If it is the adult's, they would get the child's account.

/** A shorter word, such as `de`, is in too many logins by chance. */
const MIN_SPELT_LENGTH = 3;
/** What is left of `o.leroux` or `jpleroux` without the family name. */
const MAX_INITIALS = 2;
/** The share of lines on which logins must spell a name. */
const SPELT_SHARE = 1 / 3;

const ADULT_LOGIN_WORD = /^(parent|resp|responsable|prof|enseignant)\d*$/;
/** With fewer, a few logins that have changed hands could pass for adults'. */
const ENOUGH_LOGINS = 10;

/** The two people on each line, and the login that is one of theirs. */
interface Pair {
  lines: Row[];
  login: Column;
  child: Column[];
  adult: Column[];
}

/** Whether the login is made from a word that only this person's name has, or from its initial. */
function spells(login: string, own: string[], other: string[]): boolean {
  const letters = fold(login.split('@')[0] ?? '').replace(/\P{L}/gu, '');
  const distinctive = own.filter((word) => !other.includes(word));
  if (distinctive.some((word) => word.length >= MIN_SPELT_LENGTH && letters.includes(word))) return true;

  const familyName = own.filter((word) => other.includes(word)).join('');
  if (!familyName || !letters.includes(familyName)) return false;
  const initials = letters.replace(familyName, '');
  return initials !== '' && initials.length <= MAX_INITIALS && distinctive.some(([first]) => first === initials[0]);
}

/** A person who has only a first name is taken to have the other's family name. */
function withFamilyName(person: Column[], other: Column[]): Column[] {
  const hasOnlyFirstName = person.every(({ headingText }) => /^(?!.*\bnom\b).*prenom/.test(fold(headingText)));
  return hasOnlyFirstName ? [...person, ...other.filter(({ heading }) => heading.field === 'lastName')] : person;
}

/** The lines whose login spells the name of one of the two people, and not the other's. */
function linesSpelling({ lines, login }: Pair, person: Column[], other: Column[]): Row[] {
  const ownColumns = withFamilyName(person, other);
  const othersColumns = withFamilyName(other, person);
  return lines.filter((row) => {
    const own = wordsIn(row, ownColumns);
    const others = wordsIn(row, othersColumns);
    const cell = cellAt(row, login.index);
    return spells(cell, own, others) && !spells(cell, others, own);
  });
}

const nameIn = (row: Row, person: Column[]) =>
  person
    .map(({ index }) => cellAt(row, index))
    .join(' ')
    .trim();

/** The logins follow the adults if a child has two, one for each parent, or if siblings share one. */
function followsAdults({ lines, login, child, adult }: Pair): boolean {
  const loginIn = (row: Row) => cellAt(row, login.index);
  const countDistinct = (rows: Row[], read: (row: Row) => string) => new Set(rows.map(read)).size;
  const withLogin = lines.filter(loginIn);
  const ofSiblings = [...groupBy(withLogin, loginIn).values()].filter(
    (rows) =>
      countDistinct(rows, (row) => nameIn(row, child)) > 1 && countDistinct(rows, (row) => nameIn(row, adult)) === 1,
  );
  const ofOneChild = [...groupBy(withLogin, (row) => nameIn(row, child)).values()].filter(
    (rows) => countDistinct(rows, loginIn) > 1,
  );
  // A few children are namesakes.
  return ofSiblings.length > 0 || ofOneChild.flat().length > lines.length / 4;
}

/** An adult's column that stands between the login and the child's names, and so nearer to the login. */
function adultBetween({ login, child, adult }: Pair): Column | undefined {
  const childIndexes = child.map(({ index }) => index);
  const isAfterLogin = ({ index }: Column) => login.index < index && index < Math.min(...childIndexes);
  const isBeforeLogin = ({ index }: Column) => Math.max(...childIndexes) < index && index < login.index;
  // After a plain `Nom;Prénom`, a plain `Identifiant` is that person's, however far to the right it stands.
  const isChildQualified = child.every(({ heading }) => heading.about);
  return adult.find((column) => isAfterLogin(column) || (isChildQualified && isBeforeLogin(column)));
}

/** A sign that the logins are not those of the children whose names the import would read. */
function signInTwoPeoplesNames({
  lines,
  login,
  read,
  child: headedChild,
  adult: headedAdult,
  besideChild,
}: People): Sign | undefined {
  if (!login || login.heading.about === 'thisPupil') return undefined;
  if (login.heading.about === 'someoneElse') {
    const reason = `la colonne ${login.label} ne contient pas les identifiants des élèves`;
    return { people: peopleNamedBy(fold(login.headingText)), reason };
  }
  const child = read.length ? read : headedChild;
  const adult = [...besideChild, ...headedAdult].filter((column) => !child.includes(column));
  const [firstAdult] = adult;
  if (!child.length || !firstAdult) return undefined;

  const pair = { lines, login, child, adult };
  const isPlainAdult = besideChild.includes(firstAdult);
  const people = isPlainAdult ? 'parents' : peopleNamedBy(fold(firstAdult.headingText));
  const adultsLines = linesSpelling(pair, adult, child);
  const childsLines = linesSpelling(pair, child, adult);
  const isEnough = (spelling: Row[]) => spelling.length >= lines.length * SPELT_SHARE;
  if (isEnough(childsLines) && childsLines.length >= adultsLines.length) return undefined;

  const [example] = adultsLines;
  if (example && isEnough(adultsLines)) {
    const exampleLogin = quoted(cellAt(example, login.index));
    const reason = `ses identifiants sont ceux des adultes. À la ligne ${example.line}, ${exampleLogin} va avec ${quoted(nameIn(example, adult))}, et non avec ${quoted(nameIn(example, child))}`;
    return { people, reason, isCertain: true };
  }
  const suspect = isPlainAdult || followsAdults(pair) ? firstAdult : adultBetween(pair);
  if (!suspect) return undefined;
  return {
    people,
    reason: `les identifiants de la colonne ${login.label} vont avec la colonne ${suspect.label}, et non avec les élèves`,
  };
}

/** The logins spell the names of a column that is not read, and whose heading does not say whose they are. */
function signInUnreadNames({ allColumns, columns, lines, login, read }: People): Sign | undefined {
  if (!login || !read.length) return undefined;
  // A pupil may have a second last name, and a login made from it.
  const unread = unusedColumns(allColumns, columns).filter(
    (column) => column.heading.field !== 'lastName' && holdsNames(column),
  );
  const spellsOnly = (row: Row, column: Column) => {
    const loginWords = wordsIn(row, [login]);
    const ownWords = wordsIn(row, read);
    const spellsOther = wordsIn(row, [column]).some((word) => loginWords.includes(word) && !ownWords.includes(word));
    return spellsOther && !ownWords.every((word) => loginWords.includes(word));
  };
  const column = unread.find((one) => lines.filter((row) => spellsOnly(row, one)).length > lines.length / 2);
  return (
    column && {
      people: 'parents',
      reason: `les identifiants de la colonne ${login.label} vont avec la colonne ${column.label}, et non avec les élèves`,
    }
  );
}

/** Such as `parent.lea.roy`, or `sandrine.roy` beside Léa Roy. */
function signInLoginsAlone({ lines, login, read }: People): Sign | undefined {
  if (!login || !read.length) return undefined;
  const foreignWordsIn = (row: Row) => wordsIn(row, [login]).filter((word) => !wordsIn(row, read).includes(word));
  const isOnMostLines = (test: (word: string) => boolean) =>
    lines.filter((row) => foreignWordsIn(row).some(test)).length > lines.length / 2;
  const saysAdult = isOnMostLines((word) => ADULT_LOGIN_WORD.test(word));
  const spellsAdults = lines.length >= ENOUGH_LOGINS && isOnMostLines((word) => generationOf(word) === 'adult');
  if (!saysAdult && !spellsAdults) return undefined;
  const [example = ''] = login.values;
  return {
    people: peopleNamedBy(fold(example)),
    reason: `ses identifiants, comme ${quoted(example)}, semblent être ceux d’adultes`,
  };
}

export const signOfAdultLogins = (people: People) =>
  signInTwoPeoplesNames(people) ?? signInUnreadNames(people) ?? signInLoginsAlone(people);
