import { teacher } from '../support/ent';
import { OTHER_SCHOOL, SCHOOL, Site } from '../support/site';
import {
  addressOf,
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
  site = await Site.start({ env: { EXTRA_MAIL_DOMAINS: 'educagri.fr, aefe.fr' } });
});

const mailsTo = (address) => site.cli('mail', 'list', '--all', '--to', address);

test('the form is filled with what the ENT sent, and names the schools', async () => {
  const attributes = { nom: 'Le Goff', prenom: 'Anne', email: 'anne@ac-rennes.fr', structures: [SCHOOL, OTHER_SCHOOL] };
  const page = await site.visitor().signIn(teacher('P100', attributes));
  expect(page.form('/sign-up').fields).toMatchObject({
    uai: [SCHOOL, OTHER_SCHOOL, ''],
    email: ['anne@ac-rennes.fr'],
    lastName: ['Le Goff'],
    firstName: ['Anne'],
  });
  expect(page.text).toMatch(/P100.*Collège des Essais, Rennes.*Lycée du Brouillon, Paris/);
});

test('only the click validates: once, on any device, and with no session', async () => {
  const uai = newUai();
  const { name, visitor } = await signUp(site, 'karim', {
    uai: ` ${uai.toLowerCase()} `,
    email: ' Karim@AC-Rennes.fr ',
    login: 'forged',
  });
  expect(name).toBe('pending');
  const mail = await site.smtp.next(addressOf('karim'));
  expect(mail.text).toContain('« karim » de l’ENT « Mon ENT »');
  expect(mail.html).toContain('Valider mon compte</a>');
  const token = new URL(mail.link).searchParams.get('token');
  expect(
    JSON.stringify([await site.sql('SELECT * FROM jeton'), await site.sql('SELECT * FROM courriel')]),
  ).not.toContain(token);

  await site.visitor().open(mail.link);
  expect(await identityOf(site, 'karim')).toBe('pending');

  const done = await followLink(site, mail.link);
  expect([done.name, done.headers['set-cookie']]).toEqual(['validated', undefined]);
  expect((await followLink(site, mail.link)).name).toBe('already-validated');
  expect(await identityOf(site, 'karim')).toMatchObject({
    role: 'teacher',
    nom: 'Benali',
    prenom: 'Karim',
    uai: [uai],
  });
  expect(await identityOf(site, 'forged')).toBe('onboarding');
  expect((await visitor.open('/teacher/pending')).name).toBe('application');
  expect(site.server.output()).not.toContain(token);
});

test.each([
  ['email', 'anne@gmail.com', 'n’est pas le domaine d’une académie'],
  ['email', 'anne@ac-evil.fr', 'n’est pas le domaine'],
  ['email', 'anne@etu.ac-rennes.fr', 'n’est pas le domaine'],
  ['email', 'anne@ac-rennes.fr.example.org', 'n’est pas le domaine'],
  ['email', 'a@example.org,b@ac-rennes.fr', 'mal formée'],
  ['email', 'a%example.org@ac-rennes.fr', 'mal formée'],
  ['email', 'anne@ac-créteil.fr', 'sans accent'],
  ['email', 'anne@xn--ac-besanon-v6a.fr', 'sans accent'],
  ['email', '', 'Indiquez votre adresse'],
  ['uai', '0350028A', 'La lettre ne correspond pas'],
  ['uai', '350', 'sept chiffres et une lettre, comme'],
  ['uai', '', 'au moins un établissement'],
  ['lastName', '', 'Indiquez le nom'],
  ['firstName', 'é'.repeat(256), 'dépasse 255 caractères'],
])('a form with the %s %j comes back with its values and the error beside the field', async (field, value, message) => {
  const values = {
    uai: SCHOOL,
    email: 'anne@ac-rennes.fr',
    lastName: '"><b>Le Goff',
    firstName: 'Anne',
    [field]: value,
  };
  const page = await signUp(site, 'refused', values);
  expect([page.status, page.name]).toEqual([422, 'onboarding']);
  for (const [name, kept] of Object.entries(values)) expect(page.form('/sign-up').fields[name][0]).toBe(kept);
  expect(page.html).toMatch(new RegExp(`name="${field}"[^>]*aria-invalid="true">\\s*<small[^>]*>[^<]*${message}`));
  expect(page.html.match(/aria-invalid/g)).toHaveLength(1);
});

test.each(['a@ac-nancy-metz.fr', 'b@ac-noumea.nc', "c.d'arc@ac-caen.fr", 'd@educagri.fr'])(
  '%s is accepted',
  async (email) => {
    expect((await signUp(site, email, { email })).name).toBe('pending');
    expect((await site.smtp.next(email)).link).toContain('/teacher/validate');
  },
);

test('a double submission sends one mail, and two clicks at once make one account', async () => {
  const visitor = site.visitor();
  const form = await visitor.signIn(teacher('double'));
  const values = { uai: newUai(), email: addressOf('double'), lastName: 'Double', firstName: 'Clic' };
  const pages = await Promise.all([1, 2, 3].map(() => visitor.submit(form, '/sign-up', values)));
  expect(pages.map(({ name }) => name)).toEqual(['pending', 'pending', 'pending']);
  expect(await mailsTo(addressOf('double'))).toHaveLength(1);

  const { link } = await site.smtp.next(addressOf('double'));
  const clicks = await Promise.all([followLink(site, link), followLink(site, link)]);
  expect(clicks.map(({ name }) => name).sort()).toEqual(['already-validated', 'validated']);
});

test('a link expires after 48 hours, and the mail can be sent again', async () => {
  const pending = await signUp(site, 'slow');
  const { link } = await site.smtp.next(addressOf('slow'));
  const age = (hours) => site.sql('UPDATE jeton SET expire_le = expire_le - ?', [hours * 3_600_000]);
  await age(47.9);
  const form = await site.visitor().open(link);
  expect(form.name).toBe('validate');
  await age(0.2);
  expect((await site.visitor().submit(form, '/validate')).code).toBe('LINK_EXPIRED');
  expect((await followLink(site, link)).status).toBe(410);
  await pending.visitor.submit(pending, '/pending');
  expect((await validate(site, 'slow')).name).toBe('validated');
});

test('correcting the address voids the link sent to the wrong one', async () => {
  const pending = await signUp(site, 'typo', { email: addressOf('tpyo') });
  const { link } = await site.smtp.next(addressOf('tpyo'));
  expect((await pending.visitor.submit(pending, '/pending', { email: 'typo@gmail.com' })).status).toBe(422);
  await pending.visitor.submit(pending, '/pending', { email: addressOf('typo') });
  expect((await followLink(site, link)).code).toBe('LINK_EXPIRED');
  expect(
    (await site.visitor().post('/teacher/validate', { token: new URL(link).searchParams.get('token') })).code,
  ).toBe('LINK_EXPIRED');
  expect((await validate(site, 'typo')).name).toBe('validated');
});

test('a pending request does not reserve an address', async () => {
  await signUp(site, 'squatter', { email: addressOf('owner') });
  const squatters = await site.smtp.next(addressOf('owner'));
  await signUp(site, 'owner');
  expect((await validate(site, 'owner')).name).toBe('validated');
  expect((await followLink(site, squatters.link)).code).toBe('ADDRESS_TAKEN');
  expect(await identityOf(site, 'squatter')).toBe('pending');
});

test('an address that has an account gets the same page, and a mail that links it', async () => {
  await importTeacher(site, 'known');
  const [known, fresh] = [await signUp(site, 'known', { uai: SCHOOL }), await signUp(site, 'fresh', { uai: SCHOOL })];
  expect(known.text.replace('known', 'fresh')).toBe(fresh.text);
  await followLink(site, (await site.smtp.next(addressOf('known'))).link);
  expect(await identityOf(site, 'known')).toMatchObject({ nom: 'Martin' });
});

test('a recipient gets five mails an hour, whoever asks', async () => {
  const statuses = [];
  for (let asker = 0; asker < 6; asker++)
    statuses.push((await signUp(site, `asker${asker}`, { email: addressOf('flooded') })).status);
  expect(statuses).toEqual([200, 200, 200, 200, 200, 429]);
  expect(await mailsTo(addressOf('flooded'))).toHaveLength(5);
  expect((await signUp(site, 'neighbour')).status).toBe(200);
});

test('without an ENT, the password opens nothing until the address is validated', async () => {
  const [email, password] = [addressOf('alone'), 'trois mots choisis'];
  const visitor = site.visitor();
  const form = await visitor.open('/teacher/sign-up');
  const values = { uai: newUai(), email, lastName: 'Seul', firstName: 'Jean', password };
  const weak = await visitor.submit(form, '/sign-up', { ...values, password: 'court' });
  expect([weak.status, weak.text]).toEqual([422, expect.stringContaining('au moins 12 caractères')]);
  await Promise.all([visitor.submit(form, '/sign-up', values), visitor.submit(form, '/sign-up', values)]);
  expect(await mailsTo(email)).toHaveLength(1);

  expect((await passwordSignIn(site, email, password)).name).toBe('pending');
  await validate(site, 'alone');
  const identity = await site.redeem((await passwordSignIn(site, email, password)).ticket);
  expect(identity).toEqual({
    user: expect.any(String),
    role: 'teacher',
    nom: 'Seul',
    prenom: 'Jean',
    uai: [values.uai],
  });
});
