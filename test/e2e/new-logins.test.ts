import { teacher as teacherReply } from '../support/ent';
import { confirm, pupilsOf, recordResult, resultsOf, upload } from '../support/imports';
import { entCsv, Site } from '../support/site';
import { addressOf, entTeacher, followLink, identityOf, newUai, signUp, validate } from '../support/teachers';
import { enrolledAt, enter, firstNamesAt, importWith } from '../support/years';

let site, uai, path, teacher, ana, ben, eve, ids;
beforeAll(async () => {
  site = await Site.start();
});
beforeEach(async () => {
  uai = newUai();
  path = `/schools/${uai}`;
  teacher = await entTeacher(site, `t${uai}`, [uai]);
  [ana, ben, eve] = [
    ['Petit', 'Ana', '6e A'],
    ['Grand', 'Ben', '6e A'],
    ['Moyen', 'Ève', '3e B'],
  ].map((row, n) => [`${uai}.${n}`, ...row]);
  await site.importPupils([ana, ben, eve], { uai });
  ids = Object.fromEntries((await pupilsOf(site, uai)).map(({ firstName, id }) => [firstName, id]));
  for (const id of Object.values(ids)) await recordResult(site, id);
});

const renamed = (...rows) => rows.map(([login, ...rest]) => [`new.${login}`, ...rest]);
const toOther = (school, rows, ...more) => importWith(site, school, rows, '--origin', 'other', ...more);
const hugo = () => [ana[0], 'Lopez', 'Hugo', '6e C'];

test('accounts move to a new ENT; a pupil shared with another school still gets in there, and only there', async () => {
  const shared = newUai();
  await importWith(site, shared, [ana]);
  await enter(site, ana[0], { structures: shared });
  expect(await toOther(uai, renamed(ana, ben), '--replace-logins')).toMatchObject({ created: 0, moved: 2, absent: 1 });
  expect(await enter(site, `new.${ana[0]}`, {}, 'other')).toMatchObject({ user: ids.Ana, uai: [uai] });
  expect(await enter(site, ana[0], { structures: [uai, shared] })).toMatchObject({ user: ids.Ana, uai: [shared] });
  expect([await enter(site, ben[0]), await resultsOf(site, ids.Ben)]).toEqual(['waiting', 1]);
  expect(await pupilsOf(site, shared)).toMatchObject([{ login: ana[0], origin: 'ent' }]);
  expect((await site.cli('person', 'export', ana[0], '--origin', 'ent')).results).toHaveLength(1);

  await toOther(shared, renamed(ana), '--replace-logins');
  expect([await enter(site, ana[0]), (await enter(site, `new.${ana[0]}`, {}, 'other')).uai.sort()]).toEqual([
    'waiting',
    [uai, shared],
  ]);
});

test.each([1, 1000])('an earlier login still names its account, in a file with %i more lines', async (size) => {
  const [shared, third] = [newUai(), newUai()];
  await importWith(site, shared, [ana]);
  await enter(site, ana[0], { structures: shared });
  await toOther(uai, renamed(ana), '--replace-logins');
  const more = Array.from({ length: size }, (_, n) => [`${third}.${n}`, `Nom${n}`, 'Zoé', '6e A']);
  await importWith(site, third, [ana, ...more]);
  expect((await enter(site, ana[0], { structures: third })).user).toBe(ids.Ana);
});

test('the page proposes the move, and can be told not to', async () => {
  const preview = await upload(teacher, entCsv(renamed(ana, ben, eve), uai), uai);
  expect(preview.text).toMatch(/0 à créer 3 à modifier.*Les identifiants ont changé/);
  expect((await confirm(teacher, preview, { logins: 'keep' })).text).toMatch(/Rien n’est encore importé.*3 à créer/);
  await confirm(teacher, preview);
  expect((await enter(site, `new.${eve[0]}`)).user).toBe(ids.Ève);
});

test('a new ENT first imported as duplicates can still be given the old accounts', async () => {
  const rows = renamed(ana, ben, eve);
  await toOther(uai, rows, '--whole-school');
  expect(await toOther(uai, rows, '--replace-logins')).toMatchObject({ moved: 3, left: 3 });
  expect((await enrolledAt(site, uai)).sort()).toEqual(Object.values(ids).sort());
  expect((await enter(site, rows[0][0], {}, 'other')).user).toBe(ids.Ana);
});

test('logins that go round among the pupils follow their names', async () => {
  await importWith(site, uai, [[ben[0], ...ana.slice(1)], [ana[0], ...ben.slice(1)], eve], '--replace-logins');
  expect([(await enter(site, ben[0])).user, (await enter(site, ana[0])).user]).toEqual([ids.Ana, ids.Ben]);
});

test("no account moves onto another school's login, and it does not leave for that", async () => {
  const [other, rows] = [newUai(), renamed(ana)];
  await importWith(site, other, rows);
  const [{ id }] = await pupilsOf(site, other);
  const { warnings } = await importWith(site, uai, [...rows, ben, eve], '--replace-logins', '--whole-school');
  expect(warnings).toMatchObject([{ code: 'LOGIN_TAKEN' }]);
  expect([(await enter(site, ana[0])).user, await enrolledAt(site, other)]).toEqual([ids.Ana, [id]]);
});

test('a login under another name is asked about on the page; another child gets a fresh account', async () => {
  const preview = await upload(teacher, entCsv([hugo()], uai), uai);
  expect((await confirm(teacher, preview)).status).toBe(422);
  const answer = { 'namesake-1': 'new' };
  await confirm(teacher, await teacher.submit(preview, '/preview', answer), answer);
  const { user, prenom } = await enter(site, ana[0]);
  expect([prenom, await resultsOf(site, user), await resultsOf(site, ids.Ana)]).toEqual(['Hugo', 0, 1]);
  expect(await importWith(site, uai, [hugo()], '--namesake', '1=new')).toMatchObject({ unchanged: 1, left: 0 });

  await site.cli('pupil', 'restore', '--school', uai, ids.Ana);
  const page = await teacher.open(`${path}/pupils/${ids.Ana}`);
  expect([page.text.includes('passé à un autre enfant'), (await enter(site, ana[0])).user]).toEqual([true, user]);
  expect((await teacher.submit(page, '/login', { login: ana[0] })).text).toContain('celui de Hugo Lopez');
  await teacher.submit(page, '/login', { login: `again${uai}` });
  expect((await enter(site, `again${uai}`)).user).toBe(ids.Ana);
});

test('a login that went to another child by mistake is given back, by the id of its first holder', async () => {
  await importWith(site, uai, [hugo()], '--namesake', '1=new');
  const preview = await upload(teacher, entCsv([ana], uai), uai);
  const answer = { 'namesake-1': /value="([^"]+)">Petit Ana/.exec(preview.html)[1] };
  await confirm(teacher, await teacher.submit(preview, '/preview', answer), answer);
  expect([(await enter(site, ana[0])).user, await firstNamesAt(site, uai, '--left')]).toEqual([ids.Ana, ['Hugo']]);
});

test("a leaver's login under another name never brings their account back", async () => {
  await importWith(site, uai, [ben, eve], '--whole-school');
  expect(await importWith(site, uai, [hugo()])).toMatchObject({ created: 1, warnings: [{ code: 'OTHER_NAME' }] });
  expect(await resultsOf(site, (await enter(site, ana[0])).user)).toBe(0);
});

test.each([
  ['her account', () => ids.Ana, 1],
  ['another child', () => 'new', 0],
])('a waiting namesake is admitted as %s', async (_as, answer, results) => {
  await enter(site, `w${uai}`, { structures: uai, nom: 'PETIT', prenom: 'Anna' });
  const asked = await teacher.submit(await teacher.open(path), '/waiting');
  expect([asked.name, await enter(site, `w${uai}`)]).toEqual(['admit-pupil', 'waiting']);
  await teacher.submit(asked, '/waiting', { answer: answer() });
  expect(await resultsOf(site, (await enter(site, `w${uai}`)).user)).toBe(results);
});

test('a teacher with no password links a new ENT by mail', async () => {
  const [before, after] = [`old${uai}`.toLowerCase(), `new${uai}`];
  await signUp(site, before);
  await validate(site, before);
  const browser = site.visitor();
  const { _csrf } = (await browser.signIn(teacherReply(after), 'other')).form('/link').fields;
  const ask = (login) => browser.post('/teacher/onboarding/mail', { _csrf, login });
  expect((await ask(addressOf('nobody'))).text).toBe((await ask(addressOf(before))).text);
  const { link, text } = await site.smtp.next(addressOf(before));
  expect(text).toContain(after);
  await site.visitor().open(link);
  expect(await identityOf(site, after, 'other')).toBe('onboarding');
  expect((await followLink(site, link)).name).toBe('linked-by-mail');
  expect((await identityOf(site, after, 'other')).user).toBe((await identityOf(site, before)).user);
});
