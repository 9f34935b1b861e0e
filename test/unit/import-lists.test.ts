import { gunzipSync } from 'node:zlib';
import { xlsx } from '../support/pupil-files';
import { accepted, CLASSIC, codes, preview, pupilsOf, read, UAI } from '../support/pupil-import';

const TWO = ['ROY|Léa|6A', 'GAY|Tom|6A'];
const listOf = (header: string, ...lines: string[]) => [header, ...lines].join('\n');
const around = (line: string) => listOf('Nom;Prénom;Classe', 'ROY;Léa;6A', line, 'GAY;Tom;6A');

test.each([
  ['parents first', listOf('Nom resp.;Prénom resp.;Nom;Prénom;Classe', 'LY;Anne;ROY;Léa;6A', 'GAY;Luc;GAY;Tom;6A')],
  [
    'two header lines',
    listOf('Responsable;;Élève;;', 'Nom;Prénom;Nom;Prénom;Classe', 'LY;Anne;ROY;Léa;6A', 'GAY;Luc;GAY;Tom;6A'),
  ],
  ["last year's class", listOf('Ancienne classe;Nom;Prénom;Division', 'CM2;ROY;Léa;6A', 'CM2;GAY;Tom;6A')],
  ['the school on every line', listOf('Site;Nom;Prénom;Classe', 'Collège Zola;ROY;Léa;6A', 'Collège Zola;GAY;Tom;6A')],
  ['numbering and notes', listOf('Élève;Classe', '1. ROY Léa (PAP);6A', '2) GAY Tom *;6A')],
  ['stars around names', listOf('Nom;Prénom;Classe', '**ROY**;Léa;6A', '*GAY;Tom;6A')],
  ['first names first, with no header', 'Léa;ROY;6A\nTom;GAY;6A'],
  ['a password and a birth date, with no header', 'ROY;Léa;Kd82!aa;04/05/2013;6A\nGAY;Tom;Wm31?zt;05/06/2013;6A'],
])('%s', async (_name, file) => {
  expect(await accepted(file, CLASSIC)).toEqual(TWO);
});

test.each([
  ['Effectif 28', 'TITLE 3'],
  ['Total;28 élèves', 'TITLE 3'],
  ['Collège Jean Moulin', 'TITLE 3'],
  ['Moyenne de la classe;Bien', 'TITLE 3'],
  ['3 comptes créés', 'TITLE 3'],
  ['Places restantes;48', 'TITLE 3'],
  ['Nom;Prénom;Classe', 'TITLE 3'],
  ['Mme LY;Anne;6A', 'NOT_A_PUPIL 3'],
  ['LY;Eva (partie);6A', 'LEFT_SCHOOL 3'],
])('the line %j is skipped and listed', async (line, reason) => {
  const review = await preview(around(line), CLASSIC);
  expect([pupilsOf(review), codes(review.skipped), review.errors]).toEqual([TWO, [reason], []]);
});

test.each(['Page;Soizic', 'SALLE;Tugdual', 'Parent;Léa', 'TOTAL;Hugo'])('%s is a pupil', async (names) => {
  expect(await accepted(around(`${names};6A`), CLASSIC)).toHaveLength(3);
});

test.each(['Total;Filles;14', 'Professeur;ROUX', 'Monsieur;ROUX;6A'])('%s is asked about', async (line) => {
  expect(codes((await preview(around(line), CLASSIC)).errors)).toEqual(['BAD_ROW 3']);
});

test('a class heading gives its class to the pupils below', async () => {
  const file = '6e A\nROY Léa\nGAY Tom\nClasse 6e B (Mme Ly)\nLY Eva';
  expect(await accepted(file, CLASSIC)).toEqual(['ROY|Léa|6e A', 'GAY|Tom|6e A', 'LY|Eva|6e B']);
});

test('a line for each parent is one pupil, and a namesake is another', async () => {
  const lines = ['120045600AB;ROY;Léa;Anne', '120045600AB;ROY;Léa;Luc', '120045601AB;ROY;Léa;Marc'];
  const { list } = await read(listOf('INE;Nom;Prénom;Prénom du parent', ...lines), CLASSIC);
  expect([list.pupils.map(({ line }) => line), codes(list.skipped)]).toEqual([[2, 4], ['REPEATED 3']]);
});

test.each([
  ['classic', 'Nom;Prénom\nLéa;ROY\nTom;GAY', '--column lastName=2 --column firstName=1'],
  ['classic', 'Nom;Prénom;Classe N-1\nROY;Léa;6A', '--column className=3, ou --column className=none'],
  ['ent', 'Identifiant;Nom;Prénom\n120045600AB;ROY;Léa', '--column login=1'],
] as const)('the %s list %j is asked about, with the option that settles it', async (kind, file, option) => {
  expect((await preview(file, { kind })).errors).toMatchObject([{ code: 'UNKNOWN_COLUMNS', option }]);
});

test.each(['Err:502', '#VALEUR!', '06:01'])('%s is neither a class nor a name', async (cell) => {
  for (const line of [`LY;Eva;${cell}`, `${cell};Eva;6A`, `LY;${cell};6A`])
    expect(codes((await preview(around(line), CLASSIC)).errors)).toEqual(['SPREADSHEET_DAMAGE 3']);
});

test('any line can be left out or taken back', async () => {
  const review = await preview(around('LY;Eva (partie);6A'), { ...CLASSIC, lines: { skip: [[2, 2]], keep: [[3, 3]] } });
  expect([pupilsOf(review), codes(review.skipped)]).toEqual([['LY|Eva|6A', 'GAY|Tom|6A'], ['LEFT_OUT 2']]);
});

test.each(['Nom;Prénom;Code;Classe\n', 'Nom;Prénom;MDP;Classe\n', ''])(
  'passwords go nowhere, under %j',
  async (header) => {
    const { packed = new Uint8Array(), ...shown } = await read(
      `${header}ROY;Léa;Kd82!aa;6A\nGAY;Tom;xq7fz9wb;6A`,
      CLASSIC,
    );
    expect(shown.grid?.columns.map(({ isMasked }) => isMasked)).toEqual([false, false, true, false]);
    expect(JSON.stringify(shown) + gunzipSync(packed).toString()).not.toMatch(/Kd82|xq7f/);
  },
);

test('numbered names are no passwords', async () => {
  const file = [1, 2, 3].map((rank) => `p${rank};Dupont500${rank};Prenom${rank};6A;${UAI}`).join('\n');
  expect(await accepted(file)).toContain('p2|Dupont5002|Prenom2|6A');
});

test('in the specified layout, names may look like logins, unless the logins may be among them', async () => {
  const file = (line) => [1, 2, 3].map((rank) => `${line.replaceAll('#', rank)};6A;${UAI}`).join('\n');
  expect(await accepted(file('eleve#;nom#;prenom#'))).toContain('eleve2|nom2|prenom2|6A');
  for (const line of ['#;lea.roy#;Roy', 'u#;lea.roy#;ROY Léa'])
    expect((await preview(file(line))).errors).toMatchObject([{ code: 'UNKNOWN_COLUMNS' }]);
});

test('each sheet named after a class gives it, whatever the order of its columns', async () => {
  const file = xlsx({
    '6A': [
      ['Nom', 'Prénom'],
      ['ROY', 'Léa'],
    ],
    '5e B': [
      ['Prénom', 'Nom'],
      ['Tom', 'GAY'],
    ],
  });
  expect(await accepted(file, CLASSIC)).toEqual(['ROY|Léa|6A', 'GAY|Tom|5e B']);
});

describe('a list of parents', () => {
  const BOTH = 'Login;Nom du parent;Prénom du parent;Nom de l’élève;Prénom de l’élève;Classe';
  const OPAQUE = listOf(BOTH, 'K1234x;LY;Anne;ROY;Léa;6A', 'K5678y;GAY;Luc;GAY;Tom;6A');

  test.each([
    ["logins that come with the parents' names", 'ent', OPAQUE],
    [
      "logins that spell the parents' names",
      'ent',
      listOf('Nom;Prénom;Classe;Prénom responsable;Identifiant', 'ROY;Léa;6A;Anne;anne.ly', 'GAY;Tom;6A;Luc;luc.gay'),
    ],
    ['a column of their children', 'ent', listOf('Login;Nom;Prénom;Enfant(s) rattaché(s)', 'a.ly;LY;Anne;Léa ROY')],
    [
      "their child's class",
      'classic',
      listOf('Titre;Nom;Prénom;Classe de l’enfant', 'Madame;LY;Anne;6A', 'M.;GAY;Luc;6A'),
    ],
  ] as const)('is asked about, by %s', async (_sign, kind, file) => {
    const { errors } = await preview(file, { kind });
    expect(errors).toMatchObject([{ code: 'WRONG_FILE', message: expect.stringContaining('liste de parents') }]);
  });

  test('is read once the teacher has chosen the column', async () => {
    expect(await accepted(OPAQUE, { columns: { login: 0 } })).toEqual(['K1234x|ROY|Léa|6A', 'K5678y|GAY|Tom|6A']);
  });

  test.each([
    ["logins that spell the pupils' names", listOf(BOTH, 'lea.roy;LY;Anne;ROY;Léa;6A', 'tom.gay;GAY;Luc;GAY;Tom;6A')],
    [
      'parents after the pupils',
      listOf('Login;Nom;Prénom;Classe;Nom responsable', 'lea.roy;ROY;Léa;6A;LY', 'tom.gay;GAY;Tom;6A;GAY'),
    ],
    ["a form's heading", listOf('Login;Nom;Prénom;Classe de l’enfant', 'lea.roy;ROY;Léa;6A', 'tom.gay;GAY;Tom;6A')],
  ])('is not a list of pupils with %s', async (_sign, file) => {
    expect(await accepted(file)).toEqual(['lea.roy|ROY|Léa|6A', 'tom.gay|GAY|Tom|6A']);
  });
});
