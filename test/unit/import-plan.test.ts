import type { Review } from '../../src/import/plan/review';
import { siecle } from '../support/pupil-files';
import { applied, CLASSIC, codes, preview, type Setting } from '../support/pupil-import';

const actions = ({ rows }: Review) => rows.map(({ action, id }) => (id ? `${action} ${id}` : action));

/** The pupils of the first file are p1, p2… */
async function reimport(first: string, second: string, setting: Setting = {}) {
  const roster = applied(await preview(first, { kind: setting.kind ?? 'ent' }));
  return preview(second, { ...setting, roster });
}

describe('ENT', () => {
  const FIRST = 'l.roy;Roy;Léa;6A\n0071;Gay;Tom;6A\ne.ly;Ly;Eva;5B';

  test('logins match in any case, and absent pupils are counted', async () => {
    const review = await reimport(FIRST, 'L.ROY;Roy;Léa;6A\n0071;Gay;Tom;5C\nn.new;Ly;Eva;5B\nl.roy;Roy;Léa;6A');
    expect(actions(review)).toEqual(['unchanged p1', 'update p2', 'create']);
    expect(review.rows[1]).toMatchObject({ className: '5C', before: { className: '6A' } });
    expect([review.absent.length, codes(review.skipped)]).toEqual([1, ['REPEATED 4']]);
  });

  const REPLACE = { request: { replaceLogins: true } };

  test.each<[string, string, Setting, string[], string[]]>([
    ['a new login is pointed out', 'x;Roy;Léa;5A', {}, ['create'], ['SAME_NAME 1']],
    ['and moved on request', 'x;ROY;Lea;5A', REPLACE, ['update p1'], []],
    ['or for one line', 'x;Roy;Léa;5A', { answers: { 1: 'l.roy' } }, ['update p1'], []],
    ['a near name is never moved unasked', 'x;Roy;Léo;6A', REPLACE, ['create'], ['SAME_NAME 1']],
    ['a listed namesake keeps her account', 'x;Roy;Léa;6B\nl.roy;Roy;Léa;6A', REPLACE, ['create', 'unchanged p1'], []],
    ['two lines for one account', 'x;Roy;Léa;6A\ny;Roy;Léa;6B', REPLACE, [], ['NAMESAKE 1', 'NAMESAKE 2']],
    ['a namesake in a lower class', 'x;Ly;Eva;6B', REPLACE, [], ['NAMESAKE 1']],
    ['another name is applied, with a warning', 'l.roy;Roy;Louis;6A', {}, ['update p1'], ['OTHER_NAME 1']],
    [
      'the page does not assume it',
      'l.roy;Roy;Louis;6A',
      { request: { takesAssumedAnswers: false } },
      [],
      ['NAMESAKE 1'],
    ],
    [
      'a login given again while all change',
      'l.roy;Roy;Louis;6A\nl.roy2;Roy;Léa;5A',
      REPLACE,
      ['create', 'update p1'],
      [],
    ],
    ['a known login two levels down', 'e.ly;Ly;Eva;CM2', {}, ['update p3'], ['NAMESAKE 1']],
  ])('%s', async (_name, second, setting, expected, issues) => {
    const review = await reimport(FIRST, second, setting);
    expect([actions(review), codes([...review.errors, ...review.warnings])]).toEqual([expected, issues]);
  });

  test('a file without classes leaves them alone', async () => {
    expect(actions(await reimport(FIRST, 'Login;Nom;Prénom\nl.roy;Roy;Léa'))).toEqual(['unchanged p1']);
  });

  test('a login that lost its zeros makes no second pupil', async () => {
    expect(codes((await reimport(FIRST, '71;GAY;Tom;6A')).errors)).toEqual(['SPREADSHEET_DAMAGE 1']);
  });
});

describe('classic', () => {
  const csv = (...rows: string[]) => ['Nom;Prénom;Classe;Naissance', ...rows].join('\n');
  const roys = (...classes: string[]) => csv(...classes.map((name) => `Roy;Léa;${name}`));
  const xml = (...pupils: [id: string, name: string, className: string][]) =>
    siecle(
      pupils.map(([id, NOM, className]) => ({ id, fields: { NOM, PRENOM: 'Léa' }, structures: [`D:${className}`] })),
    );

  test.each([
    ['an id outlives a name', xml(['1', 'Roy', '6A']), xml(['1', 'Gay', '5A']), ['update p1']],
    ['another id is another pupil', xml(['01', 'Roy', '6A']), xml(['1', 'Roy', '6A']), ['create']],
    ['SIECLE after a CSV', roys('6A'), xml(['1', 'Roy', '6A']), ['update p1']],
    ['a CSV after SIECLE', xml(['1', 'Roy', '6A']), roys('6A'), ['unchanged p1']],
    ['another spelling', csv('Le Gall;Léa;6A'), csv('LE-GALL;LEA;5A'), ['update p1']],
    ['namesakes in their classes', roys('6A', '5B'), roys('5B', '6A'), ['unchanged p2', 'unchanged p1']],
    ['a namesake arrives', roys('6A'), roys('5B', '6A'), ['create', 'unchanged p1']],
    ['namesakes born on different days', csv(), roys('6A;01/02/2013', '6A;03/04/2013'), ['create', 'create']],
  ])('%s', async (_name, first, second, expected) => {
    const review = await reimport(first, second, CLASSIC);
    expect([actions(review), review.errors]).toEqual([expected, []]);
  });

  test.each<[Record<number, string>, string[], string[]]>([
    [{}, [], ['NAMESAKE 2', 'NAMESAKE 3']],
    [{ 2: 'p2', 3: 'p1' }, ['update p2', 'update p1'], []],
    [{ 2: 'new', 3: 'skip' }, ['create'], []],
    [{ 2: 'p1', 3: 'p1' }, ['update p1'], ['NAMESAKE 3']],
    [{ 2: 'p1', 3: 'nobody' }, ['update p1'], ['NAMESAKE 3']],
  ])('two namesakes change class, with the answers %j', async (answers, expected, errors) => {
    const review = await reimport(roys('6A', '6B'), roys('5A', '5B'), { ...CLASSIC, answers });
    expect([actions(review), codes(review.errors)]).toEqual([expected, errors]);
  });

  test.each<[Record<number, string>, string[], string[]]>([
    [{}, ['unchanged p2'], ['NAMESAKE 3']],
    [{ 3: 'p1' }, ['unchanged p2', 'update p1'], []],
    [{ 3: 'p2' }, ['update p2'], ['NAMESAKE 2']],
    [{ 2: 'p1', 3: 'p2' }, ['update p1', 'update p2'], []],
  ])('a pupil may have moved up into a namesake’s class, with the answers %j', async (answers, expected, errors) => {
    const review = await reimport(roys('6A', '5A'), roys('5A', '4A'), { ...CLASSIC, answers });
    expect([actions(review), codes(review.errors), review.questions.length]).toEqual([expected, errors, 2]);
  });

  test.each(['Dupont;Léa;6A', 'Dupond;Léa Marie;6A', 'LÉA;Dupond;6A'])(
    '%s is pointed out beside Dupond Léa',
    async (row) => {
      const [first, second] = [csv('Dupond;Léa;6A'), csv(row)];
      const review = await reimport(first, second, CLASSIC);
      expect([actions(review), codes(review.warnings)]).toEqual([['create'], ['SAME_NAME 2']]);
      expect(actions(await reimport(first, second, { ...CLASSIC, answers: { 2: 'p1' } }))).toEqual(['update p1']);
    },
  );

  test('a namesake does not go from 3e to 6e silently', async () => {
    expect(codes((await reimport(roys('3A'), roys('6A'), CLASSIC)).warnings)).toEqual(['NAMESAKE 2']);
    expect(
      codes((await reimport(roys('3A'), roys('6A'), { ...CLASSIC, request: { takesAssumedAnswers: false } })).errors),
    ).toEqual(['NAMESAKE 2']);
  });

  test('a namesake who has left stops no command', async () => {
    const [present, left] = applied(await preview(roys('6A', '3B'), CLASSIC));
    const review = await preview(roys('6A', '6C'), {
      ...CLASSIC,
      roster: [present, { ...left, state: 'left', leftFrom: 'enrolled', leftAt: 1 }],
    });
    expect([actions(review), codes(review.warnings)]).toEqual([['unchanged p1', 'create'], ['NAMESAKE 3']]);
  });

  test('a line written twice is asked about', async () => {
    expect(codes((await preview(roys('6A', '6A'), CLASSIC)).errors)).toEqual(['NAMESAKE 3']);
    expect(actions(await preview(roys('6A', '6A'), { ...CLASSIC, answers: { 3: 'skip' } }))).toEqual(['create']);
  });

  test('a lone move out of a class is a warning that can be overruled', async () => {
    const first = csv('Roy;Léa;6A', 'Gay;Tom;6A');
    const moved = await reimport(first, roys('3C'), CLASSIC);
    expect([actions(moved), codes(moved.warnings)]).toEqual([['update p1'], ['NAMESAKE 2']]);
    expect(actions(await reimport(first, roys('3C'), { ...CLASSIC, answers: { 2: 'new' } }))).toEqual(['create']);
  });
});

describe('a school of more than a few', () => {
  const FAMILIES = 'Abel Binet Cadiou Dumas Even Faure Gallo Huet Inizan Jaouen Kerr Lucas'.split(' ');
  const file = (prefix, classOf, ...more) =>
    [...FAMILIES.map((name, rank) => `${prefix}${rank};${name};Tom;${classOf(rank)}`), ...more].join('\n');
  const thisYear = (rank) => (rank % 2 ? '6e A' : '5e A');
  const nextYear = (rank) => (rank % 2 ? '5e A' : '4e A');
  const FIRST = file('a', thisYear, 'r1;Roy;Léa;6e A', 'r2;Roy;Léa;5e A', 'd;Dupond;Jean;6e A');
  const asks = (second, request = {}) =>
    reimport(FIRST, second, { request: { replaceLogins: true, takesAssumedAnswers: false, ...request } });
  const likely = ({ questions }: Review) => questions.map((question) => question.likely);

  test('namesakes are settled by their classes, within a year', async () => {
    const review = await asks(file('b', thisYear, 'x;Roy;Léa;5e A', 'y;Roy;Léa;6e A', 'z;Roy;Léa;6e B'));
    expect([actions(review).slice(12), review.questions]).toEqual([['update p14', 'update p13', 'create'], []]);
  });

  test('in a new year they are asked about, and the likely one has gone up a level', async () => {
    const second = file('b', nextYear, 'x;Roy;Léa;5e A', 'y;Roy;Léa;6e A', 'z;Dupont;Jean;5e A');
    expect(likely(await asks(second))).toEqual(['p13', undefined, 'p15']);
    const review = await asks(second, { acceptsLikely: true });
    expect([actions(review).slice(12), codes(review.errors)]).toEqual([['update p13', 'update p15'], ['NAMESAKE 14']]);
  });

  test('an account that is likely for two lines is so for neither', async () => {
    expect(likely(await asks(file('b', thisYear, 'x;Dupont;Jean;6e A', 'y;Dupon;Jean;6e A')))).toEqual([
      undefined,
      undefined,
    ]);
  });

  test.each([
    ['a new year', file('a', nextYear, 'n;Neuf;Zoé;6e A'), true],
    ['the same year', file('a', thisYear), false],
    ['a new year without its youngest', file('a', nextYear), false],
  ])('%s looks like the whole school: %s', async (_what, second, expected) => {
    expect((await reimport(FIRST, second)).looksWholeSchool).toBe(expected);
  });
});

describe('spellings of a class', () => {
  const classes = ({ rows }: Review) => rows.map(({ className }) => className);
  const LINES = 'Login;Nom;Prénom;Classe\na;Roy;Léa;6 rubis\nb;Gay;Tom;6E RUBIS\nc;Ly;Eva;6E RUBIS';

  test("take the school's name, or the file's commonest, and are pointed out", async () => {
    expect(classes(await preview(LINES))).toEqual(Array(3).fill('6E RUBIS'));
    const review = await reimport('z;Blanc;Zoé;6e Rubis;0350028R', LINES);
    expect([classes(review), codes(review.warnings)]).toEqual([
      Array(3).fill('6e Rubis'),
      ['SAME_CLASS 2', 'SAME_CLASS 3'],
    ]);
  });

  test('are kept apart on request, and stay so', async () => {
    const apart = await preview(LINES, { request: { keptApart: ['6 rubis'] } });
    expect(classes(apart)).toEqual(['6 rubis', '6E RUBIS', '6E RUBIS']);
    expect(actions(await preview(LINES, { roster: applied(apart) }))).toEqual([
      'unchanged p1',
      'unchanged p2',
      'unchanged p3',
    ]);
  });
});

test.each<[string, string, Setting, string[]]>([
  ['on request', 'Login;Nom;Prénom\na;Roy;Léa\nb;Gay;Tom', { lines: { skip: [[3, 3]] } }, []],
  ['under another profile', 'Login;Nom;Prénom;Profil\na;Roy;Léa;Élève\nb;Gay;Tom;Invité', {}, []],
  ['as a leaver', 'Login;Nom;Prénom;Date de sortie\na;Roy;Léa;\nb;Gay;Tom;05/07/2024', {}, ['p2']],
])('a line skipped %s makes its pupil leave only if it says so', async (_why, second, setting, leavers) => {
  const review = await reimport('a;Roy;Léa;6A\nb;Gay;Tom;6A', second, setting);
  expect([review.skipped.length, review.leavers.map(({ id }) => id)]).toEqual([1, leavers]);
});

describe.each(['ent', 'classic'] as const)('classes that a spreadsheet made numbers of, %s', (kind) => {
  const NAMES = ['Roy;Léa', 'Gay;Tom', 'Martin;Eva', 'Benali;Karim'];
  const file = (classes: string) =>
    ['Login;Nom;Prénom;Classe', ...classes.split(' ').map((name, index) => `e.${index};${NAMES[index]};${name}`)]
      .map((line) => (kind === 'ent' ? line : line.replace(/^.*?;/, '')))
      .join('\n');

  test.each<[string, string, number[]]>([
    ['3E1 4E2 6A', '30 400 6A', [2, 3]],
    ['2E10 3e1', '20000000000 30', [2, 3]],
    ['2E10', '2E+10', [2]],
    ['06 011', '6 11', [2, 3]],
    ['3E1 6A', '3E1 6A 30', [4]],
    ['3E1 4A', '3E1 30', [3]],
    ['3E1 6E1', '30 50', [2]],
    ['3E1 30', '30 30', [2]],
    ['3E1 3E1 30', '3E1 30 30', []],
    ['3E1 30 4A', '3E1 30 30 30', []],
    ['301 30', '30 301 30', []],
    ['3E1 3E2', '301 302', []],
    ['3E1 3E2', '300 301 300', []],
    ['3E1 3E2', '30 31', []],
    ['3E1 06', '3E1 06 06', []],
    ['6', '06', []],
  ])('%s to %s', async (first, second, lines) => {
    const { errors } = await reimport(file(first), file(second), { kind });
    expect(codes(errors)).toEqual(lines.map((line) => `SPREADSHEET_DAMAGE ${line}`));
  });

  test('the message names both classes and the remedy', async () => {
    const { errors } = await reimport(file('3E1'), file('30'), { kind });
    expect(errors[0].message).toMatch(/« 30 ».*« 3E1 ».*format Texte/);
  });
});
