import { createHash, randomBytes } from 'node:crypto';
import { person } from '../support/ent';
import { pupilsOf } from '../support/imports';
import { Site } from '../support/site';
import { addressOf, entTeacher, importTeacher, newUai, passwordSignIn } from '../support/teachers';
import { eventually } from '../support/system';
import { importWith } from '../support/years';

const HOUR = 3_600_000;
const LABEL = /^[A-Z2-9]{3}-[A-Z2-9]{3}$/;
const TEACHER = { PRO: 'National_ens' };

let site, uai, path;
beforeAll(async () => {
  site = await Site.prepared();
  await site.addOrigin('gar', '--preset', 'gar', '--name', 'GAR');
  await site.addOrigin('limited', '--preset', 'gar', '--schools', '035', '--no-admit-nameless');
  site.server = await site.serve();
});
beforeEach(() => {
  uai = newUai();
  path = `/schools/${uai}`;
});

async function arrive(who, attributes = {}, origin = 'gar') {
  const IDO = createHash('sha512').update(`${who}${uai}`).digest('hex');
  const reply = person(randomBytes(135).toString('base64'), { IDO, UAI: uai, PRO: 'National_elv', ...attributes });
  const visitor = site.visitor();
  const page = await visitor.signIn(reply, origin);
  return { visitor, page, ...(page.ticket && (await site.redeem(page.ticket))) };
}

test('the preset is ordinary options, which those given with it and `origin set` change', async () => {
  const preset = { protocol: 3, loginAttribute: 'IDO', labelSeparator: '##', admitTeachers: true, sessionHours: 6 };
  expect(await site.cli('origin', 'show', 'limited')).toMatchObject({ ...preset, admitNameless: false });
  expect(await site.cli('origin', 'set', 'limited', '--session-hours', '')).toMatchObject({ sessionHours: null });
  expect(await site.cli('origin', 'show', 'ent')).toMatchObject({ openSchools: false, admitTeachers: false });
});

test('a class with no names arrives at once in a school that nobody added', async () => {
  const said = { DIV: '123456~3A##3e A', GRO: ['3LAT##3e latin', '3M1##'] };
  const pupils = await Promise.all(Array.from({ length: 30 }, (_, index) => arrive(index, said)));
  expect(new Set(pupils.map(({ user }) => user)).size).toBe(30);
  expect(new Set(pupils.map(({ nom }) => nom)).size).toBe(30);
  const { user, nom } = pupils[0];
  expect(nom).toMatch(LABEL);
  expect(await arrive(0, said)).toMatchObject({
    user,
    nom,
    prenom: 'Élève',
    classe: '3e A',
    groupes: ['3M1', '3e latin'],
  });
  const [{ expiry }] = await site.sql('SELECT MAX(expire_le) AS expiry FROM session WHERE sujet = ?', [user]);
  expect(Math.round((Number(expiry) - Date.now()) / HOUR)).toBe(6);
});

test('a teacher finds a pupil by their label and names them, for good', async () => {
  const { user, nom } = await arrive('a');
  const { visitor } = await arrive('t', TEACHER);
  expect((await visitor.open(`${path}?search=${nom}`)).text).toContain(`Élève ${nom}`);
  await visitor.submit(await visitor.open(`${path}/pupils/${user}`), `/pupils/${user}`, { newClass: '4e B' });
  expect(await arrive('a')).toMatchObject({ nom, classe: '4e B' });
  await visitor.submit(await visitor.open(`${path}/pupils/${user}`), `/pupils/${user}`, {
    lastName: 'Roy',
    firstName: 'Ana',
  });
  expect(await arrive('a')).toMatchObject({ user, nom: 'Roy', prenom: 'Ana' });
});

test('a school that has pupils keeps arrivals waiting, until its teacher takes the switch', async () => {
  const teacher = await entTeacher(site, `t${uai}`, [uai]);
  await importWith(site, uai, [[`ana${uai}`, 'Roy', 'Ana', '3e A']]);
  const { page } = await arrive('a');
  const [label] = /Élève \S{7}/.exec(page.text);
  expect(page.name).toBe('waiting');
  expect((await teacher.open(path)).text).toMatch(new RegExp(`activez l’\\s?admission automatique.*${label}`));
  await teacher.submit(await teacher.open(`${path}/auto-admission`), '/auto-admission', { origin: 'gar' });
  expect(`Élève ${(await arrive('a')).nom}`).toBe(label);
  expect(await pupilsOf(site, uai)).toHaveLength(2);
});

test('automatic admission that someone turned off stays off', async () => {
  await arrive('t', TEACHER);
  await site.cli('school', 'set', uai, '--no-auto-admit');
  expect((await arrive('a')).page.name).toBe('waiting');
});

test('a teacher gets one account from two tabs, and never that of the address', async () => {
  await importTeacher(site, `old${uai}`.toLowerCase(), [uai]);
  const said = { ...TEACHER, NOM: 'Martin', PRE: 'Claire', P_MEL: addressOf(`old${uai}`) };
  const [one, other] = await Promise.all([arrive('t', said), arrive('t', said)]);
  expect(one).toMatchObject({ user: other.user, role: 'teacher', nom: 'Martin', uai: [uai] });
  const teachers = await site.cli('teacher', 'list', '--school', uai);
  expect(teachers.map(({ id, email }) => [id === one.user, !!email]).sort()).toEqual([
    [false, true],
    [true, false],
  ]);
});

test("a teacher outside the origin's schools gets the usual forms", async () => {
  expect((await arrive('t', TEACHER, 'limited')).page.name).toBe('onboarding');
});

test('a teacher with no name and no address can use every page, and erase their account', async () => {
  const { visitor, user, nom } = await arrive('t', TEACHER);
  await arrive('a');
  for (const page of ['/teacher', path, `${path}/colleagues`, `${path}/history`, '/teacher/delete']) {
    const { status, text } = await visitor.open(page);
    expect([page, status, /null|undefined/.test(text)]).toEqual([page, 200, false]);
  }
  expect((await visitor.open(`${path}/colleagues`)).text).toContain(`Professeur ${nom}`);
  expect(await site.cli('pupil', 'retire', '--origin', 'gar', '--school', uai)).toMatchObject({ left: 1 });
  await visitor.submit(await visitor.open('/teacher/delete'), '/delete', { email: 'Supprimer' });
  expect(await site.sql('SELECT id FROM professeur WHERE id = ?', [user])).toEqual([]);
});

test('typing the UAI of a school that has pupils and no teacher gives no access', async () => {
  const login = `stranger${uai}`.toLowerCase();
  await arrive('a');
  await importTeacher(site, login, [newUai()]);
  const stranger = site.visitor();
  await passwordSignIn(site, login, undefined, stranger);
  await stranger.submit(await stranger.open('/teacher'), '/teacher/schools', { uai });
  expect((await stranger.open(path)).status).toBe(403);
  expect(await site.cli('teacher', 'list', '--school', uai)).toMatchObject([{ pendingSchools: [uai] }]);
});

test("the summer's clearing takes one origin's pupils, tells their teachers, and keeps their accounts", async () => {
  const { user } = await arrive('a');
  await entTeacher(site, `t${uai}`.toLowerCase(), [uai]);
  await importWith(site, uai, [[`ana${uai}`, 'Roy', 'Ana', '3e A']]);
  expect(await site.cli('pupil', 'retire', '--origin', 'gar', '--school', uai)).toMatchObject({ left: 1 });
  expect(await pupilsOf(site, uai)).toMatchObject([{ firstName: 'Ana' }]);
  const mails = () => site.smtp.unread(addressOf(`t${uai}`.toLowerCase())).map(({ text }) => text);
  await eventually(() => /les élèves venus par «\sGAR\s», soit 1 élève/.test(mails().join()));
  expect((await arrive('a')).user).toBe(user);
  expect((await site.run('pupil', 'retire')).status).toBe(1);
});
