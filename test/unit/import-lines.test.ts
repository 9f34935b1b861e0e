import { readFileSync } from 'node:fs';
import iconv from 'iconv-lite';
import { LINE_RULES } from '../../src/import/rows/line-rules';
import { siecle, xlsx } from '../support/pupil-files';
import { accepted, CLASSIC, codes, OTHER_UAI, read, UAI, type Setting } from '../support/pupil-import';

const listOf = async (file: string | Buffer, setting?: Setting) => (await read(file, setting)).list;
const specified = (names: string) => `u1;PETIT;Ana;6A;${UAI}\nu2;${names};6A;${UAI}`;
const inOneCell = (name: string) => `Élève;Classe\nGRAND Ben;6A\n${name};6A\nROY Lou;6A`;

test('the manual gives the line rules in their order', () => {
  const rows = readFileSync('docs/imports.md', 'utf8').matchAll(
    /^\| ([^|]+) \|[^|]+\| (strong|weak|fault) \| `(\w+)` \|$/gm,
  );
  expect([...rows].map((row) => row.slice(1))).toEqual(
    LINE_RULES.map(({ name, strength, code }) => [name, strength, code]),
  );
});

describe('names', () => {
  test.each(['<b>Le Goff</b>&nbsp;', 'Ren&#233;'])('%s stays the text that it is', async (name) => {
    const { pupils } = await listOf(`Identifiant ENT;Nom;Prénom;Classe\nu1;PETIT;Ana;6A\nu2;"${name}";Zoé;6A`);
    expect(pupils[1].lastName).toBe(name);
  });

  test.each(['M BAYE;Awa', 'MARTIN - DURAND;Jean - Pierre', 'ROY (LY);Léa *', 'Mme LY;Eva', 'TOTAL;Tugdual'])(
    '%s is as written in the specified file',
    async (names) => {
      const { pupils, warnings } = await listOf(specified(names));
      expect([`${pupils[1]?.lastName};${pupils[1]?.firstName}`, warnings]).toEqual([names, []]);
    },
  );

  test.each([
    'Id;Type;Nom;Prénom;Identifiant\nu1;Élève;#;Awa;awa',
    'Guid;Nom;Prénom;Profil;Classes\nu1;#;Awa;National_1',
    'Nom;Prenom;Date de naissance;Sexe;Division;Login\n#;Awa;;F;6A;u1',
  ])('and in the export %j', async (file) => {
    expect((await listOf(file.replace('#', 'ROY (LY)'))).pupils).toMatchObject([{ login: 'u1', lastName: 'ROY (LY)' }]);
  });

  test('a note is asked about where a teacher may have typed the headings of an export', async () => {
    const { errors } = await listOf('Identifiant ENT;Nom;Prénom\nu1;ROY;Léa (PAP)');
    expect(errors).toMatchObject([{ line: 2, cells: { lastName: 'ROY', firstName: 'Léa' } }]);
  });

  test.each([
    ['PETIT - Ana', 'PETIT|Ana'],
    ['Ana - PETIT', 'PETIT|Ana'],
    ['MARTIN - DURAND Ana', 'MARTIN - DURAND|Ana'],
    ['PETIT Jean - Pierre', 'PETIT|Jean - Pierre'],
    ['M BAYE Awa', 'M BAYE|Awa'],
    ['COEFFIC Tugdual', 'COEFFIC|Tugdual'],
    ['TERMINI Tugdual', 'TERMINI|Tugdual'],
    ['CAP Léa', 'CAP|Léa'],
    ['ROY Eva - Arrivée le 3/11', 'ROY|Eva'],
    ['ECOLE Soizic', 'ECOLE|Soizic'],
  ])('the cell %s is split', async (cell, names) => {
    expect(await accepted(inOneCell(cell), CLASSIC)).toContain(`${names}|6A`);
  });

  test.each([
    ['LE FLOC H Erwan', 'AMBIGUOUS_NAME', 'LE FLOC H', 'Erwan'],
    ['Awa M BAYE', 'AMBIGUOUS_NAME', 'M BAYE', 'Awa'],
    ['Petit Marie Lou', 'AMBIGUOUS_NAME', 'Petit', 'Marie Lou'],
    ['Monsieur Léa', 'BAD_ROW', 'Monsieur', 'Léa'],
    ['Voyage Londres', 'BAD_ROW', 'Voyage', 'Londres'],
    ['SUKARNO', 'MISSING_VALUE', 'SUKARNO', ''],
  ])(
    'the cell %s is asked about with a proposal, and the other lines are read',
    async (cell, code, lastName, firstName) => {
      const cells = { lastName, firstName, className: '6A' };
      const { errors, pupils } = await listOf(inOneCell(cell), CLASSIC);
      expect(errors).toMatchObject([
        { line: 3, code, cells, option: expect.stringContaining('--name "3=NOM;Prénom"') },
      ]);
      expect(pupils).toHaveLength(2);
      expect(await accepted(inOneCell(cell), { ...CLASSIC, corrections: { 3: cells } })).toContain(
        `${lastName}|${firstName}|6A`,
      );
    },
  );

  test.each(['latin1', 'windows-1252'])('accents garbled twice through %s are mended', async (encoding) => {
    const garbled = (text: string) => iconv.decode(Buffer.from(text), encoding);
    const file = garbled(garbled(specified('N’DIAYE-LECŒUR;Éloïse Ève')));
    expect(await accepted(file)).toContain('u2|N’DIAYE-LECŒUR|Éloïse Ève|6A');
  });

  test('what is dropped from a name is reported, in the same words for the same change', async () => {
    const { warnings } = await listOf('Élève\n1. ROY Léa (PAP)\n2. GAY Tom\nLY Eva (PAP)\nLY Ana', CLASSIC);
    expect(codes(warnings)).toEqual(['ALTERED 2', 'ALTERED 2', 'ALTERED 3', 'ALTERED 4']);
    expect(new Set(warnings.map(({ message }) => message)).size).toBe(2);
  });
});

describe('corrections', () => {
  test.each(['3,00E+01', '06/01/2019', 'a'.repeat(151)])('the class %s can be corrected', async (className) => {
    const file = `${specified('GAY;Tom')}\nu3;ROY;Léa;${className};${UAI}`;
    expect((await listOf(file)).errors).toMatchObject([
      { cells: { lastName: 'ROY' }, option: '--line-class "3=6e A"' },
    ]);
    expect(await accepted(file, { corrections: { 3: { className: ' 3E1 ' } } })).toContain('u3|ROY|Léa|3E1');
  });

  test.each(['3,00E+01', '30', '03-janv'])(
    'the damaged class %s is corrected on all its lines at once',
    async (className) => {
      const file = `u1;ROY;Léa;${className};${UAI}\nu2;GAY;Tom;6A;${UAI}\nu3;LY;Eva;${className};${UAI}`;
      const pupils = await accepted(file, { corrections: { 1: { className: '3E1' } } });
      expect(pupils).toEqual(['u1|ROY|Léa|3E1', 'u2|GAY|Tom|6A', 'u3|LY|Eva|3E1']);
    },
  );

  test.each(['#VALEUR!', '6A'])('the class %s is corrected on one line only', async (className) => {
    const file = `u1;ROY;Léa;${className};${UAI}\nu2;LY;Eva;${className};${UAI}`;
    const { pupils } = await listOf(file, { corrections: { 1: { className: '3E1' } } });
    expect(pupils.filter((pupil) => pupil.className === '3E1')).toMatchObject([{ login: 'u1' }]);
  });

  test('each pupil of a SIECLE export that has no line breaks can be skipped alone', async () => {
    const pupil = (id: string) => ({ id, fields: { NOM: `ROY${id}`, PRENOM: 'Eva' }, structures: ['D:6A'] });
    const file = siecle([pupil('A'), pupil('B')]).replaceAll('\n', '');
    expect(await accepted(file, { ...CLASSIC, lines: { skip: [[1, 1]] } })).toEqual(['ROYB|Eva|6A']);
  });

  test('a corrected line is a pupil, and is still checked', async () => {
    const file = inOneCell('Mme LY Eva');
    expect(await accepted(file, { ...CLASSIC, corrections: { 3: { lastName: 'LY', firstName: 'Eva' } } })).toHaveLength(
      3,
    );
    const { errors } = await listOf(file, { ...CLASSIC, corrections: { 3: { lastName: 'a'.repeat(256) } } });
    expect(codes(errors)).toEqual(['TOO_LONG 3']);
  });

  test('a missing login is not for a correction to settle', async () => {
    expect((await listOf(`${specified('GAY;Tom')}\n;ROY;Léa;6A;${UAI}`)).errors[0]?.cells).toBeUndefined();
  });

  test('in SIECLE', async () => {
    const file = siecle([{ id: '1', fields: { NOM: 'ROY', PRENOM: 'Léa' }, structures: [] }]);
    const corrections = { 3: { firstName: '', className: '5B' } };
    expect(await accepted(file, { ...CLASSIC, corrections })).toEqual(['ROY||5B']);
  });
});

describe('a skipped line still names its pupil', () => {
  test('unless it says that they have left', async () => {
    const file = 'Login;Nom;Prénom;Profil\na;ROY;Léa;Élève\nb;GAY;Tom;Parent\nc;LY;Eva (partie);Élève\nd;LY;Ana;Élève';
    const { skippedPupils } = await listOf(file, { lines: { skip: [[2, 2]] } });
    expect(skippedPupils).toMatchObject([{ line: 2, login: 'a', lastName: 'ROY', firstName: 'Léa' }, { login: 'b' }]);
  });

  test('in the school’s own export', async () => {
    const { skippedPupils } = await listOf('login ENT;nom;prénom;identifiant Labomep\n;ROY;Léa;lroy\nb;GAY;Tom');
    expect(skippedPupils).toMatchObject([{ labomepLogin: 'lroy' }]);
  });

  test('on another sheet', async () => {
    const sheet = (name: string) => [
      ['Nom', 'Prénom'],
      [name, 'Léa'],
    ];
    const { skippedPupils } = await listOf(xlsx({ Un: sheet('ROY'), Deux: sheet('GAY') }), {
      ...CLASSIC,
      lines: { keep: [[2, 2]] },
    });
    expect(skippedPupils).toMatchObject([{ lastName: 'GAY' }]);
  });

  test('in SIECLE', async () => {
    const pupil = (id: string, structures: string[]) => ({ id, fields: { NOM: 'ROY', PRENOM: 'Léa' }, structures });
    const { skippedPupils } = await listOf(siecle([pupil('1', ['D:6A']), pupil('2', [])]), {
      ...CLASSIC,
      lines: { skip: [[3, 3]] },
    });
    expect(skippedPupils).toMatchObject([{ siecleId: '1' }]);
  });
});

describe('the school’s known logins', () => {
  const knownLogins = ['lea.roy'];

  test('settle between two columns, unless a person has chosen', async () => {
    const file = 'Id;Login;Nom;Prénom\nu1;Lea.Roy;ROY;Léa';
    const { pupils, warnings } = await listOf(file, { knownLogins });
    expect([pupils[0]?.login, codes(warnings)]).toEqual(['Lea.Roy', ['ASSUMED']]);
    expect(await accepted(file, { knownLogins, columns: { login: 0 } })).toEqual(['u1|ROY|Léa|']);
  });

  test('propose a column that is headed otherwise', async () => {
    const { errors } = await listOf('Ville;Nom;Prénom;Alias\nBrest;ROY;Léa;lea.roy', { knownLogins });
    expect(errors).toMatchObject([{ code: 'UNKNOWN_COLUMNS', option: '--column login=4' }]);
  });
});

describe('groups', () => {
  const withGroups = (cell: string) => `Login;Nom;Prénom;Classe;Groupes\na;ROY;Léa;1A;"${cell}"`;
  const many = (length: number) => Array.from({ length }, (_, rank) => `G${rank}`);

  test.each([
    [withGroups('1MATHS2, 1NSI|1NSI'), '1A', ['1MATHS2', '1NSI']],
    [withGroups(`${UAI}$LATIN,${OTHER_UAI}$GREC;cn=3166$LV2,ou=groups,dc=ent`), '1A', ['LATIN', 'LV2']],
    [withGroups(''), '1A', []],
    [withGroups(many(50).join()), '1A', many(50)],
    ['Login;Nom;Prénom;Classe\na;ROY;Léa;1A', '1A', undefined],
    ['Login;Nom;Prénom;Groupe\na;ROY;Léa;1A', '1A', undefined],
    ['Guid;Nom;Prénom;Profil;Classes;Groupe\na;ROY;Léa;Eleve;1A;1NSI', '1A', ['1NSI']],
  ])('in %j', async (file, className, groups) => {
    expect((await listOf(file)).pupils.map((pupil) => [pupil.className, pupil.groups])).toEqual([[className, groups]]);
  });

  test.each([many(51).join(), 'a'.repeat(151)])('too many, or too long (%#)', async (cell) => {
    expect(codes((await listOf(withGroups(cell))).errors)).toEqual(['TOO_LONG 2']);
  });

  test('in SIECLE', async () => {
    const groupsOf = async (...all: string[][]) => {
      const file = siecle(
        all.map((structures, id) => ({ id: `${id}`, fields: { NOM: 'ROY', PRENOM: 'Léa' }, structures })),
      );
      return (await listOf(file, CLASSIC)).pupils.map(({ groups }) => groups);
    };
    expect(await groupsOf(['G:LATIN', 'D:6A', 'G:EPS'], ['D:6A'])).toEqual([['LATIN', 'EPS'], []]);
    expect(await groupsOf(['D:6A'])).toEqual([undefined]);
  });
});
