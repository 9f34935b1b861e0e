import { fold, schoolYearStart } from '../../basics';
import { looksLikeUai } from './cell-kinds';
import { ADULTS, ATTENDEES, PUPILS, RELATIVES } from './words';

/** What a column can hold. `fullName` is both names with the last name first, and `firstNameFirst` is the reverse. */
export const FIELDS = [
  'login',
  'lastName',
  'firstName',
  'fullName',
  'firstNameFirst',
  'className',
  'groups',
  'uai',
  'profile',
  'leftOn',
] as const;
export type Field = (typeof FIELDS)[number];

/** A field that one column holds at most. */
export type SingleField = Exclude<Field, 'groups'>;
export const SINGLE_FIELDS = FIELDS.filter((field) => field !== 'groups');

export const FULL_NAME_FIELDS: SingleField[] = ['fullName', 'firstNameFirst'];
export const NAME_FIELDS: SingleField[] = ['lastName', 'firstName', ...FULL_NAME_FIELDS];

export const FIELD_LABELS: Record<Field, string> = {
  login: 'Identifiant ENT',
  lastName: 'Nom',
  firstName: 'Prénom',
  fullName: 'NOM Prénom',
  firstNameFirst: 'Prénom NOM',
  className: 'Classe',
  groups: 'Groupes',
  uai: 'Code RNE',
  profile: 'Profil',
  leftOn: 'Date de sortie',
};

/** The usual headings of each field, as `simplifyHeading` returns them. A pattern's index is the heading's rank. */
const HEADINGS: Record<Field, RegExp[]> = {
  login: [
    /^((login|identifiant|id|uid|compte)( de connexion)? ?(de l |a l )?(ent|cas|sso)|ent (login|id))$/,
    /^guid$/,
    /^(id|uid|login|identifiant|identifiant (de connexion|utilisateur)|(nom d )?utilisateur|user ?name|user ?id|compte)$/,
  ],
  lastName: [
    /^(noms?|last ?name|surname)$/,
    /^(nom (de )?famille|patronyme|nom patronymique|family name)$/,
    /^nom (d usage|usage|usuel)$/,
    /^(nom de naissance|name)$/,
  ],
  // A wrong encoding may have destroyed the é of `Prénom`.
  firstName: [/^(pr[e ]?nom|first ?name|given ?name)$/, /^(prenom ?1|premier prenom|prenom (usuel|d usage)|prenoms)$/],
  fullName: [/^(noms? (et )?prenoms?|nom complet|identite|full ?name)$/],
  firstNameFirst: [/^prenoms? (et )?noms?$/],
  className: [
    /^(classe|division|div|class( ?name)?|(libelle|nom) (de la )?(classe|division))$/,
    /^(classes|divisions)$/,
    /^(classe de rattachement|classe (actuelle|principale|division|groupe)|code (de la )?(classe|division|structure))$/,
    /^(structure|section|cl|cla|groupe classe|cohorte|affectation)$/,
  ],
  groups: [/^groupes?( d enseignement)?$/, /^(groupes?( d enseignement)?|grp?|gpe) ?\d\d?$/],
  uai: [
    /^((code|n|no|numero) ?)?(rne|uai|eple|uaj)( (rne|uai|eple))?( (de l )?etablissement)?$/,
    /^(code|n|no|numero) (d |de l )?etab(lissement)?( (rne|uai))?$/,
  ],
  profile: [
    /^(ent ?person )?profile?s?( ent| utilisateur)?$/,
    /^(type|categories?|roles?|statut|fonction|qualite|type (de |d )?(compte|profil|personne|utilisateur))$/,
  ],
  leftOn: [
    /^((date (de |d )?)?(sortie|depart|radiation|fin de scolarite)( (de l )?etablissement)?|(sorti|parti|radie)( ?e)? le)$/,
  ],
};

/** From this rank on, a heading such as `Section` means the class only if the column's content looks like classes. */
export const VAGUE_CLASS_RANK = 3;
/** From this rank on, a heading such as `Type` means the profile only if the column's content looks like profiles. */
export const VAGUE_PROFILE_RANK = 1;
/** From this rank on, a heading such as `Identifiant` does not say that the login is the ENT's. */
export const VAGUE_LOGIN_RANK = 2;

/** The rank of a heading such as `Groupe 2`. */
export const NUMBERED_GROUP_RANK = 1;

const MAX_HEADING_LENGTH = 200;
/** A remark in brackets, such as `(obligatoire)`. `(ENT)` is not one, because it says which login is meant. */
const BRACKETED_REMARK = /(?<=\S) ?\((?!ent\))[^)]{2,}\)/gi;

// These qualifiers say whom or which year a heading is about.
const PUPIL = new RegExp(`\\b(de l |de la |du |des |de |d )?(${PUPILS}|${ATTENDEES})\\b`, 'g');
const SOMEONE_ELSE = new RegExp(
  `\\b((${ADULTS}|${RELATIVES})\\d?|rl ?\\d|r[12]|legal|contact|urgence|correspondante?|binome)\\b`,
);
const OTHER_YEAR =
  /\b(preced\w*|prec|anterieure?|ancien(ne)?|ex|derniere?|passee?|origine|provenance|n 1|avant|prochaine?|future?|suivante?|prevue?|souhaitee?|demandee?)\b/;
const YEAR_WORD = /\b(de l |d |l )?an(nee)?( scolaire)?\b| d *$/g;
const THIS_YEAR = /\b((de l )?annee )?(actuel(le)?|en cours|cette annee|nouvel(le)?|nouveau|courante)\b/g;
const OTHER_ID = /\b(ine|national|siecle|sconet|gep|labomep|educonnect|pronote|moodle|pix)\b/;
const SCHOOL_YEAR = /\b(?:(?:annee|rentree) )?(?:20(\d\d)(?: (?:20)?\d\d)?|(\d\d) \d\d)\b/;

export interface Heading {
  field?: Field;
  /** How surely the heading means that field. 0 is the surest. */
  rank: number;
  /** Set if the heading says what it is about: the pupil this year, another person or year, or another system's id. */
  about?: 'thisPupil' | 'someoneElse' | 'otherYear' | 'otherId';
}

/** "1. Prénom de l’élève (obligatoire)*" gives "prenom". */
export function simplifyHeading(heading: string): string {
  const withPlurals = heading.slice(0, MAX_HEADING_LENGTH).replaceAll('(s)', 's');
  const words = fold(withPlurals.replace(BRACKETED_REMARK, ''));
  const withoutNumber = words.replace(/^\d /, '');
  const withoutPupil = withoutNumber.replace(PUPIL, '');
  return withoutPupil.replace(/ +/g, ' ').trim();
}

/** "classe annee precedente" gives "classe". */
function withoutYear(words: string): string {
  let remaining = words;
  for (const qualifier of [SCHOOL_YEAR, THIS_YEAR, OTHER_YEAR, YEAR_WORD]) {
    remaining = remaining.replace(qualifier, '');
  }
  return fold(remaining);
}

// These use `search`, because `test` on a global pattern would start where its last call stopped.
const mentionsPupil = (words: string) => words.search(PUPIL) >= 0;
const mentionsThisYear = (words: string) => words.search(THIS_YEAR) >= 0;

function subjectOf(words: string): Heading['about'] {
  if (SOMEONE_ELSE.test(words)) return 'someoneElse';
  if (OTHER_ID.test(words)) return 'otherId';
  // Both `2024-2025` and `24-25` give 24.
  const [, fromLongForm, fromShortForm] = SCHOOL_YEAR.exec(words) ?? [];
  const year = fromLongForm ?? fromShortForm;
  if (year) {
    const currentYear = new Date(schoolYearStart()).getUTCFullYear();
    return 2000 + Number(year) === currentYear ? 'thisPupil' : 'otherYear';
  }
  if (OTHER_YEAR.test(words)) return 'otherYear';
  return mentionsPupil(words) || mentionsThisYear(words) ? 'thisPupil' : undefined;
}

function matchHeading(text: string): Heading | undefined {
  const words = fold(text);
  const about = subjectOf(words);
  const simplified = simplifyHeading(text);
  const unqualified = withoutYear(simplified);
  // A heading that says only `Élève` is over the pupils' names.
  if (!unqualified && mentionsPupil(words)) return { field: 'fullName', rank: 1, about };
  for (const field of FIELDS) {
    const rank = HEADINGS[field].findIndex((pattern) => pattern.test(simplified) || pattern.test(unqualified));
    if (rank >= 0) return { field, rank, about };
  }
  return undefined;
}

/** `NomEleve` becomes `Nom Eleve`. */
const withSpacesBetweenWords = (text: string) => text.replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2');

/** Says which field a heading names, if any, and whom or which year it is about. */
export function readHeading(heading: string): Heading {
  // Once folded, `Groupe n°1` would read as `Groupe N-1`, which is last year's.
  const asWritten = heading.slice(0, MAX_HEADING_LENGTH).replace(/ n[°º] ?(?=\d)/i, ' ');
  const withSpaces = withSpacesBetweenWords(asWritten);
  for (const spelling of new Set([asWritten, withSpaces])) {
    const match = matchHeading(spelling);
    if (match) return match;
  }
  return { rank: 0, about: subjectOf(fold(withSpaces)) };
}

export const fieldOf = (heading: string) => readHeading(heading).field;

export const isNameField = (field?: Field) => NAME_FIELDS.some((nameField) => nameField === field);

export const isNameHeading = (heading: string) => isNameField(fieldOf(heading));

/** Such as `Nom du responsable`, which names no field, since the import never reads it. */
export function isAdultNameHeading(heading: string): boolean {
  const words = fold(withSpacesBetweenWords(heading.slice(0, MAX_HEADING_LENGTH)));
  return subjectOf(words) === 'someoneElse' && /\b(pre)?noms?\b/.test(words);
}

/** How many different fields a row's cells name. A row that holds a UAI is a pupil's, so it names none. */
export function countHeadings(cells: string[]): number {
  if (cells.some(looksLikeUai)) return 0;
  // `Groupe 2` is as likely to be a pupil's group as a heading.
  const headings = cells
    .map(readHeading)
    .filter(({ field, rank }) => field !== 'groups' || rank !== NUMBERED_GROUP_RANK);
  return new Set(headings.map(({ field }) => field).filter((field) => field !== undefined)).size;
}
