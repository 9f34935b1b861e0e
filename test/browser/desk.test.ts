// Each request that reaches a support desk, answered in a browser. DESK_PUPILS sets how many pupils there are.
import { readFileSync } from 'node:fs';
import { largeSchool } from '../../src/demo/large-school';
import { startChromium, tabOf } from '../support/chromium';
import { populate } from '../support/country';
import { fill, textOf } from '../support/demo';
import { OPERATOR_PASSWORD, operatorAt, referenceOn, totp } from '../support/desk';
import { pupil } from '../support/ent';
import { importClassic, pupilsOf, recordResult, resultsOf } from '../support/imports';
import { inspect } from '../support/inspect';
import { SCHOOL, Site } from '../support/site';
import { eventually, freePort } from '../support/system';
import { classicTeacher, entTeacher, newUai, signUp } from '../support/teachers';

const PUPILS = Number(process.env.DESK_PUPILS ?? 2000);
const DAY = 86_400_000;
const ZOE = { structures: SCHOOL, nom: 'Le Goff', prenom: 'Zoé', classe: '6e A' };
let site, newTab, tab, uais, zoeId;

const follow = (name, on = tab) => on.getByRole('link', { name }).first().click();
const press = (name, on = tab) => on.getByRole('button', { name }).first().click();

async function search(text, place = '') {
  await follow('Rechercher');
  await fill(tab, { 'Nom, identifiant': text, Commune: place });
  await press('Rechercher');
  await tab.waitForURL(/q=|sign-ins/);
}

async function applicant(login, uai) {
  const visitor = await classicTeacher(site, login, []);
  await visitor.submit(await visitor.open('/teacher'), '/teacher/schools', { uai });
  return visitor;
}

beforeAll(async () => {
  [site, newTab] = await Promise.all([Site.start(), startChromium()]);
  uais = await populate(site, PUPILS);
  // This school has another Zoé Le Goff, in 6e G.
  const others = largeSchool().map(([login, ...details]) => [`essais.${login}`, ...details]);
  await site.importPupils([...others, ['zoe.legoff', 'Le Goff', 'Zoé', '6e A']]);
  zoeId = (await pupilsOf(site)).find(({ login }) => login === 'zoe.legoff').id;
  await entTeacher(site, 'claire', [SCHOOL]);
  tab = await tabOf(newTab, await operatorAt(site, 'admin1', 'admin'));
});
beforeEach(() => tab.goto('/support'));

test('a new operator sets their account up, signs out, and signs in again', async () => {
  const own = await newTab({ baseURL: site.url });
  await own.goto((await site.cli('operator', 'add', 'desk1', '--role', 'support')).link);
  await inspect(own, 'desk-set-up');
  const secret = await own.locator('#totp-secret').innerText();
  await fill(own, { 'Mot de passe': OPERATOR_PASSWORD, Code: totp(secret) });
  await press('Activer', own);
  await inspect(own, 'desk-search', 'desk-home');
  await own.goto('/support/origins/-new');
  await inspect(own, 'error', 'desk-admins-only');

  await press('Se déconnecter', own);
  await inspect(own, 'desk-login');
  await own.goto('/support/usage');
  await inspect(own, 'error', 'desk-signed-out');
  await press('Me connecter', own);
  await fill(own, { Identifiant: 'desk1', 'Mot de passe': OPERATOR_PASSWORD, Code: totp(secret, 1) });
  await press('Se connecter', own);
  await inspect(own, 'desk-usage', 'desk-usage-first-day');
});

test('« Ma fille Zoé Le Goff n’arrive pas à entrer »', async () => {
  await site.visitor().signIn(pupil('zoe.legoff', ZOE));
  expect((await site.visitor().signIn(pupil('z.legoff2', ZOE))).name).toBe('waiting');
  await search('martin');
  await inspect(tab, 'desk-search', 'desk-search-many');
  await search('Zoé Introuvable');
  await inspect(tab, 'desk-search', 'desk-search-nobody');
  await search('legoff ZOE', 'rennes');
  await inspect(tab, 'desk-search', 'desk-search-zoe');
  await follow('Zoé Le Goff');
  await inspect(tab, 'desk-child', 'desk-child-without-account');
  await tab.goBack();
  await tab.locator(`a[href$="/pupils/${zoeId}"]`).click();
  await inspect(tab, 'desk-child');
  expect(await textOf(tab)).toMatch(/z\.legoff2\. Attend à l’entrée.*Figure dans la liste.*Entrée comme élève/);

  await press('Aller l’admettre');
  await inspect(tab, 'pupils', 'desk-school-search');
  await press('Admettre');
  await inspect(tab, 'admit-pupil', 'desk-admit');
  await tab.locator(`[name=answer][value="${zoeId}"]`).check();
  await press('Admettre');
  await inspect(tab, 'school', 'desk-classes');
  const { ticket } = await site.visitor().signIn(pupil('z.legoff2', ZOE));
  expect((await site.redeem(ticket)).user).toBe(zoeId);
});

test('« Il y a écrit une référence »', async () => {
  const reference = referenceOn(await site.visitor().signIn({ status: 503, body: '<html>Maintenance</html>' }));
  await eventually(() => site.cli('sign-in', 'show', reference));
  await search(`référence ${reference}`);
  await inspect(tab, 'desk-incident');
  expect(await textOf(tab)).toMatch(/du côté de l’ENT.*heure de Paris.*Mon ENT/);

  const [visit] = await site.sql("SELECT reference FROM visite WHERE issue = 'teacher' OR issue = 'onboarding'");
  await search(visit.reference);
  await inspect(tab, 'desk-visit');
  await search('6921bdca2e30');
  await inspect(tab, 'desk-unknown-reference');
});

test('« J’attends mon établissement depuis une semaine »', async () => {
  const alone = newUai();
  await site.cli(
    'school',
    'add',
    alone,
    '--name',
    'École élémentaire Jacques-Prévert',
    '--town',
    'Saint-Maur-des-Fossés',
  );
  await importClassic(site, alone, [['Petit', 'Ana', 'CM2']]);
  for (const [rank, uai] of uais.slice(0, 5).entries()) await applicant(`recent${rank}`, uai);
  const teacher = await applicant('patient', alone);
  await site.sql('UPDATE affectation SET demandee_le = demandee_le - ? WHERE uai = ?', [7 * DAY, alone]);

  await follow('Demandes');
  await inspect(tab, 'desk-applicants');
  await follow('Claire Martin');
  await inspect(tab, 'desk-teacher');
  expect(await textOf(tab)).toContain('patient@ac-rennes.fr');
  await follow('Demandes');
  await press('Accepter');
  await tab.getByText('est acceptée').waitFor();
  expect((await teacher.open(`/schools/${alone}`)).name).toBe('school');
});

test('« Le collègue qui s’en occupait est parti »', async () => {
  const successor = await classicTeacher(site, 'successor', []);
  await search(uais[1]);
  await follow(uais[1]);
  await inspect(tab, 'desk-school');
  await fill(tab, { 'Adresse ou identifiant': 'successor@ac-rennes.fr' });
  await press('Lui confier');
  await tab.getByText('gère maintenant').waitFor();
  expect((await successor.open(`/schools/${uais[1]}`)).name).toBe('school');

  const visitor = await applicant('unaided', uais[2]);
  const teacher = await tabOf(newTab, visitor);
  await teacher.goto('/teacher');
  await teacher.getByText('Personne ne répond').click();
  await inspect(teacher, 'account', 'account-mailbox');
  await press('Envoyer le lien', teacher);
  const office = await newTab();
  await office.goto((await site.smtp.next(`ce.${uais[2]}@ac-rennes.fr`.toLowerCase())).link);
  await inspect(office, 'approval', 'approval-by-mailbox');
  await press('Accepter', office);
  await office.getByText('est acceptée').waitFor();
  await inspect(office, 'approval-answered');
  expect((await visitor.open(`/schools/${uais[2]}`)).name).toBe('school');
});

test('« Combien de nos établissements l’ont utilisé cette année ? »', async () => {
  // Real sign-ins cannot be made in the past, so earlier weeks are written here, as the counter would have.
  const [{ annee: year }] = await eventually(async () => {
    const rows = await site.sql('SELECT annee FROM utilisation');
    return rows.length && rows;
  });
  const firstMonday = Date.UTC(year, 8, 8 - ((new Date(Date.UTC(year, 8, 7)).getUTCDay() + 6) % 7) - 1);
  for (let week = 0; week < 40; week++) {
    if (week % 8 > 5) continue;
    const monday = new Date(firstMonday + week * 7 * DAY).toISOString().slice(0, 10);
    const rows = uais.map(
      (uai, rank) => `(${year}, 'other', '${uai}', '${monday}', ${50 + ((week * 37 + rank * 11) % 400)}, 9, 0)`,
    );
    await site.sql(
      `INSERT INTO utilisation (annee, ent_id, uai, semaine, connexions, eleves, professeurs) VALUES ${rows}`,
    );
  }

  await follow('Utilisation');
  await inspect(tab, 'desk-usage');
  await tab.getByLabel('ENT').selectOption('other');
  await press('Afficher');
  await tab.waitForURL(/origin=other/);
  expect(await textOf(tab)).toContain(`${uais.length} établissements`);
  expect(await tab.locator('.chart rect').count()).toBe(30);
  const [download] = await Promise.all([tab.waitForEvent('download'), follow('CSV')]);
  expect(
    readFileSync(await download.path(), 'utf8')
      .trim()
      .split('\n'),
  ).toHaveLength(uais.length + 1);
});

test('« C’est vous, ou c’est l’ENT ? »', async () => {
  await site.cli('origin', 'set', 'other', '--name', 'ENT des Hauts-de-France');
  for (let count = 0; count < 5; count++) await site.visitor().signIn({ status: 502, body: 'Bad gateway' }, 'other');
  await eventually(async () => {
    await tab.reload();
    return /5 connexions sur 5/.test(await textOf(tab));
  });
  await inspect(tab, 'desk-search', 'desk-home-with-work');
  await tab.getByRole('link', { name: 'ENT', exact: true }).click();
  await inspect(tab, 'desk-origins');

  await site.cli('origin', 'set', 'other', '--cas-url', `https://127.0.0.1:${await freePort()}/cas`);
  await follow('Hauts-de-France');
  await press('Vérifier maintenant');
  await tab.getByText('ne permettait pas d’entrer').waitFor();
  await inspect(tab, 'desk-origin');
  expect(await textOf(tab)).toMatch(/du côté de l’ENT.*Valable jusqu’au.*Délai moyen/);
});

test('« Pouvez-vous relier notre ENT ? »', async () => {
  await tab.getByRole('link', { name: 'ENT', exact: true }).click();
  await press('Relier un nouvel ENT');
  await tab.getByLabel('OpenID Connect', { exact: true }).check();
  await inspect(tab, 'desk-new-origin', 'desk-new-openid-origin');
  await tab.getByLabel('CAS', { exact: true }).check();
  await fill(tab, {
    Nom: 'ENT du Ponant',
    Code: 'ponant',
    Établissements: '029, 35',
    Adresse: `${site.ent.url}/ponant`,
  });
  await tab.getByText('autorité privée').click();
  await fill(tab, { Certificat: readFileSync(site.ent.certFile, 'utf8') });
  await press('Ajouter cet ENT');
  await tab.getByText('À corriger').waitFor();
  await inspect(tab, 'desk-new-origin');
  await fill(tab, { Établissements: '029, 035' });
  await press('Ajouter cet ENT');
  await follow('lettre');
  await inspect(tab, 'desk-letter');

  const link = await tab.locator('#test-link').innerText();
  const administrator = await newTab();
  await eventually(async () => (await site.visitor().send(link)).status === 302);
  void site.ent.signInAs(pupil('e123', { structures: SCHOOL, nom: 'Abgrall', prenom: 'Yann' }));
  await administrator.goto(link);
  await inspect(administrator, 'origin-test', 'origin-test-kept');

  await follow('ENT du Ponant');
  await inspect(tab, 'desk-origin', 'desk-origin-closed');
  await follow('Essai d’un élève');
  await inspect(tab, 'origin-test', 'desk-origin-test');
  expect(await textOf(tab)).toMatch(/Il sera effacé le.*Abgrall/);
  await follow('cet ENT');
  await tab.getByLabel('Ouvert, et proposé').check();
  await press('Enregistrer');
  await eventually(async () => (await site.visitor().open('/cas/login')).text.includes('ENT du Ponant'));
});

test('a sign-up that awaits its mail, someone who is not there, and a school that was merged', async () => {
  await signUp(site, 'k.benali', { uai: SCHOOL });
  await search('k.benali');
  await inspect(tab, 'desk-search', 'desk-search-sign-up');
  expect(await textOf(tab)).toMatch(/reste à valider.*Karim Benali/);
  await tab.goto('/support/pupils/nobody');
  await inspect(tab, 'error', 'desk-not-found');

  const closed = newUai();
  await site.cli('school', 'add', closed, '--name', 'Collège du Vieux-Bourg');
  await site.cli('school', 'merge', closed, '--into', SCHOOL);
  await tab.goto(`/support/schools/${closed}/summary`);
  await inspect(tab, 'error', 'desk-closed-school');
  expect(await tab.locator(`main a[href*="/support/schools/${SCHOOL}"]`).count()).toBe(1);
});

test('« Effacez les données de mon enfant »', async () => {
  for (let count = 0; count < 12; count++) await recordResult(site, zoeId);
  await search('zoé le goff', SCHOOL);
  await tab.getByRole('listitem').filter({ hasText: '6e A' }).getByRole('link').click();
  await follow('Effacer ses données');
  await inspect(tab, 'desk-erase');
  expect(await textOf(tab)).toMatch(/Zoé Le Goff, 6e A.*Collège des Essais.*12 résultats.*1 autre dossier/);
  await fill(tab, { 'Pour confirmer': 'zoe le goff' });
  await press('Effacer définitivement');
  await tab.getByText('sont effacées').waitFor();
  expect([await resultsOf(site, zoeId), await site.cli('find', zoeId)]).toEqual([0, []]);
});
