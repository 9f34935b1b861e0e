// @sqliteOnly: these tests are about the model's rules.
import { importClassic } from '../support/imports';
import { earn, earnersOn, earnNow, SchoolDriver } from '../support/school-driver';
import { Site } from '../support/site';
import { letDaysPass } from '../support/years';

// An undoing seldom comes alone: another school, a redo or a later repair may stand between it and the mistake.

let site, school;
beforeAll(async () => {
  site = await Site.start();
});
beforeEach(async () => {
  school = await SchoolDriver.open(site);
});

const earners = (...ids) => Promise.all(ids.map((id) => earnersOn(site, id)));
const refusalOfUndoing = async (entry) => (await site.json('school', 'undo', school.uai, entry)).errors?.[0].code;

/** The child signs in at this school, opens this account, and earns a result. */
async function work(child, id, at = school, earner = child[2]) {
  expect(await at.come(child)).toBe(id);
  await earnNow(site, id, earner);
}

/** A pupil who has signed in, and has a result. */
async function settled(child, earner = child[2]) {
  const [id] = await school.list([child]);
  await school.come(child);
  await earn(site, id, earner, -60);
  return id;
}

describe.each(['has left', 'is still enrolled at'])(
  'a pupil %s a collège, and a lycée errs about her login',
  (state) => {
    const leaveIfSo = (id) => state === 'has left' && school.submit(`/pupils/${id}/remove`, '/remove');

    test('while it has her too: the undoing shuts the other child out, with her results', async () => {
      const [romane, roxane] = ['Romane', 'Roxane'].map((name) => school.child(name, 'Morel', '2nde 1', 'r.morel'));
      const [id, lycee] = [await settled(romane), await school.neighbour()];
      await lycee.list([romane]);
      await lycee.come(romane);
      await leaveIfSo(id);
      const entry = await lycee.takeFor(roxane, id);
      await work(roxane, id, lycee);
      await lycee.undo(entry);
      expect([await lycee.come(roxane), await lycee.come(romane), await earnersOn(site, id)]).toEqual([
        'waiting',
        id,
        ['Romane'],
      ]);
    });

    test.each([
      ['had listed it', true],
      ['had not', false],
    ])('for a child of another family name, when it %s', async (_how, isListed) => {
      const [martin, moreau] = [school.child('Lucas', 'Martin', '3e A'), school.child('Lucas', 'Moreau', '2nde 1')];
      const [id, lycee] = [await settled(martin, 'Martin'), await school.neighbour()];
      await leaveIfSo(id);
      await lycee.list(isListed ? [moreau] : [school.child('Ana', 'Petit', '2nde 1')]);
      const entry = await lycee.takeFor(moreau, id);
      await work(moreau, id, lycee, 'Moreau');
      await lycee.undo(entry);
      expect([await lycee.come(moreau), await earnersOn(site, id)]).toEqual(['waiting', ['Martin']]);
      await expect(lycee.admit(moreau)).rejects.toThrow('NAMESAKE');
      await lycee.admit(moreau, '--new');
      expect(await earners(id, await lycee.come(moreau))).toEqual([['Martin'], ['Moreau']]);
    });
  },
);

describe('results that were set aside', () => {
  test('come back when an earlier undoing gives their child her login again', async () => {
    const [louise, louis] = [school.child('Louise', 'Roy'), school.child('Louis', 'Roy')];
    const id = await settled(louise);
    const first = await school.takeFor(louis, id);
    await work(louis, id);
    const second = await school.takeFor(louise, id);
    await work(louise, id);
    await school.undo(second);
    await school.undo(first);
    expect([await school.come(louise), await earnersOn(site, id)]).toEqual([id, ['Louise', 'Louise']]);
    expect(await school.roll('--left')).toEqual(['Louis, 5e A']);
  });

  test("go to the pupil who is given their login from the pupil's page", async () => {
    const [louise, louis] = [school.child('Louise', 'Roy'), school.child('Louis', 'Roy')];
    const [hers, his] = [await settled(louise), await settled(school.child('Louis', 'Roy', '5e B', 'former'))];
    const entry = await school.takeFor(louis, hers);
    await work(louis, hers);
    await school.undo(entry);
    await school.submit(`/pupils/${his}`, '/login', { login: louis[0] });
    expect(await earners(hers, his)).toEqual([['Louise'], ['Louis', 'Louis']]);
  });

  test('stay with the child who has since been given them, against a redo', async () => {
    const [romane, roxane] = ['Romane', 'Roxane'].map((name) => school.child(name, 'Morel', '5e A', 'r.morel'));
    const id = await settled(romane);
    const entry = await school.takeFor(roxane, id);
    await work(roxane, id);
    const undoing = await school.undo(entry);
    await school.come(roxane);
    const own = (await school.admit(roxane, '--new')).id;
    expect([await refusalOfUndoing(undoing.id), await earners(id, own)]).toEqual([
      'CHANGED_SINCE',
      [['Romane'], ['Roxane']],
    ]);
  });
});

test("a namesake's results leave again, after a redo", async () => {
  const [lea, namesake] = [school.child('Léa', 'Roy', '5e A'), school.child('Léa', 'Roy', '5e B', 'other')];
  const id = await settled(lea);
  await school.undo(await school.takeFor(namesake, id));
  await work(lea, id);
  await school.undo();
  await work(namesake, id, school, 'namesake');
  await school.undo();
  expect([await school.come(lea), await earnersOn(site, id)]).toEqual([id, ['Léa', 'Léa']]);
});

test('a wrong answer is undone only after the merge that has taken its results elsewhere', async () => {
  const [louise, louis] = [school.child('Louise', 'Roy'), school.child('Louis', 'Roy')];
  const id = await settled(louise);
  const entry = await school.takeFor(louis, id);
  await work(louis, id);
  const [other] = await school.list([school.child('Lou', 'Petit')]);
  const merge = await school.merge(id, other);
  expect(await refusalOfUndoing(entry)).toBe('CHANGED_SINCE');
  await school.undo(merge);
  await school.undo(entry);
  expect(await earners(id, other)).toEqual([['Louise'], []]);
});

test('with an ENT that sends no name, what was earned under a login that a teacher typed leaves with it', async () => {
  const id = await settled(school.child('Louise', 'Roy'));
  const nameless = [school.child('Louis', 'Roy')[0], [], [], []];
  await school.submit(`/pupils/${id}`, '/login', { login: nameless[0] });
  const entry = await school.latest();
  await work(nameless, id, school, 'Louis');
  await school.undo(entry);
  expect(await earnersOn(site, id)).toEqual(['Louise']);
});

test('an undoing says so when nothing tells whose the results since are', async () => {
  const [{ id }] = await importClassic(site, school.uai, [['Fabre', 'Zoé', '5e A']]);
  await school.submit(`/pupils/${id}`, id, { lastName: 'Stephan', firstName: 'Hugo', className: '5e A' });
  await earnNow(site, id, 'Hugo');
  const { text } = await school.submit(`/history/${await school.latest()}`, '/undo');
  expect(text).toMatch(/Zoé Fabre garde les résultats obtenus depuis.*Ce n’est pas le même élève/);
});

test('a parting leaves the first child what she earned under the login of her merged account', async () => {
  const [louise, twin, louis] = [['Louise'], ['Louise', 'second'], ['Louis']].map(([name, login]) =>
    school.child(name, 'Roy', '5e A', login),
  );
  const id = await settled(louise);
  await school.come(twin);
  await school.merge((await school.admit(twin, '--new')).id, id);
  const entry = await school.takeFor(louis, id);
  for (const child of [louis, twin]) await work(child, id);
  const parted = await school.split(id, entry);
  expect(await earners(id, parted.id)).toEqual([['Louise', 'Louise'], ['Louis']]);
});

test('an edit to a listing is undone after the first school has purged the pupil', async () => {
  const ana = school.child('Ana', 'Petit', '3e A');
  const [id, lycee] = [await settled(ana), await school.neighbour()];
  await lycee.list([ana]);
  await lycee.submit(`/pupils/${id}`, id, { lastName: 'Petit-Roy', className: '3e A' });
  await school.submit(`/pupils/${id}/remove`, '/remove');
  await letDaysPass(site, school.uai, 91);
  await lycee.undo();
  expect([await lycee.come(ana), await earnersOn(site, id)]).toEqual([id, ['Ana']]);
});

test('the likely answers give a pupil his new login, and his old one to a newcomer', async () => {
  const classmates = ['Ana', 'Tom', 'Inès'].map((name) => school.child(name, `${name}son`, '3e A'));
  const hugo = school.child('Hugo', 'Lopez', '3e A');
  const [id] = await school.list([hugo, ...classmates]);
  const renewed = [hugo, ...classmates].map(([login, ...rest]) => [`new.${login}`, ...rest]);
  const newcomer = school.child('Hélène', 'Lamy', '6e A', 'Hugo');
  for (const child of [...renewed, newcomer]) await school.come(child);
  expect((await school.submit('', '/likely')).text).toContain('5 élèves sont admis');
  expect([await school.come(renewed[0]), await school.roll('--left')]).toEqual([id, []]);
});
