/** The made-up schools and people of the demo. */
export const ENT_SCHOOL = { uai: '0350028R', name: 'Collège des Essais', town: 'Rennes' };
export const CLASSIC_SCHOOL = { uai: '0750654D', name: 'Collège du Brouillon', town: 'Paris' };
export const OPEN_SCHOOL = { uai: '0290008B', name: 'Lycée des Portes-Ouvertes', town: 'Brest' };
export const ORIGIN = 'demo';
export const GAR_ORIGIN = 'gar';
export const OPENID_ORIGIN = 'openid';
export const APPLICATION = 'labomep';
const PASSWORD = 'demo-labomep';

export interface DemoPerson {
  login: string;
  story: { fr: string; en: string };
  /** Unless it is `ORIGIN`. */
  origin?: string;
  attributes: Record<string, string | string[]>;
}

export const nameOf = ({ attributes: { prenom, nom } }: DemoPerson) =>
  prenom ? [prenom, nom].join(' ') : 'Élève sans nom';

/** The tour's teacher, whose account is linked already. */
export const LINKED_TEACHER = { login: 'anne.riou', lastName: 'Riou', firstName: 'Anne' };

export const PEOPLE: DemoPerson[] = [
  {
    login: 'zoe.legoff',
    story: {
      fr: 'Élève déjà importée : elle entre directement.',
      en: 'A pupil who was imported: she goes straight in.',
    },
    attributes: { profile: 'National_1', nom: 'Le Goff', prenom: 'Zoé', structures: ENT_SCHOOL.uai, classes: '6e A' },
  },
  {
    login: 'noah.morvan',
    story: {
      fr: 'Élève pas encore importé : il attend qu’un professeur l’ajoute.',
      en: 'A pupil who was not imported: he waits for a teacher to add him.',
    },
    attributes: { profile: 'National_1', nom: 'Morvan', prenom: 'Noah', structures: ENT_SCHOOL.uai, classes: '5e B' },
  },
  {
    login: 'lou.kerbrat',
    story: {
      fr: `Élève du ${OPEN_SCHOOL.name}, qui a activé l’admission automatique : son compte se crée à son arrivée.`,
      en: 'A pupil of a school that admits automatically: her account is made as she arrives.',
    },
    attributes: {
      profile: 'National_1',
      nom: 'Kerbrat',
      prenom: 'Lou',
      structures: OPEN_SCHOOL.uai,
      classes: '2nde 4',
      ENTEleveGroupes: ['2LATIN', '2MATHS-G1'],
    },
  },
  {
    login: 'gar.pupil',
    story: {
      fr: 'Il vient par le GAR, qui ne donne pas son nom, d’un collège que personne n’a inscrit : son compte se crée quand même.',
      en: 'He comes by GAR, the national gateway, which sends no name, from a school that nobody added: he gets an account all the same.',
    },
    origin: GAR_ORIGIN,
    attributes: {
      IDO: 'c0ffee42'.repeat(16),
      PRO: 'National_elv',
      UAI: '0560001X',
      DIV: '3A##3e A',
      GRO: '3LAT##3e latin',
    },
  },
  {
    login: 'mael.tanguy',
    story: {
      fr: 'Élève dont l’ENT parle OpenID Connect, et non CAS : pour lui, rien ne change.',
      en: 'A pupil whose portal speaks OpenID Connect, and not CAS: nothing changes for him.',
    },
    origin: OPENID_ORIGIN,
    attributes: { type: 'ELEVE', nom: 'Tanguy', prenom: 'Maël', uai: ['0220018A'], classId: '4e B' },
  },
  {
    login: LINKED_TEACHER.login,
    story: {
      fr: 'Professeure dont le compte est déjà relié : elle entre directement.',
      en: 'A teacher whose account is linked already: she goes straight in.',
    },
    attributes: {
      profile: 'National_3',
      nom: LINKED_TEACHER.lastName,
      prenom: LINKED_TEACHER.firstName,
      structures: ENT_SCHOOL.uai,
      classes: ['6e A', '6e B', '5e B', '4e C'],
    },
  },
  {
    login: 'claire.martin',
    story: {
      fr: `Professeure qui a déjà un compte Sésamath à relier (identifiant cmartin, mot de passe ${PASSWORD}).`,
      en: `A teacher with a Sésamath account to link (login cmartin, password ${PASSWORD}).`,
    },
    attributes: {
      profile: 'National_3',
      nom: 'Martin',
      prenom: 'Claire',
      structures: ENT_SCHOOL.uai,
      classes: ['6e A', '5e B'],
    },
  },
  {
    login: 'karim.benali',
    story: {
      fr: `Professeur sans compte : il s’inscrit, valide son adresse dans la boîte mail, puis fait passer le ${CLASSIC_SCHOOL.name} à l’ENT.`,
      en: 'A teacher with no account: he signs up, validates his address in the inbox, then switches his school to the portal.',
    },
    attributes: {
      profile: 'National_3',
      nom: 'Benali',
      prenom: 'Karim',
      structures: CLASSIC_SCHOOL.uai,
      email: 'karim.benali@ac-paris.fr',
    },
  },
  {
    login: 'ines.ndiaye',
    story: {
      fr: `Élève du ${CLASSIC_SCHOOL.name} : elle entre une fois son collège passé à l’ENT.`,
      en: 'A pupil of Karim’s school: she gets in once it has switched to the portal.',
    },
    attributes: {
      profile: 'National_1',
      nom: 'N’Diaye',
      prenom: 'Inès',
      structures: CLASSIC_SCHOOL.uai,
      classes: '4e C',
    },
  },
  {
    login: 'paul.legoff',
    story: { fr: 'Parent : Labomep ne lui est pas ouvert.', en: 'A parent: Labomep is closed to him.' },
    attributes: { profile: 'National_2', nom: 'Le Goff', prenom: 'Paul', structures: ENT_SCHOOL.uai },
  },
];
