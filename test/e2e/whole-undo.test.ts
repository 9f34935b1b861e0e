import { importClassic } from '../support/imports';
import { SchoolDriver } from '../support/school-driver';
import { Site } from '../support/site';
import { eventually } from '../support/system';
import { identityOf, passwordSignIn } from '../support/teachers';
import { DAY } from '../support/years';

let site, school;
beforeAll(async () => {
  site = await Site.start();
});
beforeEach(async () => {
  school = await SchoolDriver.open(site);
});

const actions = async () => (await school.journal()).map(({ action }) => action);

describe('classes and groups', () => {
  let ana, tom, eva, ids;
  beforeEach(async () => {
    [ana, tom, eva] = [school.child('Ana', 'Petit'), school.child('Tom', 'Blanc'), school.child('Eva', 'Roy', '4e B')];
    ids = await school.list([ana, tom, eva]);
  });

  const inClass = (child, className) => [...child.slice(0, 3), className];

  /** What Labomep reads of them. */
  const tables = async () => ({
    classes: await school.rowsOf('classe'),
    groups: await school.rowsOf('groupe'),
    stars: await school.stars(),
    pupils: await site.sql(
      `SELECT i.eleve_id, i.classe_id, m.groupe_id FROM inscription i
       LEFT JOIN inscription_groupe m ON m.eleve_id = i.eleve_id WHERE i.uai = ? ORDER BY 1, 3`,
      [school.uai],
    ),
  });

  /** Undoing the action gives back every row, and undoing that gives back those that it had left. */
  async function expectUndoneWhole(action) {
    const before = await tables();
    await action();
    const after = await tables();
    expect(after).not.toEqual(before);
    await school.undo();
    expect(await tables()).toEqual(before);
    await school.undo();
    expect(await tables()).toEqual(after);
  }

  test.each([[['5e A']], [['5e A', '4e B']]])('a merged class gets back its id, with stars on %j', async (starred) => {
    for (const name of starred) await school.star('classe', name);
    await expectUndoneWhole(() => school.onClass('5e A', '/merge', { name: '4e B' }));
  });

  test('so does an empty class whose name another had taken', async () => {
    await school.list([inClass(eva, '4e C')]);
    await expectUndoneWhole(() => school.onClass('5e A', '/rename', { name: '4e B' }));
  });

  test('a renamed class keeps its id and its star, although a pupil has joined it since', async () => {
    await school.star('classe', '5e A');
    const [id, stars] = [await school.idIn('classe', '5e A'), await school.stars()];
    await school.onClass('5e A', '/rename', { name: 'Bleue' });
    const entry = await school.latest();
    await school.list([school.child('Zoé', 'Fabre', 'Bleue')]);
    await school.undo(entry);
    expect([await school.idIn('classe', '5e A'), await school.stars()]).toEqual([id, stars]);
  });

  test("a teacher's removed group gets back its id and its star", async () => {
    await school.makeGroup('Soutien', ids.slice(1));
    await school.makeGroup('Échecs', ids.slice(0, 1));
    await expectUndoneWhole(() => school.removeGroup('Soutien'));
  });

  test.each(['removed', "cleared with last year's"])("so does a file's group that was %s", async (how) => {
    await school.listWithGroups([[...ana, 'Latin, Grec']]);
    await school.star('groupe', 'Latin');
    await site.sql('UPDATE groupe SET rempli_le = rempli_le - ? WHERE uai = ?', [366 * DAY, school.uai]);
    await expectUndoneWhole(() => (how === 'removed' ? school.removeGroup('Latin') : school.submit('', '/clear')));
  });

  test('an undone import leaves no class and no group that it made', async () => {
    await expectUndoneWhole(() =>
      school.listWithGroups([
        [...inClass(ana, '4e C'), 'Latin'],
        [...school.child('Zoé', 'Fabre', '3e D'), 'Grec'],
      ]),
    );
  });

  test.each(['moved', 'removed'])('a star goes when the last pupil is %s, and comes back with her', async (how) => {
    await school.star('classe', '4e B');
    const handedOff = async () => (await identityOf(site, `t${school.uai}`)).classes ?? [];
    const stars = await school.stars();
    await (how === 'moved'
      ? school.list([inClass(eva, '4e C')])
      : school.submit(`/pupils/${ids[2]}/remove`, '/remove'));
    expect([await school.stars(), await handedOff()]).toEqual([[], []]);
    await school.undo();
    expect([await school.stars(), [await handedOff()].flat()]).toEqual([stars, ['4e B']]);
  });

  test.each([
    ['left', '5e A', ['Ana, Bleue', 'Eva, 4e B', 'Tom, Bleue']],
    ['joined', '4e B', ['Ana, 5e A', 'Eva, Bleue', 'Tom, 5e A']],
  ])('a move is undone after the class that she %s was renamed', async (_which, renamed, roll) => {
    await school.list([inClass(ana, '4e B')]);
    const move = await school.latest();
    await school.onClass(renamed, '/rename', { name: 'Bleue' });
    await school.undo(move);
    expect([await school.roll(), (await school.rowsOf('classe')).length]).toEqual([roll, 2]);
  });

  test('parting two children does not bring back the former name of their class', async () => {
    const entry = await school.takeFor(school.child('Hugo', 'Petit'), ids[0]);
    await school.onClass('5e A', '/rename', { name: 'Bleue' });
    expect(await school.split(ids[0], entry)).not.toHaveProperty('errors');
    expect(await school.roll()).toEqual(['Ana, Bleue', 'Eva, 4e B', 'Hugo, Bleue', 'Tom, Bleue']);
    expect(await school.idIn('classe', '5e A')).toBeUndefined();
  });

  test.each<[string, () => Promise<unknown>, object]>([
    [
      'a file gave her a group',
      () => school.listWithGroups([[...inClass(ana, '4e B'), 'Latin']]),
      { groups: ['Latin'] },
    ],
    ['a teacher put her in one', () => school.makeGroup('Soutien', [ids[0]]), { groups: ['Soutien'] }],
    [
      'her name was corrected',
      () => school.submit(`/pupils/${ids[0]}`, ids[0], { lastName: 'Petit-Durand', className: '4e B' }),
      { lastName: 'Petit-Durand' },
    ],
  ])('a move is undone after %s', async (_what, change, kept) => {
    await school.list([inClass(ana, '4e B')]);
    const move = await school.latest();
    await change();
    await school.undo(move);
    expect((await school.pupils()).find(({ id }) => id === ids[0])).toMatchObject({ className: '5e A', ...kept });
  });
});

test.each(['listed', 'admitted'])(
  "a school's undoing gives back the login that it took for a child it %s",
  async (how) => {
    const [ana, hugo] = [school.child('Ana', 'Petit'), school.child('Hugo', 'Lopez', '5e A', 'Ana')];
    const [id] = await school.list([ana]);
    await school.come(ana);
    const other = await school.neighbour();
    await other.list([how === 'listed' ? hugo : school.child('Tom', 'Blanc')]);
    if ((await other.come(hugo)) === 'waiting') await other.admit(hugo, '--new');
    const entry = await other.latest();
    expect([id, 'waiting']).not.toContain(await other.come(hugo));
    await other.undo(entry);
    expect(await school.come(ana)).toBe(id);
  },
);

describe('automatic admission', () => {
  const newcomer = () => school.come(school.child('Ana', 'Petit'));

  test('is turned off by undoing, and a school that had no ENT takes classic lists again', async () => {
    await school.admitAutomatically();
    expect(await actions()).toEqual(['school.auto-admit']);
    await school.undo();
    expect(await newcomer()).toBe('waiting');
    expect(await importClassic(site, school.uai, [['Fabre', 'Zoé', '5e A']])).toHaveLength(1);
  });

  test('is turned on again by undoing', async () => {
    await school.admitAutomatically();
    await school.submit('/auto-admission', '/auto-admission', { turn: 'off' });
    expect(await actions()).toEqual(['school.no-auto-admit', 'school.auto-admit']);
    await school.submit('/history', '/undo');
    expect(await newcomer()).toBe((await school.pupils())[0]?.id);
  });

  test('is undone together with its reset', async () => {
    const [zoe] = await importClassic(site, school.uai, [['Fabre', 'Zoé', '5e A']]);
    await school.submit('/auto-admission', '/auto-admission', { confirmUai: school.uai });
    const [roll, journal] = [await school.roll(), await actions()];
    await school.undo();
    expect([await school.pupils('--passwords'), await newcomer()]).toEqual([[zoe], 'waiting']);
    expect([roll, journal]).toEqual([[], ['school.auto-admit', 'pupils.imported']]);
    expect((await site.redeem((await passwordSignIn(site, zoe.login, zoe.password)).ticket)).user).toBe(zoe.id);
    expect(await importClassic(site, school.uai, [['Blanc', 'Tom', '5e A']])).toHaveLength(2);
  });

  test.each([
    ['classes', ['4e A', '4e ULIS']],
    ['ENTEleveGroupes', ['Latin', 'Grec']],
  ])('writes no entry when the ENT sends its %s in another order', async (attribute, names) => {
    await school.admitAutomatically();
    const send = (values) => school.come(school.child('Ana', 'Petit', '4e A'), { [attribute]: values });
    const [id, before] = [await send(names), await actions()];
    expect([await send(names.toReversed()), await send(names), await actions()]).toEqual([id, id, before]);
  });
});

test.each([
  ['--case-sensitive', '--no-case-sensitive'],
  ['--no-case-sensitive', '--case-sensitive'],
])('entries from before %s are undone, to logins that work', async (rule, formerRule) => {
  const origin = `ent-${school.uai.toLowerCase()}`;
  const ana = (login, className) => [login, 'Petit', 'Ana', className];
  await site.addOrigin(origin, formerRule);
  await school.listFrom(origin, [ana('Ana.Petit', '5e A')]);
  await school.listFrom(origin, [ana('A.Petit2', '5e A')], '--replace-logins');
  await school.listFrom(origin, [ana('A.Petit2', '4e B')]);
  const [[move, newLogin], [{ id }]] = [await school.journal(), await school.pupils()];
  await site.cli('origin', 'set', origin, rule);
  for (const entry of [move, newLogin]) await school.undo(entry.id);
  // An instance takes a moment to learn of an origin.
  await eventually(async () => (await school.come(ana('Ana.Petit', '5e A'), {}, origin).catch(() => null)) === id);
});
