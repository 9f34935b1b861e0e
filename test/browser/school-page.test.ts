import { largeSchool } from '../../src/demo/large-school';
import { reach, startChromium, tabOf } from '../support/chromium';
import { fill, press, textOf } from '../support/demo';
import { person, teacher } from '../support/ent';
import { importClassic, pupilsOf } from '../support/imports';
import { inspect } from '../support/inspect';
import { logoutXml } from '../support/logout-forms';
import { OTHER_SCHOOL, SCHOOL, Site } from '../support/site';
import { addressOf, entTeacher, importTeacher } from '../support/teachers';
import { request } from '../support/visitor';
import { enter } from '../support/years';

const PATH = `/schools/${SCHOOL}`;
let site, newTab, claire, tab, plainTab, clicks;
beforeAll(async () => {
  site = await Site.start();
  newTab = await startChromium();
  await site.importPupils(largeSchool());
  await importClassic(
    site,
    OTHER_SCHOOL,
    largeSchool().map((row) => row.slice(1)),
  );
  await Promise.all(
    largeSchool()
      .filter((_row, rank) => rank % 7 < 3 && rank % 5)
      .map(([login]) => enter(site, login)),
  );
  await importTeacher(site, 'colleague');
  claire = await entTeacher(site, 'claire', [SCHOOL]);
  [tab, plainTab] = [await tabOf(newTab, claire), await tabOf(newTab, claire, { javaScriptEnabled: false })];
});

async function click(name) {
  clicks++;
  await press(plainTab, name);
}

const sizeOf = async (name) => (await pupilsOf(site)).filter(({ className }) => className === name).length;

test('a waiting class is admitted in two clicks, without JavaScript', async () => {
  const arrivals = largeSchool({ year: 1 }).slice(-56);
  await Promise.all(
    arrivals.map(([login, nom, prenom], rank) =>
      enter(site, login, { structures: SCHOOL, nom, prenom, classes: rank % 2 ? '6e H' : '6e I' }),
    ),
  );
  await site.visitor().signIn(person('adult', { structures: SCHOOL, nom: 'Inconnu', prenom: 'Iris' }));
  await tab.goto(PATH);
  await inspect(tab, 'school', 'classes');

  await plainTab.goto('/teacher');
  clicks = 0;
  await click('Mes élèves');
  await click('Admettre la classe 6e H');
  await plainTab.getByText('28 élèves sont admis').waitFor();
  expect([clicks, await sizeOf('6e H'), await sizeOf('6e I')]).toEqual([2, 28, 0]);
});

test('five ticked pupils move in three clicks; reload and Back show the class', async () => {
  await plainTab.goto(PATH);
  await press(plainTab, /^4e A/);
  const before = await sizeOf('4e B');
  for (let rank = 0; rank < 5; rank++) await plainTab.locator('[name=pupil]').nth(rank).check();
  // One click opens the list, and one picks from it.
  clicks = 2;
  await plainTab.getByLabel('Déplacer vers').selectOption('4e B');
  await click('Déplacer');
  await plainTab.getByText('5 élèves sont maintenant en 4e B').waitFor();
  for (const move of ['reload', 'goBack', 'goForward']) {
    await plainTab[move]({ waitUntil: 'commit' });
    await plainTab.getByRole('heading', { name: '4e A' }).waitFor();
  }
  expect([clicks, await sizeOf('4e B')]).toEqual([3, before + 5]);
});

test('a class page, a near spelling, a departure and its undoing', async () => {
  await tab.goto(`${PATH}?class=5e+D`);
  await inspect(tab, 'pupils', 'class');
  await tab.locator('[name=pupil]').first().check();
  await fill(tab, { 'Ou nouvelle classe': '4eC' });
  await press(tab, 'Déplacer');
  await tab.getByText('ressemble à la classe').waitFor();
  await inspect(tab, 'pupils', 'near-class');
  await press(tab, 'Retirer 1 élève');
  await tab.getByText('1 élève a quitté').waitFor();
  await inspect(tab, 'pupils', 'departure');
  await press(tab, 'Annuler cette action');
  await tab.getByText('C’est annulé').waitFor();
  await fill(tab, { Rechercher: 'le goff' });
  await tab.keyboard.press('Enter');
  await tab.getByRole('heading', { name: 'Recherche' }).waitFor();
  await inspect(tab, 'pupils', 'search');
  await press(tab, /^Le Goff/);
  await inspect(tab, 'pupil', 'ent-pupil');
});

test('Back to an import preview shows a page, not a request to send it again', async () => {
  await tab.goto(`${PATH}/import`);
  await fill(tab, { 'Ou collez': 'ROY Léa\nGAY Tom' });
  await press(tab, 'Voir l’aperçu');
  await inspect(tab, 'preview', 'name-list');
  await press(tab, 'admission automatique');
  await inspect(tab, 'auto-admission');
  await tab.goBack({ waitUntil: 'commit' });
  await reach(tab, 'import');
});

test("the pages of colleagues and of one's own account", async () => {
  await tab.goto(`${PATH}/colleagues`);
  await tab.getByText('N’enseigne plus ici').click();
  await inspect(tab, 'colleagues');
  await tab.goto('/teacher');
  await tab.getByText('Changer d’adresse').click();
  await fill(tab, { 'Nouvelle adresse': addressOf('claire.roy') });
  await inspect(tab, 'account', 'account-address');
  await press(tab, 'Recevoir le lien');
  await tab.goto((await site.smtp.next(addressOf('claire.roy'))).link);
  await inspect(tab, 'address');
  await press(tab, 'Confirmer');
  await inspect(tab, 'address-changed');
  await tab.goto('/teacher/delete');
  await inspect(tab, 'delete-account');
});

test('a teacher joins the school that the ENT now names, and prints two slips there', async () => {
  const visitor = site.visitor();
  const { url } = await visitor.open(`${site.link()}&page=school`, {
    reply: teacher('claire', { structures: OTHER_SCHOOL }),
  });
  const own = await tabOf(newTab, visitor);
  await own.goto(url);
  await inspect(own, 'school-change');
  await press(own, 'Enregistrer');
  await press(own, 'Lycée du Brouillon');
  await press(own, /^6e A/);
  for (const rank of [0, 1]) await own.locator('[name=pupil]').nth(rank).check();
  await press(own, 'Imprimer les identifiants');
  await reach(own, 'slips');
  expect((await textOf(own)).match(/Mot de passe/g)).toHaveLength(2);
  await own.goto(`/schools/${OTHER_SCHOOL}/auto-admission`);
  await inspect(own, 'auto-admission', 'auto-admission-reset');
});

describe('Back shows nobody', () => {
  beforeAll(async () => {
    await entTeacher(site, 'back');
  });

  test.each([
    ['after signing out', () => undefined, 'Se déconnecter'],
    [
      "after the ENT's logout",
      ({ ticket, service }) => request(service, { method: 'POST', body: logoutXml(ticket) }),
      'Historique',
    ],
    ['once the session has aged', () => site.sql('UPDATE session SET expire_le = 1'), 'Historique'],
  ])('%s', async (_when, end, link) => {
    const own = await newTab({ baseURL: site.url });
    const issued = site.ent.signInAs(teacher('back'));
    await own.goto(`${site.link()}&page=school`);
    await reach(own, 'school');
    await press(own, link);
    await own.locator('main:not([data-page=school])').waitFor();
    await end(await issued);
    await own.goBack({ waitUntil: 'commit' });
    await own.locator('[data-code=SIGNED_OUT]').waitFor({ timeout: 10_000 });
  });
});
