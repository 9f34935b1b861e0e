const OWNERS = ['user', 'utilisateur', 'account', 'compte', 'teacher', 'prof', 'professeur', 'enseignant'];

/** Each heading alone, then as in `user_id`, `id_prof` and "id du compte". */
function owned(list: string): string[] {
  const headings = list.split(', ');
  const qualified = headings.flatMap((heading) =>
    OWNERS.flatMap((owner) => [`${owner} ${heading}`, ...['', 'du', 'de l'].map((of) => `${heading} ${of} ${owner}`)]),
  );
  return [...headings, ...qualified];
}

const SCHOOL_CODES = ['uai', 'uais', 'rne', 'rnes'].flatMap((code) => [
  code,
  ...['code', 'codes', 'numero', 'num', 'no', 'n', 'liste', 'school', 'etablissement'].map((word) => `${word} ${code}`),
  ...['code', 'etab', 'etablissement', 'etablissements'].map((word) => `${code} ${word}`),
]);

/** Case, accents and separators do not count. */
export const TEACHER_HEADINGS = {
  id: [...owned('id'), 'id sesamath', 'sesamath id'],
  login: [
    ...owned('login, identifiant, pseudo'),
    'username',
    "nom d'utilisateur",
    'nom utilisateur',
    'identifiant de connexion',
    'nom de connexion',
  ],
  email: owned(
    'email, mail, courriel, mel, adresse mail, adresse email, adresse courriel, adresse mel, adresse electronique, ' +
      'adresse de messagerie, adresse de courriel, email address, mail address',
  ),
  // "Nom utilisateur" is a login.
  lastName: owned("nom, last_name, nom de famille, nom famille, nom d'usage, nom usage, surname, family name").filter(
    (heading) => !/^nom .*(user|utilisateur|compte|account)$/.test(heading),
  ),
  firstName: owned('prenom, first_name, prenoms, given name, forename'),
  hash: owned(
    'password_hash, hash, password, mot de passe, mot passe, mdp, pass, passwd, pwd, hashed password, hash password, ' +
      'encrypted password, password digest, pass hash, pwd hash, mdp hash, hash mdp, mdp hache, mot de passe hash, ' +
      'mot de passe hache, mot de passe chiffre, hash mot de passe, hash du mot de passe',
  ),
  uais: [...SCHOOL_CODES, 'uai rne', 'rne uai', 'code etablissement', 'code etab'],
};

/** Version 1.0.0 read only these, in this order of preference: its files keep their meaning. */
export const PREVAILING_HEADINGS = [
  'id',
  ...['login', 'identifiant'],
  ...['email', 'mail', 'courriel'],
  ...['nom', 'lastName', 'last_name'],
  ...['prenom', 'firstName', 'first_name'],
  ...['password_hash', 'passwordHash', 'hash', 'password', 'mot_de_passe'],
  ...['uai', 'uais', 'rne'],
];
