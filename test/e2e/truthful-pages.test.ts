import { SchoolDriver } from '../support/school-driver';
import { linkOf } from '../support/sign-in';
import { Site } from '../support/site';
import { DAY, enrolledAt } from '../support/years';

let site, school;
beforeAll(async () => {
  site = await Site.start();
});
beforeEach(async () => {
  school = await SchoolDriver.open(site);
});

describe('no page promises that the next sign-in confirms a pupil', () => {
  let ana, other;
  beforeEach(async () => {
    [ana, other] = [school.child('Ana', 'Petit'), await school.neighbour()];
    await other.list([ana]);
    await other.come(ana);
  });

  async function expectNoPromise(id) {
    expect(await enrolledAt(site, school.uai)).toEqual([]);
    const pages = [await school.page(`/pupils/${id}`), await school.page('?search=Petit')];
    expect(pages.map(({ status, text }) => [status, /prochaine connexion confirmera/.test(text)])).toEqual([
      [200, false],
      [200, false],
    ]);
  }

  test('whose ENT names only another school', async () => {
    const [id] = await school.list([ana]);
    await other.come(ana);
    await expectNoPromise(id);
  });

  test('who has come under another first name than the list has', async () => {
    const [id] = await school.list([school.child('Nina', 'Petit', '5e A', 'Ana')]);
    await school.come(ana);
    await expectNoPromise(id);
  });
});

test('a pupil who lost her login does not need a new one, once a merge has given her another', async () => {
  const [id] = await school.list([school.child('Ana', 'Petit')]);
  const [hugo, ana] = [school.child('Hugo', 'Lopez', '4e B', 'Ana'), school.child('Ana', 'Petit', '5e A', 'second')];
  await school.come(hugo);
  await school.admit(hugo, '--new');
  await site.cli('pupil', 'restore', '--school', school.uai, id);
  const [second] = await school.list([ana], '--namesake', '1=new');
  await school.merge(second, id);
  expect(await school.come(ana)).toBe(id);
  const [own, list] = [await school.page(`/pupils/${id}`), await school.page('?class=5e%20A')];
  expect((own.text + list.text).match(/il lui faut un nouvel identifiant|identifiant à changer/g)).toBeNull();
  expect(own.text).toContain(ana[0]);
});

test.each(['its notice', 'the history'])('an action that is done again from %s is not called undone', async (door) => {
  const [id] = await school.list([school.child('Ana', 'Petit')]);
  const undone = await school.teacher.submit(await school.submit(`/pupils/${id}/remove`, '/remove'), '/undo');
  expect(undone.text).toContain('C’est annulé');
  const redone = await school.teacher.submit(door === 'its notice' ? undone : await school.page('/history'), '/undo');
  expect(await school.roll()).toEqual([]);
  expect(redone.text).not.toContain('C’est annulé');
});

test('a leaver who has tried to get in is counted once', async () => {
  const ana = school.child('Ana', 'Petit');
  const [id] = await school.list([ana, school.child('Tom', 'Blanc')]);
  await school.submit(`/pupils/${id}/remove`, '/remove');
  expect(await school.come(ana)).toBe('waiting');
  for (const search of ['Petit', ana[0]])
    expect((await school.page(`?search=${search}`)).text).toContain('1 élève ne peut pas encore entrer');
});

describe('where automatic admission lets a removed pupil back in', () => {
  let ana, id;
  beforeEach(async () => {
    ana = school.child('Ana', 'Petit');
    [id] = await school.list([ana]);
    await school.admitAutomatically();
  });

  test.each<[string, () => string]>([
    ['the confirmation', () => `/pupils/${id}/remove`],
    ['a search', () => '?search=Petit'],
    ['the list of unseen pupils', () => '?unseen=1'],
  ])('%s says so beside « Retirer »', async (_page, path) => {
    const { text } = await school.page(path());
    expect(text).toContain('Retirer');
    expect(text).toMatch(/admission automatique/i);
  });

  test("the leavers' page says so too", async () => {
    await school.submit(`/pupils/${id}/remove`, '/remove');
    const { text } = await school.page('/left');
    expect(await school.come(ana)).toBe(id);
    expect(text).toMatch(/admission automatique/i);
  });
});

test('a proposed merge is dismissed for both pupils, and for them only', async () => {
  const namesake = (className) => school.child('Léa', 'Roy', className, className.replace(' ', ''));
  const [first, second, third] = await school.list(['6e A', '6e B', '6e C'].map(namesake));
  async function proposedTo(id) {
    const { html } = await school.page(`/pupils/${id}`);
    return [first, second, third].filter((other) => html.includes(`/merge?with=${other}`));
  }
  expect(await proposedTo(first)).toEqual([second, third]);
  await school.submit(`/pupils/${first}`, '/distinct');
  const [kept, ...more] = await proposedTo(first);
  const dismissed = kept === second ? third : second;
  expect([more, await proposedTo(dismissed), await proposedTo(kept)]).toEqual([[], [kept], [first, dismissed]]);
});

test("the history's pages show each entry once", async () => {
  await school.list([school.child('Ana', 'Petit')]);
  const start = Date.now() - DAY / 2;
  const counts = Array.from({ length: 230 }, (_, rank) => rank + 2);
  const values = counts.map(() => "(?, ?, ?, 'pupils.moved', 'operator', ?, '{}', 0, ?)").join(', ');
  await site.sql(
    `INSERT INTO historique (id, uai, fait_le, action, auteur, eleves, details, annulee, expire_le) VALUES ${values}`,
    // Seven at a time share an instant, so that a page ends among them.
    counts.flatMap((count) => [
      `${school.uai}-${count}`,
      school.uai,
      start - Math.floor(count / 7),
      count,
      start + DAY,
    ]),
  );
  const pages = [await school.page('/history')];
  while (pages.at(-1).text.includes('Actions plus anciennes') && pages.length < counts.length)
    pages.push(await school.teacher.open(linkOf(pages.at(-1), 'Actions plus anciennes')));
  const shown = pages.flatMap(({ text }) => [...text.matchAll(/Sésamath (\d+) élèves/g)].map(([, count]) => +count));
  expect(pages.length).toBeGreaterThan(1);
  expect(shown.sort((left, right) => left - right)).toEqual(counts);
});
