import { Site } from '../support/site';
import {
  addressOf,
  classicTeacher,
  followLink,
  identityOf,
  importTeacher,
  newUai,
  passwordSignIn,
  signUp,
  validate,
} from '../support/teachers';

let site;
beforeAll(async () => {
  site = await Site.start();
});

/** A school that `holder` manages, and for which `applicant` waits. */
async function application(holder, applicant) {
  const uai = newUai();
  await importTeacher(site, holder, [uai]);
  await signUp(site, applicant, { uai });
  await validate(site, applicant);
  return { uai, ...(await site.smtp.next(addressOf(holder))) };
}

const schoolsOf = async (login) => (await identityOf(site, login)).uai;

test('a school is granted if the ENT listed it or it has no teacher; otherwise it waits', async () => {
  const [listed, empty, held] = [newUai(), newUai(), newUai()];
  await importTeacher(site, 'holder', [listed, held]);
  await signUp(site, 'newcomer', { attributes: { structures: listed }, uai: [listed, `${empty}, ${held}`] });
  expect((await validate(site, 'newcomer')).text).toContain(`${held} : en attente`);
  expect((await schoolsOf('newcomer')).sort()).toEqual([listed, empty]);
});

test('of two first teachers validating at once, one waits for the other', async () => {
  const uai = newUai();
  for (const login of ['racer1', 'racer2']) await signUp(site, login, { uai });
  const mails = await Promise.all(['racer1', 'racer2'].map((login) => site.smtp.next(addressOf(login))));
  await Promise.all(mails.map(({ link }) => followLink(site, link)));
  expect((await site.cli('school', 'show', uai)).teachers.map(({ status }) => status).sort()).toEqual([
    'active',
    'waiting',
  ]);
});

test("a colleague approves with the page's button, not by opening the link", async () => {
  const { uai, link, text } = await application('senior', 'junior');
  expect(text).toContain(`Karim Benali (${addressOf('junior')})`);
  expect((await site.visitor().open(link)).html).not.toContain('/assets/submit.js');
  expect(await schoolsOf('junior')).toEqual([]);
  expect((await followLink(site, link, { answer: 'approve' })).text).toContain('acceptée');
  expect(await schoolsOf('junior')).toEqual([uai]);
  expect((await site.smtp.next(addressOf('junior'))).subject).toContain('ouvert');
  expect((await followLink(site, link)).text).toContain('déjà reçu une réponse');
});

test('a colleague can decline', async () => {
  const { uai, link } = await application('wary', 'stranger');
  await followLink(site, link, { answer: 'decline' });
  expect((await site.cli('school', 'show', uai)).teachers.map(({ email }) => email)).toEqual([addressOf('wary')]);
  expect((await site.smtp.next(addressOf('stranger'))).text).toMatch(new RegExp(`pas été acceptée.*${uai}`));
});

test.each([
  ['approve', 'est acceptée', true],
  ['decline', 'est refusée', false],
])('a colleague can %s from the school page, once', async (answer, notice, granted) => {
  const { uai, link } = await application(`${answer}r`, `${answer}d`);
  const { visitor } = await passwordSignIn(site, `${answer}r`);
  const page = await visitor.open(`/schools/${uai}`);
  expect(page.text).toContain(`Karim Benali ${addressOf(`${answer}d`)}`);
  const answered = await visitor.submit(page, '/colleagues', { answer });
  expect([answered.text.includes(notice), answered.text.includes('Benali')]).toEqual([true, false]);
  const opposite = { answer: granted ? 'decline' : 'approve' };
  expect((await visitor.submit(page, '/colleagues', opposite)).text).toContain('déjà reçu une réponse');
  expect((await followLink(site, link, opposite)).text).toContain('déjà reçu une réponse');
  expect(await schoolsOf(`${answer}d`)).toEqual(granted ? [uai] : []);
});

test('a disabled applicant is offered to nobody', async () => {
  const { uai, link } = await application('keeper', 'banned');
  await site.cli('teacher', 'disable', addressOf('banned'));
  const { visitor } = await passwordSignIn(site, 'keeper');
  expect((await visitor.open(`/schools/${uai}`)).text).not.toContain('Benali');
  expect((await site.visitor().open(link)).name).toBe('approval-answered');
});

test('the link of a colleague who was removed approves nobody; the operator still can', async () => {
  const { uai, link } = await application('leaver', 'waiter');
  await site.cli('school', 'remove-teacher', uai, 'leaver');
  expect((await followLink(site, link)).code).toBe('LINK_EXPIRED');
  await site.cli('school', 'approve', uai, addressOf('waiter'));
  expect(await schoolsOf('waiter')).toEqual([uai]);
  expect((await site.run('school', 'approve', uai, 'leaver')).stderr).toMatch(/^NOT_FOUND: .* is not waiting/);
});

test('schools are added and left later, under the same rule', async () => {
  const [own, empty, held] = [newUai(), newUai(), newUai()];
  await importTeacher(site, 'resident', [held]);
  const visitor = await classicTeacher(site, 'mover', [own]);
  expect((await visitor.submit(await visitor.open('/teacher'), `/teacher/schools/${own}/leave`)).text).not.toContain(
    own,
  );
  expect((await visitor.submit(await visitor.open('/teacher'), '/teacher/schools', { uai: 'nonsense' })).status).toBe(
    422,
  );
  await visitor.submit(await visitor.open('/teacher'), '/teacher/schools', { uai: [empty, held] });
  const [mover] = await site.cli('teacher', 'list', '--school', empty);
  expect(mover).toMatchObject({ schools: [empty], pendingSchools: [held] });
});

test('OPEN_SCHOOL_JOINING grants every declared school', async () => {
  const open = await Site.start({ env: { OPEN_SCHOOL_JOINING: 'true' } });
  const uai = newUai();
  await importTeacher(open, 'holder', [uai]);
  await signUp(open, 'anyone', { uai });
  await validate(open, 'anyone');
  expect((await identityOf(open, 'anyone')).uai).toEqual([uai]);
});
