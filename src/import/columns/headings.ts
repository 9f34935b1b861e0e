import { fold, schoolYearStart } from '../../basics';
import { ADULTS, ATTENDEES, PUPILS, RELATIVES } from './words';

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

export const NAME_FIELDS: Field[] = ['lastName', 'firstName', 'fullName', 'firstNameFirst'];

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

/** The usual headings of each field, as `plainHeading` leaves them. An earlier pattern wins over a later one. */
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
  // The é of a heading is the first thing that a wrong encoding destroys.
  firstName: [/^(pr[e ]?nom|first ?name|given ?name)$/, /^(prenom ?1|premier prenom|prenom (usuel|d usage)|prenoms)$/],
  fullName: [/^(noms? (et )?prenoms?|nom complet|identite|full ?name)$/],
  firstNameFirst: [/^prenoms? (et )?noms?$/],
  className: [
    /^(classe|division|div|class( ?name)?|(libelle|nom) (de la )?(classe|division))$/,
    /^(classes|divisions)$/,
    /^(classe de rattachement|classe (actuelle|principale|division|groupe)|code (de la )?(classe|division|structure))$/,
    /^(structure|section|cl|cla|groupe classe|cohorte|affectation)$/,
  ],
  groups: [/^groupes?( d enseignement)?$/],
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

/** From this rank on, a heading of the class says so only if the column's content does too. */
export const LOOSE_CLASS_RANK = 3;

const PUPIL = new RegExp(`\\b(de l |de la |du |des |de |d )?(${PUPILS}|${ATTENDEES})\\b`, 'g');
const SOMEONE_ELSE = new RegExp(
  `\\b((${ADULTS}|${RELATIVES})\\d?|rl ?\\d|r[12]|legal|contact|urgence|correspondante?|binome)\\b`,
);
const OTHER_YEAR =
  /\b(preced\w*|prec|anterieure?|ancien(ne)?|ex|derniere?|passee?|origine|provenance|n 1|avant|prochaine?|future?|suivante?|prevue?|souhaitee?|demandee?)\b/;
const YEAR = /\b(de l |d |l )?an(nee)?( scolaire)?\b| d *$/g;
const CURRENT = /\b((de l )?annee )?(actuel(le)?|en cours|cette annee|nouvel(le)?|nouveau|courante)\b/g;
const OTHER_ID = /\b(ine|national|siecle|sconet|gep|labomep|educonnect|pronote|moodle|pix)\b/;
const YEARS = /\b(?:(?:annee|rentree) )?(?:20(\d\d)(?: (?:20)?\d\d)?|(\d\d) \d\d)\b/;

export interface Heading {
  field?: Field;
  /** 0 is the surest. */
  rank: number;
  /** Whom or when it is about, where it says: the pupil now, another person, another year, another system's id. */
  about?: 'this' | 'someoneElse' | 'otherYear' | 'otherId';
}

/** "1. Prénom de l’élève (obligatoire)*" gives "prenom". */
export function plainHeading(heading: string): string {
  const plain = fold(
    heading
      .slice(0, 200)
      .replaceAll('(s)', 's')
      .replace(/(?<=\S) ?\((?!ent\))[^)]{2,}\)/gi, ''),
  );
  return plain.replace(/^\d /, '').replace(PUPIL, '').replace(/ +/g, ' ').trim();
}

function qualifierOf(words: string): Heading['about'] {
  if (SOMEONE_ELSE.test(words)) return 'someoneElse';
  if (OTHER_ID.test(words)) return 'otherId';
  const [, long, short] = YEARS.exec(words) ?? [];
  const year = long ?? short;
  if (year) return 2000 + Number(year) === new Date(schoolYearStart()).getUTCFullYear() ? 'this' : 'otherYear';
  if (OTHER_YEAR.test(words)) return 'otherYear';
  return words.search(PUPIL) >= 0 || words.search(CURRENT) >= 0 ? 'this' : undefined;
}

/** What a heading names, once its qualifiers are set apart. */
export function readHeading(heading: string): Heading {
  const spaced = heading.slice(0, 200).replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2');
  // As it is, then as `NomEleve` or `CodeRNE`.
  for (const spelling of new Set([heading.slice(0, 200), spaced])) {
    const [words, plain] = [fold(spelling), plainHeading(spelling)];
    const about = qualifierOf(words);
    const bare = fold(
      [YEARS, CURRENT, OTHER_YEAR, YEAR].reduce((text, qualifier) => text.replace(qualifier, ''), plain),
    );
    if (!bare && words.search(PUPIL) >= 0) return { field: 'fullName', rank: 1, about };
    for (const field of FIELDS) {
      const rank = HEADINGS[field].findIndex((pattern) => pattern.test(plain) || pattern.test(bare));
      if (rank >= 0) return { field, rank, about };
    }
  }
  return { rank: 0, about: qualifierOf(fold(spaced)) };
}

export const fieldOf = (heading: string) => readHeading(heading).field;

export const headsNames = (heading: string) => NAME_FIELDS.some((field) => field === fieldOf(heading));
