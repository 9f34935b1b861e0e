import { person, teacher as teacherReply } from '../support/ent';
import { pupilsOf } from '../support/imports';
import { Site } from '../support/site';
import {
  addressOf,
  classicTeacher,
  entTeacher,
  followLink,
  identityOf,
  importTeacher,
  newUai,
  PASSWORD,
  passwordSignIn,
} from '../support/teachers';

let site, uai, login, teacher;
beforeAll(async () => {
  site = await Site.start({ env: { SUPPORT_CONTACT: 'aide@example.org' } });
});
beforeEach(async () => {
  uai = newUai();
  login = `t${uai}`.toLowerCase();
  teacher = await entTeacher(site, login, [uai]);
  await site.smtp.next(addressOf(login));
});

const onAccount = async (action, values) => teacher.submit(await teacher.open('/teacher'), action, values);

test('a colleague who has left is removed, signed out and told, and the history says so', async () => {
  const colleague = await classicTeacher(site, `c${login}`, [uai]);
  const page = await teacher.open(`/schools/${uai}/colleagues`);
  expect(page.text).toContain(addressOf(`c${login}`));
  await teacher.submit(page, '/remove');
  expect((await colleague.open(`/schools/${uai}`)).code).toBe('SIGNED_OUT');
  expect((await site.smtp.next(addressOf(`c${login}`))).text).toMatch(/Claire Martin a retiré.*aide@example\.org/s);
  expect((await teacher.open(`/schools/${uai}/history`)).text).toContain(
    'Retrait d’un professeur, par Claire Martin Claire Martin',
  );
});

test('when the ENT names other schools, joining and leaving are offered once, on the way to the application', async () => {
  const [next, ignored] = [newUai(), newUai()];
  expect((await teacher.signIn(teacherReply(login, { structures: uai }))).name).toBe('application');
  const offer = await teacher.signIn(teacherReply(login, { structures: next }));
  expect(offer.name).toBe('school-change');
  expect((await site.redeem((await teacher.submit(offer, '/school-change', { leave: uai })).ticket)).uai).toEqual([
    next,
  ]);

  const again = () => teacher.signIn(teacherReply(login, { structures: [next, ignored] }));
  expect([(await again()).name, (await teacher.open('/sso/continue')).name, (await again()).name]).toEqual([
    'school-change',
    'application',
    'application',
  ]);
});

test('a teacher changes their name', async () => {
  expect((await onAccount('/name', { lastName: ' ' })).status).toBe(422);
  await onAccount('/name', { lastName: 'Martin-Roy' });
  expect((await identityOf(site, login)).nom).toBe('Martin-Roy');
});

test('a new address is academic, counts once validated, and the old one is told and loses its links', async () => {
  const [mistyped, address] = [`oops${login}@ac-paris.fr`, `${login}@ac-paris.fr`];
  expect((await onAccount('/email', { email: 'claire@example.org' })).status).toBe(422);
  const stranger = site.visitor();
  await stranger.submit(await stranger.open('/password/forgot'), '/forgot', { login });
  const reset = await site.smtp.next(addressOf(login));
  for (const email of [mistyped, address]) await onAccount('/email', { email });
  expect((await followLink(site, (await site.smtp.next(mistyped)).link)).code).toBe('LINK_EXPIRED');
  expect((await passwordSignIn(site, address)).status).toBe(422);

  expect((await followLink(site, (await site.smtp.next(address)).link)).name).toBe('address-changed');
  expect((await site.smtp.next(addressOf(login))).text).toContain(address);
  expect([(await passwordSignIn(site, address)).name, (await stranger.open(reset.link)).name]).toEqual([
    'application',
    'password-already-changed',
  ]);
});

test("another account's address gets the same page and no link; the operator is refused it, and may set any other", async () => {
  await importTeacher(site, `o${login}`, [uai]);
  const taken = addressOf(`o${login}`);
  expect((await onAccount('/email', { email: taken })).text).toContain('Un message part');
  expect((await site.smtp.next(taken)).text).not.toContain('token');
  expect((await site.json('teacher', 'set', login, '--email', taken)).errors[0].code).toBe('CONFLICT');
  await site.cli('teacher', 'set', login, '--email', `${login}@Example.org`);
  expect((await site.smtp.next(addressOf(login))).text).toContain(`${login}@example.org`);
});

test('a teacher downloads their data, then deletes their account; the pupils stay', async () => {
  await site.importPupils([[`p${uai}`, 'Petit', 'Ana', '6e A']], { uai });
  const { html } = await teacher.open('/teacher/data.json');
  expect(JSON.parse(html)).toMatchObject({ teacher: [{ email: addressOf(login) }], schools: [{ uai }] });
  expect(html).not.toMatch(/\$2y|argon2|Petit/);
  const page = await teacher.open('/teacher/delete');
  expect([page.text.includes('Aucun autre professeur'), (await teacher.submit(page, '/delete')).status]).toEqual([
    true,
    422,
  ]);
  expect((await teacher.submit(page, '/delete', { email: addressOf(login) })).text).toContain('compte est supprimé');
  expect([await identityOf(site, login), (await pupilsOf(site, uai)).length]).toEqual(['onboarding', 1]);
});

test("a teacher whose login was imported as a pupil's, at an ENT that states no role, reaches onboarding", async () => {
  const [mistaken, browser] = [`m${login}`, site.visitor()];
  await importTeacher(site, mistaken, [uai]);
  await site.importPupils([[mistaken, 'Martin', 'Claire', '']], { uai });
  expect((await browser.signIn(person(mistaken))).name).toBe('application');
  expect((await browser.open('/schools')).text).toContain('Je suis professeur');
  const onboarding = await browser.open(`${site.link()}&page=school`, { reply: person(mistaken) });
  const { ticket } = await browser.submit(onboarding, '/link', { login: mistaken, password: PASSWORD });
  expect((await site.redeem(ticket)).role).toBe('teacher');
});

test('an error page gives the contact and a way on', async () => {
  expect((await site.visitor().open('/nowhere')).html).toMatch(/mailto:aide@example\.org.*href="\/cas\/login"/s);
});
