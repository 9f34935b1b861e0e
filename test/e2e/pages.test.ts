// @sqliteOnly: these tests are about what pages show.
import { largeSchool } from '../../src/demo/large-school';
import { pupil } from '../support/ent';
import { pupilsOf } from '../support/imports';
import { OTHER_SCHOOL, SCHOOL, Site } from '../support/site';
import { entTeacher, signUp } from '../support/teachers';

const PATH = `/schools/${SCHOOL}`;
const env = { DEPARTURE_RETENTION_DAYS: '45', SESSION_MAX_HOURS: '7', LEGAL_NOTICE_URL: 'https://example.org/a?b=1#c' };

let site, teacher;
beforeAll(async () => {
  site = await Site.start({ env });
  await site.importPupils([...largeSchool(), ...largeSchool({ year: 4 })]);
  teacher = await entTeacher(site, 'claire', [SCHOOL]);
});

const tickedIn = ({ html }) => [...html.matchAll(/name="pupil" value="([^"]+)"[^>]* checked/g)].map(([, id]) => id);

test('what is ticked is what is acted on, even beside the `all` of an older page', async () => {
  const page = await teacher.open(`${PATH}?class=6e+A&tick=all`);
  expect(tickedIn(page).length).toBeGreaterThan(50);
  const fields = { do: 'move', newClass: 'ULIS', all: 'yes', pupil: tickedIn(page).slice(0, 5) };
  await teacher.submit(page, '/selection', fields);
  expect((await pupilsOf(site)).filter(({ className }) => className === 'ULIS')).toHaveLength(5);
});

test('1,598 ticks of 1,600 come back as they were, when the page asks again', async () => {
  const page = await teacher.open(`${PATH}?unseen=1&tick=all`);
  const ticked = tickedIn(page).slice(2);
  const asked = await teacher.submit(page, '/selection', { do: 'leave', pupil: ticked });
  expect([asked.status, ticked.length, tickedIn(asked)]).toEqual([409, 1598, ticked]);
});

test.each([
  ['', 'Classes'],
  ['/new-pupil', 'Classes'],
  ['/import', 'Importer'],
  ['/history', 'Historique'],
])('the tab of the page "%s" is %s', async (path, tab) => {
  const { html } = await teacher.open(PATH + path);
  expect([...html.matchAll(/aria-current="page">([^<]+)/g)].map(([, label]) => label)).toEqual([tab]);
});

test('a removed pupil is told so; another child under their login is not', async () => {
  await site.importPupils([['tom', 'Gay', 'Tom', '4e A']]);
  const { id } = (await pupilsOf(site)).find(({ login }) => login === 'tom');
  await teacher.submit(await teacher.open(`${PATH}/pupils/${id}/remove`), '/remove');
  const arrive = async (nom, prenom) =>
    (await site.visitor().signIn(pupil('tom', { structures: SCHOOL, nom, prenom }))).text;
  expect(await arrive('Gay', 'Tom')).toContain('Tu n’es plus dans la liste');
  expect(await arrive('Roy', 'Inès')).toContain('Tu n’es pas encore dans la liste');
});

test('without JavaScript, the waiting page goes on once automatic admission is turned on', async () => {
  const [visitor, reply] = [site.visitor(), pupil('lou', { structures: OTHER_SCHOOL, nom: 'Kerbrat', prenom: 'Lou' })];
  const [, again] = /url=([^"]+)/.exec((await visitor.signIn(reply)).html.replaceAll('&#x3D;', '='));
  expect((await visitor.open(again, { reply })).name).toBe('waiting');
  await site.cli('school', 'set', OTHER_SCHOOL, '--auto-admit', 'ent');
  expect(await site.redeem((await visitor.open(again, { reply })).ticket)).toMatchObject({ prenom: 'Lou' });
});

test('the guide, the privacy notice and the footer follow the settings', async () => {
  const [guide, privacy] = [await site.visitor().open('/guide'), await site.visitor().open('/privacy')];
  expect([guide.text.includes('45 jours'), guide.text.includes('90 jours')]).toEqual([true, false]);
  expect(privacy.text).toMatch(/45 jours.*7 heures.*60 minutes/);
  expect([privacy.html.includes('Mentions légales'), privacy.html.includes('Accessibilité')]).toEqual([true, false]);
  expect((await site.visitor().open('/guide/..%2Fsecurity.md')).status).toBe(404);
});

test.each([
  ['Anne', 'Demande d’Anne'],
  ['Élise', 'Demande d’Élise'],
  ['Yann', 'Demande de Yann'],
])('"de" is elided as French wants before %s', async (firstName, expected) => {
  const page = await signUp(site, `t${firstName.length}${firstName.codePointAt(0)}`, { firstName });
  expect(page.text).toContain(expected);
});

test("a class typed for one line of a file with no classes leaves the other pupils' alone", async () => {
  await site.importPupils([
    ['ana', 'Roy', 'Ana', '3e Z'],
    ['eva', 'Gay', 'Eva', '3e Z'],
  ]);
  const file = site.file('Identifiant ENT;Nom;Prénom\nana;Roy;Ana\neva;Gay;Eva\n');
  await site.cli('pupil', 'import', file, '--school', SCHOOL, '--origin', 'ent', '--line-class', '2=3e Y');
  const classes = Object.fromEntries((await pupilsOf(site)).map(({ login, className }) => [login, className]));
  expect(classes).toMatchObject({ ana: '3e Y', eva: '3e Z' });
});

test('classes are offered from the youngest', async () => {
  expect((await teacher.open(`${PATH}/new-pupil`)).text).toMatch(/6e G 5e A .*4e G 3e A/);
});
