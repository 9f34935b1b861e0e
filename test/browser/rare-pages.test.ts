import { startChromium } from '../support/chromium';
import { person } from '../support/ent';
import { importClassic } from '../support/imports';
import { inspect } from '../support/inspect';
import { fill, press, textOf } from '../support/demo';
import { OTHER_SCHOOL, SCHOOL, Site } from '../support/site';
import { classicTeacher } from '../support/teachers';

let site, tab;
beforeAll(async () => {
  site = await Site.start();
  const { cookies } = await classicTeacher(site, 'claire', [SCHOOL, OTHER_SCHOOL]);
  tab = await (await startChromium())({ baseURL: site.url });
  await tab.context().addCookies([...cookies].map(([name, value]) => ({ name, value, url: site.url })));
});

test('namesakes are asked about, and the import shows that it is at work', async () => {
  await importClassic(site, SCHOOL, [
    ['Martin', 'Léa', '5e A'],
    ['Martin', 'Léa', '5e B'],
  ]);
  await tab.goto(`/schools/${SCHOOL}/import`);
  const list = { 'Ou collez': 'Nom;Prénom;Classe\nMartin;Léa;4e C\n' };
  await fill(tab, list);
  await tab.evaluate(`addEventListener('submit', (event) => event.preventDefault(), { once: true })`);
  await press(tab, 'Voir l’aperçu');
  await tab.getByRole('progressbar').waitFor();
  await tab.reload();
  await fill(tab, list);
  await press(tab, 'Voir l’aperçu');
  await inspect(tab, 'preview', 'namesakes');
  await tab.getByLabel('Ligne 2').selectOption({ index: 2 });
  await press(tab, 'Valider ces réponses');
  await tab.getByText('1 élève à modifier').waitFor();
  expect(await textOf(tab)).toContain('5e B → 4e C');
});

test('a double click sends a form once', async () => {
  await tab.goto('/password/forgot');
  await fill(tab, { 'Adresse ou': 'claire' });
  const held = await tab.evaluate(() => {
    const held: boolean[] = [];
    addEventListener('submit', (event) => {
      held.push(event.defaultPrevented);
      event.preventDefault();
    });
    for (let click = 0; click < 2; click++) document.querySelector<HTMLElement>('main button').click();
    return held;
  });
  expect(held).toEqual([false, true]);
});

test('a nameless waiting pupil under a very long login, after an import of the wrong column', async () => {
  await site.importPupils([['ana.petit', 'Petit', 'Ana', '6e A']], { uai: OTHER_SCHOOL });
  await site.visitor().signIn(person('7'.repeat(235), { structures: OTHER_SCHOOL }));
  await tab.goto(`/schools/${OTHER_SCHOOL}`);
  await inspect(tab, 'school', 'wrong-column');
  await press(tab, 'Admettre');
  await inspect(tab, 'admit-pupil');

  await press(tab, 'Historique');
  await press(tab, 'Comptes inutilisés');
  await inspect(tab, 'unused-accounts');
  await press(tab, 'Retirer 1 élève');
  await tab.getByText('Cet établissement n’a pas encore d’élève').waitFor();
});

test('the directory is searched from the form', async () => {
  await site.cli(
    'school',
    'import',
    site.file('numero_uai;appellation_officielle;libelle_commune\n0940176F;École du Puits;Fresnes\n'),
  );
  await tab.goto('/teacher');
  await tab.getByText('Ajouter un établissement').click();
  await fill(tab, { 'Ou cherchez': 'fresnes' });
  await tab.keyboard.press('Enter');
  await tab.getByLabel('École du Puits').check();
  await inspect(tab, 'account', 'school-search');
  await press(tab, /^Ajouter$/);
  await tab.getByRole('link', { name: 'École du Puits' }).waitFor();
});

test("the report of an origin's test", async () => {
  const { link } = await site.cli('origin', 'test', 'ent');
  const { html, headers } = await site
    .visitor()
    .open(link, { reply: person('E042', { profil: 'eleve', rne: SCHOOL, nom: 'Petit' }) });
  await tab.route(link, (route) => route.fulfill({ headers, body: html }));
  await tab.goto(link);
  await inspect(tab, 'origin-test');
});

test('the pages about frames and cookies', async () => {
  const stranger = await (await startChromium())();
  await stranger.goto(`${site.link()}&restarted=1`);
  await inspect(stranger, 'cookies-blocked');
  const framed = await site.visitor().send(site.link(), { headers: { 'sec-fetch-dest': 'iframe' } });
  await stranger.route(site.link(), (route) => route.fulfill({ headers: framed.headers, body: framed.html }));
  await stranger.goto(site.link());
  await inspect(stranger, 'framed');
});
