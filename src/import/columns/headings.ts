import { fold } from '../../basics';

export const FIELDS = ['login', 'lastName', 'firstName', 'fullName', 'className', 'uai', 'profile'] as const;
export type Field = (typeof FIELDS)[number];

export const FIELD_LABELS: Record<Field, string> = {
  login: 'Identifiant ENT',
  lastName: 'Nom',
  firstName: 'Prénom',
  fullName: 'NOM Prénom',
  className: 'Classe',
  uai: 'Code RNE',
  profile: 'Profil',
};

/** The usual headings of each field, as `plainHeading` leaves them. An earlier pattern wins over a later one. */
const HEADINGS: Record<Field, RegExp[]> = {
  login: [
    /^((login|identifiant|id|uid|compte)( de connexion)? ?(de l |a l )?(ent|cas|sso)|ent (login|id))$/,
    /^guid$/,
    /^(id|uid|login|identifiant|identifiant (de connexion|utilisateur)|(nom d )?utilisateur|user ?name)$/,
  ],
  lastName: [
    /^(noms?|last ?name|surname)$/,
    /^(nom (de )?famille|patronyme|nom patronymique|family name)$/,
    /^nom (d usage|usage|usuel)$/,
    /^(nom de naissance|name)$/,
  ],
  // The é of a heading is the first thing that a wrong encoding destroys.
  firstName: [/^(pr[e ]?nom|first ?name|given ?name)$/, /^(prenom ?1|premier prenom|prenom (usuel|d usage)|prenoms)$/],
  fullName: [/^(eleves?|noms? (et )?prenoms?|prenoms? (et )?noms?|nom complet|identite)$/],
  className: [
    /^(classe|division|div|class( ?name)?|(libelle|nom) (de la )?(classe|division))$/,
    /^(classes|divisions)$/,
    /^(classe de rattachement|classe (actuelle|principale|division|groupe)|code (de la )?(classe|division|structure))$/,
  ],
  uai: [
    /^((code|n|no|numero) ?)?(rne|uai|eple|uaj)( (rne|uai|eple))?( (de l )?etablissement)?$/,
    /^(code|n|no|numero) (d |de l )?etab(lissement)?( (rne|uai))?$/,
  ],
  profile: [
    /^(ent ?person )?profile?s?( ent| utilisateur)?$/,
    /^(type|categories?|role|statut|fonction|qualite|type (de |d )?(compte|profil|personne|utilisateur))$/,
  ],
};

/** "1. Prénom de l’élève (obligatoire)*" gives "prenom". */
export function plainHeading(heading: string): string {
  const plain = fold(
    heading
      .slice(0, 200)
      .replaceAll('(s)', 's')
      .replace(/(?<=\S) ?\((?!ent\))[^)]{2,}\)/gi, ''),
  );
  return plain.replace(/^\d /, '').replace(/ (de l |d |des )?eleves?$/, '');
}

/** The field that a heading names, and how surely: rank 0 is the surest. */
export function fieldOf(heading: string): { field: Field; rank: number } | undefined {
  // As it is, then as `NomEleve` or `CodeRNE`.
  for (const spelling of new Set([heading, heading.replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2')])) {
    const plain = plainHeading(spelling);
    for (const field of FIELDS) {
      const rank = HEADINGS[field].findIndex((pattern) => pattern.test(plain));
      if (rank >= 0) return { field, rank };
    }
  }
  return undefined;
}
