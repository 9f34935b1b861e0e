import { fold } from '../../platform/text';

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
    /^((login|identifiant|id|uid|compte) ?(ent|cas|sso)|ent (login|id))$/,
    /^guid$/,
    /^(id|uid|login|identifiant|identifiant de connexion|(nom d )?utilisateur|user ?name)$/,
  ],
  lastName: [
    /^(noms?|last ?name|surname)$/,
    /^(nom (de )?famille|patronyme|nom patronymique|family name)$/,
    /^nom (d usage|usage|usuel)$/,
    /^nom de naissance$/,
  ],
  firstName: [/^(prenom|first ?name|given ?name)$/, /^(prenom ?1|premier prenom|prenom (usuel|d usage)|prenoms)$/],
  fullName: [/^(eleves?|noms? (et )?prenoms?)$/],
  className: [
    /^(classe|division|div|class( ?name)?|(libelle|nom) (de la )?(classe|division))$/,
    /^(classes|divisions)$/,
    /^(classe de rattachement|code (classe|division|structure))$/,
  ],
  uai: [
    /^((code|n|no|numero) ?)?(rne|uai|eple|uaj)( (rne|uai|eple))?( (de l )?etablissement)?$/,
    /^(code|n|no|numero) (d |de l )?etab(lissement)?( (rne|uai))?$/,
  ],
  profile: [/^(profils?|profile)$/, /^(type|categorie|role|type (de compte|de profil|d utilisateur))$/],
};

const SECRET = /mot de passe|\b(mdp|password|passwd|pwd|ddn)\b|activation|^ne e le|^nee? le|^(?!nom).*naiss/;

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
  const plain = plainHeading(heading);
  for (const field of FIELDS) {
    const rank = HEADINGS[field].findIndex((pattern) => pattern.test(plain));
    if (rank >= 0) return { field, rank };
  }
  return undefined;
}

/** Passwords, activation codes and birth data, which have no business leaving the reader. */
export function isSecretHeading(heading: string): boolean {
  return SECRET.test(fold(heading));
}
