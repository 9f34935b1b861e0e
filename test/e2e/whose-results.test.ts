import { earn, earnersOn, earnNow, housekeepingUntil, SchoolDriver } from '../support/school-driver';
import { Site } from '../support/site';

let site, school;
beforeAll(async () => {
  site = await Site.start();
});
beforeEach(async () => {
  school = await SchoolDriver.open(site);
});

const earners = (...ids) => Promise.all(ids.map((id) => earnersOn(site, id)));

/** The child signs in, opens this account, and earns a result. */
async function work(child, id) {
  expect(await school.come(child)).toBe(id);
  await earnNow(site, id, child[2]);
}

describe('undoing a wrong merge', () => {
  let lea, leo, hers, his, entry;
  beforeEach(async () => {
    [lea, leo] = [school.child('Léa', 'Roy', '6e A'), school.child('Léo', 'Roy', '6e B')];
    [hers, his] = await school.list([lea, leo]);
    await earn(site, hers, 'Léa', -60);
    await earn(site, his, 'Léo', -60);
    entry = await school.merge(his, hers);
  });

  test('gives each twin what they earned, before it and since', async () => {
    for (const child of [leo, lea, leo]) await work(child, hers);
    await school.undo(entry);
    expect(await earners(hers, his)).toEqual([
      ['Léa', 'Léa'],
      ['Léo', 'Léo', 'Léo'],
    ]);
    expect([await school.come(lea), await school.come(leo)]).toEqual([hers, his]);
  });

  test('does so again, after it was done again', async () => {
    await work(leo, hers);
    await school.undo(entry);
    await school.undo();
    expect(await earners(hers, his)).toEqual([['Léa', 'Léo', 'Léo'], []]);
    await school.undo();
    expect(await earners(hers, his)).toEqual([['Léa'], ['Léo', 'Léo']]);
  });
});

describe('undoing a wrong "same child"', () => {
  let louise, louis, hers;

  /** Louis, under this login, is taken for Louise. Returns the entry. */
  async function mistake(login) {
    [louise, louis] = [school.child('Louise', 'Roy'), school.child('Louis', 'Roy', '5e A', login)];
    [hers] = await school.list([louise]);
    await school.come(louise);
    await earn(site, hers, 'Louise', -60);
    return school.takeFor(louis, hers);
  }

  /** The account that holds his results meanwhile. */
  async function hisOwn() {
    const leavers = await school.pupils('--left');
    expect(leavers).toMatchObject([{ firstName: 'Louis' }]);
    return leavers[0].id;
  }

  test('gives him what he earned, although the teacher admits him under a name of their own', async () => {
    const entry = await mistake('Louis');
    await work(louis, hers);
    await school.undo(entry);
    await school.come(louis);
    const { id } = await school.admit(louis, '--new', '--last-name', 'Roy', '--first-name', 'Loulou');
    expect([await school.come(louis), await earners(hers, id)]).toEqual([id, [['Louise'], ['Louis']]]);
  });

  test.each([
    ['his own', 'Louis'],
    ['her', 'Louise'],
  ])('sets apart what he earned under %s login, for when he is admitted as another child', async (_whose, login) => {
    const entry = await mistake(login);
    await work(louis, hers);
    await school.undo(entry);
    expect(await earnersOn(site, hers)).toEqual(['Louise']);
    const his = await hisOwn();
    expect([await school.come(louise), await school.come(louis)]).toEqual([hers, 'waiting']);
    await school.admit(louis, '--new');
    expect([await school.come(louis), await earners(hers, his)]).toEqual([his, [['Louise'], ['Louis']]]);
  });

  test('leaves her what she earned in between, under the login that they shared', async () => {
    const entry = await mistake('Louise');
    for (const child of [louis, louise, louis]) await work(child, hers);
    await school.undo(entry);
    expect(await earnersOn(site, hers)).toEqual(['Louise', 'Louise']);
    expect(await earnersOn(site, await hisOwn())).toEqual(['Louis', 'Louis']);
  });

  test('brings his results to the account that the next answer names', async () => {
    const [right] = await school.list([school.child('Louis', 'Roy', '5e B', 'former')]);
    await earn(site, right, 'Louis', -60);
    const entry = await mistake('Louis');
    await work(louis, hers);
    await school.undo(entry);
    await school.takeFor(louis, right);
    expect(await earners(hers, right)).toEqual([['Louise'], ['Louis', 'Louis']]);
    expect([await school.come(louis), await school.pupils('--left')]).toEqual([right, []]);
  });

  test('sends a late result after him, until she signs in again', async () => {
    const entry = await mistake('Louis');
    await work(louis, hers);
    await school.undo(entry);
    await earnNow(site, hers, 'Louis');
    await work(louise, hers);
    await housekeepingUntil(site, async () => !(await earnersOn(site, hers)).includes('Louis'));
    expect(await earners(hers, await hisOwn())).toEqual([
      ['Louise', 'Louise'],
      ['Louis', 'Louis'],
    ]);
  });

  test('still lets them be parted, for results that no sign-in accounts for', async () => {
    [louise, louis] = [school.child('Louise', 'Roy'), school.child('Louis', 'Roy')];
    [hers] = await school.list([louise]);
    await earn(site, hers, 'Louise', -60);
    const entry = await school.takeFor(louis, hers);
    await earnNow(site, hers, 'Louis');
    await school.undo(entry);
    expect((await school.page(`/pupils/${hers}`)).html).toContain(`/split?entry=${entry}`);
    const parted = await school.split(hers, entry);
    expect(parted).toMatchObject({ results: 1 });
    expect([await school.come(louise), await earners(hers, parted.id)]).toEqual([hers, [['Louise'], ['Louis']]]);
  });
});
