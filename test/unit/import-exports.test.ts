import { gunzipSync } from 'node:zlib';
import { readFile } from '../../src/import/read-file';
import { xlsx } from '../support/pupil-files';
import { accepted, CLASSIC, codes, OTHER_UAI, preview, pupilsOf, read, UAI } from '../support/pupil-import';

const EDIFICE = `\ufeff${[
  "Id;Identifiant SIECLE;Type;Nom;Prénom;Identifiant;Code d'activation;Classes",
  'u-1;771;Élève;ROY;Léa;lea.roy;s3cret;6A',
  'u-2;772;Élève;GAY;Tom;tom.gay;;5B, ULIS',
  ...['Enseignant', 'Parent', 'Personnel', 'Invité'].map((type) => `${type}-1;;${type};LY;Eva;eva.ly;;6A, 5B`),
]
  .map((line) => `"${line.replaceAll(';', '";"')}"\r\n`)
  .join('')}`;

test('Edifice: the login is Id, adults are counted, and the first class is kept', async () => {
  const review = await preview(EDIFICE);
  expect(pupilsOf(review)).toEqual(['u-1|ROY|Léa|6A', 'u-2|GAY|Tom|5B']);
  expect(codes(review.skipped)).toEqual([4, 5, 6, 7].map((line) => `NOT_A_PUPIL ${line}`));
  expect(codes(review.warnings)).toEqual(['SEVERAL_CLASSES 3']);
});

test.each([
  ['Kosmos', 'Prénom;Identifiant ENT;Nom\nLéa;K01;ROY', ['K01|ROY|Léa|']],
  ['Kosmos with Login', 'Login;Nom;Prénom;Identifiant ENT\nlea.roy;ROY;Léa;K01', ['K01|ROY|Léa|']],
  [
    'iTop',
    `Guid;Nom;Prénom;Profil;Classes;Groupe;Naissance\ng1;ROY;Léa;National_1;${UAI}$1L1;;04/05/2010\ng2;GAY;Tom;Eleve\ng3;LY;Eva;National_3;${OTHER_UAI}$2A`,
    ['g1|ROY|Léa|1L1', 'g2|GAY|Tom|'],
  ],
  [
    'Pentila',
    'Nom;Prenom;Date de naissance;Sexe;Division;Login;\nROY;Léa;04/05/2010;F;cn=3166$2 PMA1,ou=groups,dc=ent;lroy;',
    ['lroy|ROY|Léa|2 PMA1'],
  ],
])('%s', async (_name, file, pupils) => {
  expect(await accepted(file)).toEqual(pupils);
});

test('a class of another school refuses the line', async () => {
  const { errors } = await preview(`Guid;Nom;Prénom;Classes\ng1;ROY;Léa;${OTHER_UAI}$1L1`);
  expect(codes(errors)).toEqual(['WRONG_SCHOOL 2']);
});

test.each([
  ['Profil', 'ELV', 'ENS', 1],
  ['Profil ENT', 'Élève', 'Parent d’élève', 1],
  ['ENTPersonProfils', 'National_ELV', 'National_TUT', 1],
  ['Statut', 'Student', 'Direction', 1],
  ['Statut', 'Scolaire', 'Apprenti', 2],
  ['Type', 'Bac professionnel', 'Bac général', 2],
])('a column %s holding %s and %s leaves %i pupils', async (heading, first, second, count) => {
  expect(await accepted(`Login;Nom;Prénom;${heading}\na;ROY;Léa;${first}\nb;GAY;Tom;${second}`)).toHaveLength(count);
});

test('Pronote, pasted, for one class', async () => {
  const file = 'Élèves\tNé(e) le\tClasse de rattachement\nLE GALL Marie Lou\t04/05/2013\t\nROY Léa\t\t';
  expect(await accepted(file, { ...CLASSIC, className: '6A' })).toEqual(['LE GALL|Marie Lou|6A', 'ROY|Léa|6A']);
});

test('ONDE', async () => {
  const file =
    " Nom élève ;Nom d'usage élève;Prénom  élève;Niveau;Libellé classe ;Identifiant classe\nROY;;Léa;CM2;CM2 B;81";
  expect(await accepted(Buffer.from(file, 'latin1'), CLASSIC)).toEqual(['ROY|Léa|CM2 B']);
});

test.each([
  ['Nom;Prénom;Login\nROY;Léa;lroy', false],
  [`Nom;Prénom;Login;École\nROY;Léa;lroy;${UAI}`, true],
  [`Nom;Prénom;Login;Établissement d’origine\nROY;Léa;lroy;${OTHER_UAI}`, false],
])('whether %j names its school', async (file, namesSchool) => {
  expect((await read(file)).list).toMatchObject({ namesSchool, otherSchoolLines: [] });
});

describe('passwords and birth dates never leave the reader', () => {
  const under = (heading: string, value: string) => `Login;Nom;Prénom;${heading}\nlroy;ROY;Léa;${value}`;

  test.each<[string, string | Buffer]>([
    ['Edifice', EDIFICE],
    ...['Mot de passe', 'MotDePasse', 'MDP', 'Password', 'Code secret', 'Lieu de naissance'].map(
      (heading): [string, string] => [heading, under(heading, 's3cret')],
    ),
    ['Né(e) le', under('Né(e) le', '04/05/2013')],
    ['an unknown heading', under('Date', '04/05/2013')],
    ['no header', 'lroy;ROY;Léa;6A;04/05/2013'],
    ['a row taken for a title', `lroy;s3cret\n${under('MDP', '')}`],
    [
      'a workbook',
      xlsx({
        Liste: [
          ['Login', 'Nom', 'Prénom', 'Naissance'],
          ['lroy', 'ROY', 'Léa', [41398, 'date']],
        ],
      }),
    ],
  ])('%s', async (_name, file) => {
    const { packed = Buffer.alloc(0), ...shown } = await read(file);
    const kept = gunzipSync(packed).toString() + JSON.stringify(shown);
    expect(kept).toContain('Léa');
    expect(kept).not.toMatch(/s3cret|2013/);
  });

  test('even when chosen as the login', async () => {
    expect(codes((await preview(EDIFICE, { columns: { login: 6 } })).errors)).toEqual(['UNKNOWN_COLUMNS']);
  });
});

test('what was kept can be read again with another login column', async () => {
  const { packed = Buffer.alloc(0) } = await read(EDIFICE);
  const { list } = await readFile({ input: { packed }, options: { kind: 'ent', uai: UAI, columns: { login: 5 } } });
  expect(list.pupils.map(({ login }) => login)).toEqual(['lea.roy', 'tom.gay']);
});

describe('a known layout is read by its declaration', () => {
  const FIRST_NAME_LIKE = ['THOMAS', 'SIMON', 'LUCAS', 'DAVID', 'ADAM', 'MARIE'];
  const rows = (line: (name: string, rank: number) => string) => FIRST_NAME_LIKE.map(line).join('\n');

  test.each([
    ['the specified file', rows((name, rank) => `u${rank};${name};Soizic;6A;${UAI}`)],
    [
      'the same, with a header',
      `Login;Nom;Prénom;Classe;RNE\n${rows((name, rank) => `u${rank};${name};Soizic;6A;${UAI}`)}`,
    ],
    [
      'Edifice, with ids that look like row numbers',
      `Id;Type;Nom;Prénom;Identifiant\n${rows((name, rank) => `${rank + 1};Élève;${name};Soizic;s${rank}`)}`,
    ],
    [
      'iTop, with classes named after people',
      `Guid;Nom;Prénom;Profil;Classes\n${rows((name, rank) => `u${rank};${name};Soizic;Eleve;CURIE Marie`)}`,
    ],
  ])('%s', async (_layout, file) => {
    const { pupils, errors } = (await read(file)).list;
    expect([errors, pupils.map(({ lastName }) => lastName)]).toEqual([[], FIRST_NAME_LIKE]);
  });

  test('with a column that was added under its usual heading', async () => {
    const file = `Id;Type;Nom;Prénom;Identifiant;Classe(s);UAI;Groupes\nu1;Élève;ROY;Léa;lroy;6A;${UAI};LATIN`;
    expect((await read(file)).list).toMatchObject({
      namesSchool: true,
      pupils: [{ login: 'u1', className: '6A', groups: ['LATIN'] }],
    });
  });

  test('except for the login that the school is known to use', async () => {
    expect(await accepted(EDIFICE, { knownLogins: ['lea.roy'] })).toContain('lea.roy|ROY|Léa|6A');
  });

  test.each([
    ['swapped names', `Login;Nom;Prénom;Classe;RNE\nu1;Léa;ROY;6A;${UAI}`],
    ['swapped names, with no header', `u1;Léa;ROY;6A;${UAI}`],
    ['INEs for logins', `Login;Nom;Prénom;Classe;RNE\n120045600AB;ROY;Léa;6A;${UAI}`],
  ])('a typed file with %s is not the specified one, and is asked about', async (_fault, file) => {
    expect(codes((await preview(file)).errors)).toEqual(['UNKNOWN_COLUMNS']);
  });

  test('a profile under an unknown heading still keeps adults out', async () => {
    const file = `Login;Nom;Prénom;Classe;RNE;Nature\nu1;ROY;Léa;6A;${UAI};Élève\nu2;ROY;Anne;6A;${UAI};Parent`;
    expect(await accepted(file)).toEqual(['u1|ROY|Léa|6A']);
  });
});
