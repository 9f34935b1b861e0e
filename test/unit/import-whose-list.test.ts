import { FIRST_NAMES, LAST_NAMES } from '../support/real-names';
import { xlsx } from '../support/pupil-files';
import { accepted, codes, preview, read, UAI } from '../support/pupil-import';

const listOf = (...lines: string[]) => lines.join('\n');
const BOTH = 'Identifiant ENT;Nom responsable;Prénom responsable;Nom élève;Prénom élève;Classe';
const withLogins = (first: string, second: string, header = BOTH) =>
  listOf(header, `${first};LEROUX;Odile;LEROUX;Hugo;4C`, `${second};VIDAL;Marc;DENIS;Inès;4B`);
const OPAQUE = withLogins('K1234x', 'K5678y');
const GROWN_UP = 'Nathalie Christophe Sandrine Stéphane Isabelle Laurent Julie David Valérie Anne Karine Olivier'.split(
  ' ',
);
const YOUNG = 'Léa Hugo Inès Nathan Jade Noah Manon Enzo Camille Rayan Lina Tugdual'.split(' ');
const generated = (header: string, names: string[], line: (firstName: string, rank: number) => string) =>
  listOf(header, ...names.map(line));

const findingOn = async (file: string | Buffer, kind: string) => (await read(file, { kind })).list.adultsList;

describe('a list of adults', () => {
  test.each([
    ['first names', withLogins('odile.leroux', 'marc.vidal')],
    ['initials', withLogins('oleroux', 'm.vidal2')],
    ['addresses', withLogins('odile.leroux@example.org', 'vidal.marc@example.org')],
    ['plain headings', withLogins('o.leroux', 'm.vidal', 'Login;Nom;Prénom;Nom de l’enfant;Prénom de l’enfant;Classe')],
    [
      'the last column',
      listOf('Nom;Prénom;Classe;Responsable 1;Login', 'ROY;Léa;6A;ROY Anne;anne.roy', 'GAY;Tom;6A;GAY Luc;luc.gay'),
    ],
    [
      'a file that is otherwise the specified one',
      listOf('login;nom;prénom;classe;RNE;prénom du père', `luc.roy;ROY;Léa;6A;${UAI};Luc`),
    ],
  ])('is certain when the logins spell the parents’ names: %s', async (_how, file) => {
    expect(await findingOn(file, 'ent')).toMatchObject({
      finding: 'Ce fichier est une liste de parents',
      isCertain: true,
    });
  });

  test.each([
    ['logins beside the parents’ names', 'ent', OPAQUE, 'parents'],
    [
      'logins after the parents’ names',
      'ent',
      listOf('Nom élève;Prénom élève;Nom parent;Prénom parent;Login', 'ROY;Léa;ROY;Anne;K12'),
      'parents',
    ],
    [
      'two logins for each child',
      'ent',
      listOf('Login;Nom;Prénom;Classe;Parent', 'K12;ROY;Léa;6A;ROY Anne', 'K34;ROY;Léa;6A;ROY Luc'),
      'parents',
    ],
    [
      'one login for two siblings',
      'ent',
      listOf('Login;Nom;Prénom;Classe;Parent', 'K12;ROY;Léa;6A;ROY Anne', 'K12;ROY;Tom;3A;ROY Anne'),
      'parents',
    ],
    ['a child beside plain names', 'ent', listOf('Login;Nom;Prénom;Enfant', 'K12;ROY;Anne;ROY Léa'), 'parents'],
    ['numbered children', 'classic', listOf('Nom;Prénom;Enfant 1;Enfant 2', 'ROY;Anne;Léa;Tom'), 'parents'],
    ['“Responsable de”', 'classic', listOf('Nom;Prénom;Responsable de', 'ROY;Anne;ROY Léa (6A)'), 'parents'],
    ['no names but parents’', 'ent', listOf('Login;Nom responsable;Prénom responsable', 'K12;ROY;Anne'), 'parents'],
    ['a relationship', 'classic', listOf('Nom;Prénom;Lien', 'ROY;Anne;Mère', 'GAY;Luc;Père'), 'parents'],
    [
      'a role, with no header',
      'ent',
      listOf(`a.roy;ROY;Anne;6A;${UAI};Parent`, `l.gay;GAY;Luc;5B;${UAI};Parent`),
      'parents',
    ],
    ['a title', 'ent', listOf('Liste des parents d’élèves', 'Identifiant ENT;Nom;Prénom', 'K12;ROY;Anne'), 'parents'],
    ['a profession', 'classic', listOf('Nom;Prénom;Profession', 'ROY;Anne;Boulangère'), 'parents'],
    [
      'no names but teachers’',
      'classic',
      listOf('Nom du professeur;Prénom du professeur;Classe', 'ROY;Anne;6A'),
      'professeurs',
    ],
    [
      'a subject',
      'ent',
      listOf('Identifiant;Civilité;Nom;Prénom;Discipline', 'aroy;Mme;ROY;Anne;Anglais'),
      'professeurs',
    ],
    ['a subject and no class', 'ent', listOf('Identifiant;Nom;Prénom;Matière', 'aroy;ROY;Claire;SVT'), 'professeurs'],
    ['their logins', 'ent', listOf('Login;Nom;Prénom', 'parent.lea.roy;ROY;Léa'), 'parents'],
    [
      'first names that only the logins have',
      'ent',
      generated('Login;Nom élève;Prénom élève', GROWN_UP, (name, rank) => `${name}.${rank};ROY;${YOUNG[rank]}`),
      'parents',
    ],
    [
      'subjects for classes',
      'ent',
      ['Anglais', 'SVT', 'EPS'].map((subject, rank) => `K${rank};ROY;Julie;${subject};${UAI}`).join('\n'),
      'professeurs',
    ],
    ['classes taught', 'classic', listOf('Nom;Prénom;Classes enseignées', 'ROY;Léa;6A'), 'professeurs'],
    ['a post', 'classic', listOf('Nom;Prénom;Poste', 'ROY;Léa;Professeur de maths', 'GAY;Tom;CPE'), 'professeurs'],
    [
      'academic addresses',
      'ent',
      listOf('Login;Nom;Prénom;Courriel', 'K1;ROY;Léa;lea.roy@ac-rennes.fr', 'K2;GAY;Tom;tom.gay@ac-rennes.fr'),
      'professeurs',
    ],
    [
      'a sheet’s name',
      'classic',
      xlsx({
        Enseignants: [
          ['Nom', 'Prénom'],
          ['ROY', 'Léa'],
        ],
      }),
      'professeurs',
    ],
    [
      'several levels',
      'ent',
      listOf('Login;Nom;Prénom;Classes', 'K1;ROY;Léa;6A, 4B', 'K2;GAY;Tom;5A|3C'),
      'professeurs',
    ],
    [
      'birth dates, in Pentila’s export',
      'ent',
      listOf(
        'Nom;Prenom;Date de naissance;Sexe;Division;Login',
        'ROY;Léa;04/05/1981;F;;lroy',
        'GAY;Tom;12/11/74;M;;tgay',
      ),
      'parents ou de professeurs',
    ],
    [
      'first names alone, in Kosmos’s export',
      'ent',
      generated('Nom;Prénom;Identifiant ENT', GROWN_UP, (name, rank) => `${LAST_NAMES[rank]};${name};K${rank}`),
      'parents ou de professeurs',
    ],
    [
      'civilities and first names',
      'classic',
      listOf('Civilité;Nom;Prénom', 'Mme;ROY;Sandrine', 'M.;GAY;Christophe'),
      'parents ou de professeurs',
    ],
  ])('is asked about, by %s', async (_sign, kind, file, people) => {
    const { errors, rows } = await preview(file, { kind });
    const message = expect.stringMatching(new RegExp(`^Ce fichier semble être une liste de .*${people}.* : `));
    expect({ errors, rows }).toMatchObject({
      errors: [{ code: 'WRONG_FILE', message, option: '--lists-pupils' }],
      rows: [],
    });
  });

  test('is read once a person has said so, with a warning', async () => {
    const { rows, warnings } = await preview(OPAQUE, { listsPupils: true });
    expect([rows.map(({ login }) => login), codes(warnings)]).toEqual([['K1234x', 'K5678y'], ['WRONG_FILE']]);
  });

  test('choosing the suspect column answers by command, and not on the page, whose grid sends every column', async () => {
    expect(await accepted(OPAQUE, { columns: { login: 0 } })).toHaveLength(2);
    expect(codes((await preview(OPAQUE, { columns: { className: 5 } })).errors)).toEqual(['WRONG_FILE']);
    expect(codes((await preview(OPAQUE, { columns: { login: 0 }, listsPupils: false })).errors)).toEqual([
      'WRONG_FILE',
    ]);
  });

  test.each([
    ['Identifiant;Nom;Prénom;Nom;Prénom\nsandrine.roy;ROY;Sandrine;ROY;Léa', { lastName: 3, firstName: 4 }],
    ['sandrine.roy;ROY;Sandrine;ROY;Léa', { login: 0, lastName: 3, firstName: 4 }],
    ['Identifiant parent;Nom;Prénom\nK12;ROY;Léa', { login: 0 }],
  ])('is not let through by the answer to a question about columns: %j', async (file, columns) => {
    expect(codes((await preview(file, { columns })).errors)).toEqual(['WRONG_FILE']);
  });

  test('that has a profile column says so too', async () => {
    const { errors } = await preview(listOf('Login;Nom;Prénom;Profil', 'K1;ROY;Anne;Parent'));
    expect(errors).toMatchObject([{ code: 'EMPTY_FILE', message: expect.stringContaining('liste de parents') }]);
  });
});

test.each([
  ['logins that spell the pupils’ names', 'ent', withLogins('hugo.leroux', 'i.denis')],
  ['logins that are headed as the pupils’', 'ent', withLogins('K1', 'K2', BOTH.replace('ENT', 'élève'))],
  ['parents’ names, in a classic import', 'classic', OPAQUE],
  [
    'parents after the pupils',
    'ent',
    listOf('Login;Nom élève;Prénom élève;Classe;Nom responsable;Prénom responsable', 'K1;ROY;Léa;6A;ROY;Anne'),
  ],
  [
    'parents before a last column of logins',
    'ent',
    listOf('Nom;Prénom;Classe;Responsable;Login', 'ROY;Léa;6A;ROY Anne;K1'),
  ],
  [
    'a line for each parent',
    'ent',
    listOf('Login;Nom;Prénom;Classe;Parent;Lien', 'K1;ROY;Léa;6A;ROY Anne;Mère', 'K1;ROY;Léa;6A;ROY Luc;Père'),
  ],
  [
    'a parent’s profession, birth date and address',
    'classic',
    listOf(
      'Nom;Prénom;Profession du père;Date de naissance du père;Courriel du père',
      'ROY;Anne;Professeur;04/05/1981;luc.roy@ac-rennes.fr',
      'GAY;Luc;Enseignant;12/11/1974;marc.gay@ac-rennes.fr',
    ),
  ],
  [
    'who the guardian is',
    'classic',
    listOf('Nom;Prénom;Classe;Responsable légal', 'ROY;Léa;6A;Mère', 'GAY;Tom;6A;Père'),
  ],
  [
    'a civility on every line',
    'classic',
    generated('Civilité;Nom;Prénom', YOUNG, (name, rank) => `M.;${LAST_NAMES[rank]};${name}`),
  ],
  [
    'a civility and names of any age',
    'ent',
    listOf('Login;Civilité;Nom;Prénom', 'K1;Mme;ROY;Claire', 'K2;M.;GAY;Paul'),
  ],
  ['marks in a subject', 'classic', listOf('Nom;Prénom;Matière;Note', 'ROY;Léa;SVT;12', 'GAY;Tom;SVT;9')],
  [
    'their teacher',
    'classic',
    listOf('Professeurs : Mme Ly, M. Roux', 'Nom;Prénom;Contact', 'ROY;Léa;ly@ac-rennes.fr', 'GAY;Tom;ly@ac-rennes.fr'),
  ],
  ['a meeting’s title', 'classic', listOf('Parents-professeurs du 3 mai', 'Nom;Prénom', 'ROY;Léa')],
  ['a class of two levels', 'classic', listOf('Nom;Prénom;Classe', 'ROY;Léa;"CM1, CM2"', 'GAY;Tom;"CM1, CM2"')],
  [
    'one date for every unknown birth',
    'classic',
    listOf('Nom;Prénom;Né le', 'ROY;Léa;01/01/1970', 'GAY;Tom;01/01/1970'),
  ],
  ['whom they live with', 'classic', listOf('Nom;Prénom;Vit chez', 'ROY;Léa;Mère', 'GAY;Tom;Père')],
  ['an assistant', 'classic', listOf('Nom;Prénom;Aide', 'ROY;Léa;AESH', 'GAY;Tom;AESH')],
  ['a second last name', 'classic', listOf('Nom élève;Prénom élève;Nom de naissance', 'ROY;Léa;LY', 'GAY;Tom;BLANC')],
  ['an empty column of children', 'ent', listOf('Login;Nom;Prénom;Enfants rattachés', 'K1;ROY;Léa;')],
  [
    'first names of every generation',
    'classic',
    generated('Nom;Prénom', FIRST_NAMES.slice(0, 800), (name, rank) => `${LAST_NAMES[rank]};${name}`),
  ],
])('a list of pupils with %s is not asked about', async (_what, kind, file) => {
  expect(await findingOn(file, kind)).toBeUndefined();
  expect((await read(file, { kind })).list.pupils).not.toHaveLength(0);
});

test.each(['Élève;Classe\nMme ROY Léa;6A\nM. GAY Tom;6A', 'Nom;Prénom;Classe\nMadame ROY;Léa;6A\nMonsieur GAY;Tom;6A'])(
  'a civility before every name is dropped from %j',
  async (file) => {
    expect(await accepted(file, { kind: 'classic' })).toEqual(['ROY|Léa|6A', 'GAY|Tom|6A']);
  },
);
