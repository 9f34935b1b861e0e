import { person, pupil } from '../support/ent';
import { pupilsOf, upload } from '../support/imports';
import { Site } from '../support/site';
import { entTeacher, newUai } from '../support/teachers';
import { DAY, enter, firstNamesAt } from '../support/years';

let site, uai, path, teacher, ids;
beforeAll(async () => {
  site = await Site.start();
});
beforeEach(async () => {
  uai = newUai();
  path = `/schools/${uai}`;
  teacher = await entTeacher(site, `t${uai}`, [uai]);
  const rows = [
    ['Lebœuf', 'Ana', '4e C'],
    ['Grand', 'Ben', '4e C'],
    ['Moyen', 'Ève', '4e D'],
    ['Roy', 'Tom', '4e D'],
    ['Seul', 'Léo', ''],
  ];
  await site.importPupils(
    rows.map((row, rank) => [`${uai}.${rank}`, ...row]),
    { uai },
  );
  ids = Object.fromEntries((await pupilsOf(site, uai)).map(({ firstName, id }) => [firstName, id]));
});

const classPage = (name) => teacher.open(`${path}?class=${encodeURIComponent(name)}`);
const act = async (name, values) => teacher.submit(await classPage(name), '/selection', values);
const classes = async () =>
  (await pupilsOf(site, uai)).map(({ firstName, className }) => `${firstName} ${className}`.trim()).sort();

test.each([
  ['leboeuf', 'Ana'],
  ['ÈVE 4E', 'Ève'],
  ['%', 'Ana Ben Léo Tom Ève'],
  ['nobody', ''],
])('a search for %s finds %s', async (search, found) => {
  const { text } = await teacher.open(`${path}?search=${encodeURIComponent(search)}`);
  expect(
    Object.keys(ids)
      .filter((name) => text.includes(` ${name} `))
      .sort()
      .join(' '),
  ).toBe(found);
});

test('ticked pupils move, and the teacher is back on their class, told so', async () => {
  const page = await act('4e C', { do: 'move', pupil: [ids.Ana], className: '4e D' });
  expect([page.url, page.text]).toEqual([
    expect.stringContaining('class=4e%20C'),
    expect.stringContaining('1 élève est maintenant en 4e D'),
  ]);
  await act('-', { do: 'move', all: 'yes', newClass: 'ULIS' });
  expect((await act('4e C', { do: 'move', all: 'yes', className: '' })).text).toContain('Choisissez la classe');
  expect(await classes()).toEqual(['Ana 4e D', 'Ben 4e C', 'Léo ULIS', 'Tom 4e D', 'Ève 4e D']);
});

test.each(['4eC', '4 C', '4ème c', 'Quatrième C'])(
  '%s is pointed out, and created only if the teacher insists',
  async (newClass) => {
    const before = await classes();
    const asked = await act('4e D', { do: 'move', pupil: [ids.Tom], newClass });
    expect([asked.text, await classes()]).toEqual([expect.stringContaining('ressemble à la classe « 4e C »'), before]);
    const edited = await teacher.submit(await teacher.open(`${path}/pupils/${ids.Tom}`), ids.Tom, { newClass });
    expect([edited.status, await classes()]).toEqual([409, before]);
    await teacher.submit(asked, '/selection', { do: 'move', insistsOn: newClass });
    expect(await classes()).toContain(`Tom ${newClass}`);
  },
);

test('a class leaves in one go, and one click undoes it', async () => {
  const page = await act('4e C', { do: 'leave', all: 'yes' });
  expect(await firstNamesAt(site, uai, '--left')).toEqual(['Ana', 'Ben']);
  expect((await teacher.submit(page, '/undo')).text).toMatch(/4e C C’est annulé pour 2 élèves.*Grand Ben/);
});

test('most of the school leaves only once that is confirmed', async () => {
  const asked = await teacher.submit(await teacher.open(`${path}?unseen=1`), '/selection', { do: 'leave', all: 'yes' });
  expect([asked.status, await firstNamesAt(site, uai, '--left')]).toEqual([409, []]);
  await teacher.submit(asked, '/selection', { do: 'leave', most: 'yes' });
  expect(await pupilsOf(site, uai)).toEqual([]);
});

test('a class is renamed, never merged by its name alone, and merged on request', async () => {
  await teacher.submit(await classPage('4e C'), '/rename', { name: '3e C' });
  expect((await teacher.submit(await classPage('4e D'), '/rename', { name: '3C' })).text).toContain(
    '« 3e C » existe déjà',
  );
  await teacher.submit(await classPage('4e D'), '/merge', { name: '3e C' });
  expect(await classes()).toEqual(['Ana 3e C', 'Ben 3e C', 'Léo', 'Tom 3e C', 'Ève 3e C']);
});

test("another school's pupils and classes are out of reach, and so is another session's page state", async () => {
  const [other, before] = [newUai(), await classes()];
  const stranger = await entTeacher(site, `t${other}`, [other]);
  const { _csrf } = (await stranger.open('/teacher')).form('/name').fields;
  for (const action of ['move', 'leave'])
    await stranger.post(`/schools/${other}/selection`, { _csrf, do: action, pupil: ids.Ana, className: 'X' });
  const rename = (await classPage('4e C')).form('/rename').action.replace(uai, other);
  expect([(await stranger.post(rename, { _csrf, name: 'X' })).code, await classes()]).toEqual([
    'CLASS_NOT_FOUND',
    before,
  ]);
  const { url } = await act('4e C', { do: 'move', pupil: [ids.Ana], className: '4e D' });
  expect((await stranger.open(url.replace(uai, other))).text).not.toContain('4e D');
});

test('one click admits a class or everyone, but for those with no stated role or a known name', async () => {
  const wait = (reply, login, nom, prenom, classes) =>
    site.visitor().signIn(reply(login + uai, { structures: uai, nom, prenom, classes }));
  await wait(pupil, 'a', 'Morvan', 'Noah', '4C');
  await wait(pupil, 'b', 'Haddad', 'Lina', '6e B');
  await wait(pupil, 'c', 'Grand', 'Ben', '6e B');
  await wait(person, 'd', 'Inconnu', 'Iris', '6e B');
  const page = await teacher.open(path);
  expect(page.text).toContain('Inconnu Iris, 6e B rôle non précisé');
  await teacher.submit(page, '/all', { class: '4C' });
  expect([(await enter(site, `a${uai}`)).classe, await enter(site, `b${uai}`)]).toEqual(['4e C', 'waiting']);
  expect((await teacher.submit(page, '/all')).text).toMatch(
    /1 élève est admis.*1 élève a peut-être déjà un compte.*2 élèves attendent/,
  );
  expect(await Promise.all(['c', 'd'].map((login) => enter(site, login + uai)))).toEqual(['waiting', 'waiting']);
});

test('a new year with no import yet is pointed out', async () => {
  expect((await teacher.open(path)).text).not.toContain('Nouvelle année');
  await site.sql('UPDATE scolarite SET inscrit_le = inscrit_le - ? WHERE uai = ?', [366 * DAY, uai]);
  await site.sql('UPDATE journal SET fait_le = fait_le - ? WHERE uai = ?', [366 * DAY, uai]);
  expect((await teacher.open(path)).text).toContain('Nouvelle année');
});

test.each(['Nom;Prénom;Classe\nRoy;Léa;6A\nGay;Tom;6A', 'ROY Léa\nGAY Tom', 'Roy;Léa;6A\nGay;Tom;6A'])(
  'an ENT teacher is told what to do about the name list %j',
  async (list) => {
    expect((await upload(teacher, list, uai)).text).toMatch(/liste de noms.*export des comptes.*admission automatique/);
  },
);
