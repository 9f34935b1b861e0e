import { enrolled } from '../support/model';
import { siecle } from '../support/pupil-files';
import { CLASSIC, codes, preview, UAI, type Setting } from '../support/pupil-import';

const listOf = (...lines: string[]) => lines.join('\n');
const groupsIn = ({ rows }) => rows.map(({ firstName, groups }) => `${firstName}: ${groups?.join(' ')}`);

async function groupsAfter(file: string, setting?: Setting) {
  const review = await preview(file, setting);
  expect(review.errors).toEqual([]);
  return groupsIn(review);
}

describe('a line for each group', () => {
  test.each([
    [
      'a login',
      {},
      listOf('Login;Nom;Prénom;Classe;Groupe', 'a;ROY;Léa;2A;SNT', 'b;GAY;Tom;2A;SNT', 'A;ROY;Léa;2A;ALL'),
    ],
    [
      'an INE',
      CLASSIC,
      listOf(
        'INE;Nom;Prénom;Classe;Groupe',
        '120045600AB;ROY;Léa;2A;SNT',
        '120045601AB;GAY;Tom;2A;SNT',
        '120045600AB;ROY;Léa;2A;ALL',
      ),
    ],
  ])('is one pupil, by %s', async (_key, setting, file) => {
    expect(await groupsAfter(file, setting)).toEqual(['Léa: ALL SNT', 'Tom: SNT']);
  });

  const ONE_REPEATED = listOf('Nom;Prénom;Classe;Groupe', 'ROY;Léa;2A;SNT', 'ROY;Léa;2A;ALL', 'GAY;Tom;2A;SNT');
  const TWO_REPEATED = listOf(ONE_REPEATED, 'GAY;Tom;2A;ESP');

  test('is one pupil, with no id, if the list is made that way', async () => {
    const review = await preview(TWO_REPEATED, CLASSIC);
    expect([groupsIn(review), codes(review.warnings)]).toEqual([['Léa: ALL SNT', 'Tom: ESP SNT'], ['ASSUMED']]);
  });

  test('may be a namesake otherwise, and either answer keeps its group', async () => {
    expect(codes((await preview(ONE_REPEATED, CLASSIC)).errors)).toEqual(['NAMESAKE 3']);
    expect(await groupsAfter(ONE_REPEATED, { ...CLASSIC, answers: { 3: 'skip' } })).toEqual([
      'Léa: ALL SNT',
      'Tom: SNT',
    ]);
    expect(await groupsAfter(ONE_REPEATED, { ...CLASSIC, answers: { 3: 'new' } })).toEqual([
      'Léa: SNT',
      'Léa: ALL',
      'Tom: SNT',
    ]);
  });

  test('a name that is twice in one group is still asked about', async () => {
    const { errors } = await preview(listOf(TWO_REPEATED, 'LY;Eva;2A;SNT', 'LY;Eva;2A;SNT'), CLASSIC);
    expect(codes(errors)).toEqual(['NAMESAKE 7']);
  });

  test('cannot give a pupil more than 50', async () => {
    const lines = Array.from({ length: 51 }, (_, rank) => `a;ROY;Léa;2A;G${rank}`);
    expect(codes((await preview(listOf('Login;Nom;Prénom;Classe;Groupe', ...lines))).errors)).toEqual(['TOO_LONG 2']);
  });
});

describe('a column for each group', () => {
  test.each([
    'Groupe 1;Groupe 2',
    'groupe1;GROUPE2',
    'Groupe n°1;Groupe n° 2',
    'Gr. 1;Gr. 2',
    'Groupe;Groupe',
    'Groupes;Groupe 2',
  ])('is read under %s', async (headings) => {
    const file = listOf(
      `Login;Nom;Prénom;Classe;RNE;${headings}`,
      `a;ROY;Léa;1A;${UAI};1MATHS2;1SES`,
      `b;GAY;Tom;1A;${UAI};;1PHYS3`,
    );
    expect(await groupsAfter(file)).toEqual(['Léa: 1MATHS2 1SES', 'Tom: 1PHYS3']);
    expect(await groupsAfter(file.replaceAll(/;RNE|;0350028R/g, ''))).toEqual(['Léa: 1MATHS2 1SES', 'Tom: 1PHYS3']);
  });

  test.each([
    ['Groupe 1;Groupe 2', 'x;', ';x'],
    ['Groupe N-1;Option', 'LATIN;GREC', 'GREC;LATIN'],
  ])('is not what %s holds here', async (headings, first, second) => {
    const file = listOf(`Login;Nom;Prénom;Classe;${headings}`, `a;ROY;Léa;1A;${first}`, `b;GAY;Tom;1A;${second}`);
    expect(await groupsAfter(file)).toEqual(['Léa: undefined', 'Tom: undefined']);
  });

  test('can be chosen by a person', async () => {
    const file = listOf('Login;Nom;Prénom;Classe;LV2;Option', 'a;ROY;Léa;1A;Espagnol;Latin');
    expect(await groupsAfter(file, { columns: { groups: [4, 5] } })).toEqual(['Léa: Espagnol Latin']);
  });
});

describe('the groups that a file does not give', () => {
  const NAMES = ['ROY;Léa', 'GAY;Tom', 'LY;Eva'];
  const roster = NAMES.map((names, rank) =>
    enrolled(`p${rank}`, `${names.replace(';', '|')}|6A`, {
      kind: 'classique',
      origin: null,
      groups: ['ALL', 'LATIN'],
    }),
  );
  const ownList = (count: number, groups: string) =>
    listOf('Nom;Prénom;Classe;Groupe', ...NAMES.slice(0, count).map((names) => `${names};6A;${groups}`));
  const leasGroups = async (file: string, request = {}) =>
    (await groupsAfter(file, { ...CLASSIC, roster, request }))[0];

  test('stay for a part of the school, with a warning', async () => {
    const review = await preview(ownList(1, 'ALL'), { ...CLASSIC, roster });
    expect(review).toMatchObject({
      rows: [{ action: 'unchanged', groups: ['ALL', 'LATIN'] }],
      unlistedGroups: [{ name: 'LATIN' }],
      warnings: [{ code: 'GROUPS_KEPT', option: '--replace-groups' }],
    });
  });

  test('stay for a list that knows none of the school’s groups, however long it is', async () => {
    expect(await leasGroups(ownList(3, 'Soutien'))).toBe('Léa: ALL LATIN Soutien');
  });

  test('go for a list of the school and of its groups, or one that is said to be the whole school', async () => {
    expect(await leasGroups(ownList(3, 'ALL'))).toBe('Léa: ALL');
    expect(await leasGroups(ownList(1, 'Soutien'), { wholeSchool: true })).toBe('Léa: Soutien');
  });

  test('go for SIECLE, which has them all', async () => {
    const file = siecle([{ id: '1', fields: { NOM: 'ROY', PRENOM: 'Léa' }, structures: ['D:6A', 'G:GREC'] }]);
    expect(await leasGroups(Buffer.from(file, 'latin1') as never)).toBe('Léa: GREC');
  });

  test('do as a person says', async () => {
    expect(await leasGroups(ownList(1, ''), { replaceGroups: true })).toBe('Léa: ');
    expect(await leasGroups(ownList(3, 'ALL'), { replaceGroups: false })).toBe('Léa: ALL LATIN');
  });
});
