import { importClassic } from '../support/imports';
import { earn, earnersOn, housekeepingUntil, SchoolDriver, tablesHolding } from '../support/school-driver';
import { Site } from '../support/site';
import { DAY } from '../support/years';

let site, school;
beforeAll(async () => {
  site = await Site.start();
});
beforeEach(async () => {
  school = await SchoolDriver.open(site);
});

const erase = (...person) => site.cli('person', 'erase', ...person, '--confirm');
const exported = (...person) => site.cli('person', 'export', ...person);
const byLogin = ([login]) => [login, '--origin', 'ent'];
const tracesOf = ([, lastName]) => tablesHolding(site, lastName);

describe("an erased child's name is in no table", () => {
  test.each([
    ['went', 'Kerzerho', 'Quemener'],
    ['was kept', 'Pennec', 'Guivarch'],
  ])('after an undone merge, in which her account %s', async (fate, herName, hisName) => {
    const [zoe, hugo] = [school.child('Zoé', herName), school.child('Hugo', hisName)];
    const [hers, his] = await school.list([zoe, hugo]);
    await school.undo(await (fate === 'went' ? school.merge(hers, his) : school.merge(his, hers)));
    await erase(hers);
    expect([await tracesOf(zoe), await school.come(hugo)]).toEqual([[], his]);
  });

  test.each([
    ['first', 'Tanguy', 'Abgrall'],
    ['second', 'Cadiou', 'Bodenes'],
  ])('after a parting and a new login, for the %s child on the account', async (rank, herName, hisName) => {
    const children = [school.child('Zoé', herName), school.child('Hugo', hisName, '5e A', 'Zoé')];
    const [hers] = await school.list([children[0]]);
    const entry = await school.takeFor(children[1], hers);
    await school.come(children[1]);
    await school.makeGroup('Soutien', [hers]);
    const ids = [hers, (await school.split(hers, entry)).id];
    const renewed = children.map(([, lastName, firstName]) => school.child(firstName, lastName, '5e A', lastName));
    for (const [index, id] of ids.entries())
      await school.submit(`/pupils/${id}`, '/login', { login: renewed[index][0] });
    const [erased, other] = rank === 'first' ? [0, 1] : [1, 0];
    await erase(ids[erased]);
    expect([await tracesOf(children[erased]), await school.come(renewed[other])]).toEqual([[], ids[other]]);
  });

  test('after two classic pupils are parted', async () => {
    const [{ id }] = await importClassic(site, school.uai, [['Fabre', 'Zoé', '5e A']]);
    await school.submit(`/pupils/${id}`, id, { lastName: 'Stephan', firstName: 'Hugo', className: '5e A' });
    await erase((await school.split(id, await school.latest())).id);
    expect([await tablesHolding(site, 'Stephan'), await school.roll()]).toEqual([[], ['Zoé, 5e A']]);
  });

  test("when he is still among another pupil's names", async () => {
    const [zoe, hugo] = [school.child('Zoé', 'Fabre'), school.child('Hugo', 'Lozachmeur')];
    const [hers] = await school.list([zoe]);
    await school.takeFor(hugo, hers);
    // The teacher mends it by hand, rather than by undoing.
    await school.submit(`/pupils/${hers}`, '/login', { login: zoe[0] });
    await school.submit(`/pupils/${hers}`, hers, { lastName: 'Fabre', firstName: 'Zoé', className: '5e A' });
    await school.come(hugo);
    await erase((await school.admit(hugo, '--new')).id);
    expect([await tracesOf(hugo), await school.come(zoe)]).toEqual([[], hers]);
  });

  test.each([
    ['a file', 'Pennaneach'],
    ['a teacher', 'Gourvennec'],
  ])('when she has tried the login that %s replaced', async (door, lastName) => {
    const [former, zoe] = [school.child('Zoé', lastName, '5e A', 'former'), school.child('Zoé', lastName)];
    const [id] = await school.list([former]);
    if (door === 'a file') await school.list([zoe], '--replace-logins');
    else await school.submit(`/pupils/${id}`, '/login', { login: zoe[0] });
    expect(await school.come(former)).toBe('waiting');
    await erase(id);
    expect([await tracesOf(zoe), await tablesHolding(site, former[0])]).toEqual([[], []]);
  });
});

test("the audit trail holds no group's name, which may be a child's", async () => {
  const ids = await school.list([school.child('Zoé', 'Fabre')]);
  await school.teacher.submit(await school.makeGroup('Tutorat Bellec', ids), '/rename', { name: 'PAP Bellec' });
  await school.removeGroup('PAP Bellec');
  await school.undo();
  expect(JSON.stringify(await site.cli('audit', 'list', '--school', school.uai))).toContain('group.renamed');
  expect(await tablesHolding(site, 'Bellec')).not.toContain('journal');
});

describe("Hugo, who has Ana's login at another school", () => {
  let ana, hugo, id, other;
  beforeEach(async () => {
    [ana, hugo] = [school.child('Ana', 'Petit', '3e A', 'shared'), school.child('Hugo', 'Lopez', '6e C', 'shared')];
    [id] = await school.list([ana]);
    await school.come(ana);
    await earn(site, id, 'Ana', -60);
    other = await school.neighbour();
  });

  test('is not in her export', async () => {
    await other.list([hugo]);
    const data = JSON.stringify(await exported(id));
    expect([data.includes('Petit'), data.match(/Lopez|Hugo|6e C/g)]).toEqual([true, null]);
  });

  test('stays listed when she is erased, and gets an account with nothing of hers', async () => {
    await other.list([hugo]);
    await erase(id);
    expect([await school.roll(), await other.roll()]).toEqual([[], ['Hugo, 6e C']]);
    const his = await other.come(hugo);
    expect([await other.pupils(), await earnersOn(site, his)]).toMatchObject([[{ id: his }], []]);
  });

  test('is neither exported nor erased with her while he waits', async () => {
    await other.list([school.child('Tom', 'Blanc')]);
    expect(await other.come(hugo)).toBe('waiting');
    const data = JSON.stringify(await exported(id));
    await erase(id);
    const found = await site.cli('pupil', 'why', 'Lopez', '--school', other.uai);
    expect([data.match(/Lopez/g), found]).toMatchObject([null, [{ state: 'waiting' }]]);
  });
});

describe('sign-ins', () => {
  let zoe, tom, ids;
  const count = async () => (await site.sql('SELECT expire_le FROM visite')).length;
  beforeEach(async () => {
    [zoe, tom] = [school.child('Zoé', `Salaun${school.uai.at(-1)}`), school.child('Tom', 'Blanc')];
    ids = await school.list([zoe, tom]);
    for (const child of [zoe, tom, zoe]) await school.come(child);
  });

  test('are exported with the person, and erased with nobody else', async () => {
    const { visits } = await exported(...byLogin(zoe));
    expect(visits).toHaveLength(2);
    expect(JSON.stringify(visits)).not.toContain(tom[0]);
    const before = await count();
    await erase(ids[0]);
    expect([await count(), await tracesOf(zoe), await tablesHolding(site, zoe[0])]).toEqual([before - 2, [], []]);
    expect((await exported(ids[1])).visits).toHaveLength(1);
  });

  test('are kept as long as a departure', async () => {
    const [{ latest }] = await site.sql('SELECT MAX(expire_le) AS latest FROM visite');
    expect((Number(latest) - Date.now()) / DAY).toBeCloseTo(90, 1);
    await site.sql('UPDATE visite SET expire_le = expire_le - ?', [91 * DAY]);
    await school.come(tom);
    await housekeepingUntil(site, async () => (await count()) === 1);
    expect([(await exported(ids[0])).visits, await school.come(zoe)]).toEqual([undefined, ids[0]]);
  });
});
