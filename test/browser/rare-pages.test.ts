import { startChromium, tabOf } from '../support/chromium';
import { person, teacher } from '../support/ent';
import { importClassic, pupilsOf } from '../support/imports';
import { inspect } from '../support/inspect';
import { fill, press, textOf } from '../support/demo';
import { OTHER_SCHOOL, SCHOOL, Site } from '../support/site';
import { addressOf, classicTeacher, entTeacher, newUai, PASSWORD, signUp, uaiOf, validate } from '../support/teachers';

let site, tab, newTab;

beforeAll(async () => {
  site = await Site.start();
  newTab = await startChromium();
  tab = await tabOf(newTab, await classicTeacher(site, 'claire', [SCHOOL, OTHER_SCHOOL]));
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
  await tab.getByRole('radio', { name: '5e B' }).first().check();
  await press(tab, 'Valider ces réponses');
  await tab.getByText('1 élève à modifier').waitFor();
  expect(await textOf(tab)).toContain('5e B → 4e C');
});

test("a pupil's page points to a namesake", async () => {
  const [{ id }] = await pupilsOf(site);
  await tab.goto(`/schools/${SCHOOL}/pupils/${id}`);
  await inspect(tab, 'pupil', 'pupil-namesake');
  expect(await textOf(tab)).toContain('Un autre compte ressemble à cet élève');
});

test("a colleague's request is answered, and a waiting pupil dismissed, on the school page", async () => {
  await signUp(site, 'karim.benali-de-la-tour-d-auvergne', { uai: SCHOOL });
  await validate(site, 'karim.benali-de-la-tour-d-auvergne');
  await site.visitor().signIn(person('noah.morvan', { structures: SCHOOL, nom: 'Morvan', prenom: 'Noah' }));
  await tab.goto(`/schools/${SCHOOL}`);
  await inspect(tab, 'school', 'applicant');
  await press(tab, 'Accepter');
  await tab.getByText('La demande est acceptée').waitFor();
  await press(tab, 'Ignorer');
  await tab.getByText('retiré de l’attente').waitFor();
  expect(await textOf(tab)).not.toMatch(/Benali|Morvan/);
});

test('a switch by a file without RNE asks for both confirmations', async () => {
  const uai = newUai();
  const switching = await tabOf(newTab, await entTeacher(site, 'switcher', [uai]));
  await importClassic(site, uai, [['Petit', 'Ana', '6e A']]);
  await switching.goto(`/schools/${uai}/import`);
  await fill(switching, { 'Ou collez': 'Login;Nom;Prénom;Classe\nana.petit;Petit;Ana;6e A\n' });
  await press(switching, 'Voir l’aperçu');
  await inspect(switching, 'preview', 'switch-without-rne');
  expect(await textOf(switching)).toMatch(/je confirme.*Passage de l’établissement à l’ENT/);
});

test('the only link of an account without password is removed', async () => {
  await signUp(site, 'passwordless');
  await validate(site, 'passwordless');
  const visitor = site.visitor();
  await visitor.signIn(teacher('passwordless'));
  const own = await tabOf(newTab, visitor);
  await own.goto('/teacher');
  await own.getByText('Retirer cette liaison').click();
  await press(own, 'Confirmer le retrait');
  await inspect(own, 'unlinked', 'unlinked-without-password');
  expect(await textOf(own)).toContain('choisissez un mot de passe');
});

test('a sign-up without ENT waits for its mail', async () => {
  const own = await tabOf(newTab, site.visitor());
  await own.goto('/teacher/sign-up');
  const names = { Nom: 'Roux', Prénom: 'Inès', 'Mot de passe': PASSWORD };
  await fill(own, { 'Code UAI': SCHOOL, Adresse: addressOf('ines.roux'), ...names });
  await press(own, 'Créer mon compte');
  await inspect(own, 'pending', 'pending-without-ent');
  expect(await textOf(own)).toContain('Refaire ma demande');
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

async function searchDirectory(text) {
  await tab.goto('/teacher');
  await tab.getByText('Ajouter un établissement').click();
  await fill(tab, { 'Ou cherchez': text });
  await tab.keyboard.press('Enter');
}

test('the directory is searched from the form', async () => {
  await site.cli(
    'school',
    'import',
    site.file('numero_uai;appellation_officielle;libelle_commune\n0940176F;École du Puits;Fresnes\n'),
  );
  await searchDirectory('fresnes');
  await tab.getByLabel('École du Puits').check();
  await inspect(tab, 'account', 'school-search');
  await press(tab, /^Ajouter$/);
  await tab.getByRole('link', { name: 'École du Puits' }).waitFor();
});

test('a search with many matches asks for another word', async () => {
  const schools = Array.from({ length: 30 }, (_, n) => `${uaiOf(9_800_000 + n)};Collège ${n};Lannion\n`);
  await site.cli(
    'school',
    'import',
    site.file(`numero_uai;appellation_officielle;libelle_commune\n${schools.join('')}`),
  );
  await searchDirectory('lannion');
  await tab.getByText('un mot de plus').waitFor();
  await inspect(tab, 'account', 'cut-search');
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

test("the report of an origin's test that failed", async () => {
  const { link } = await site.cli('origin', 'test', 'ent');
  const { html, headers } = await site.visitor().open(link, { reply: { body: person('E042').body.slice(0, -5) } });
  await tab.route(link, (route) => route.fulfill({ headers, body: html }));
  await tab.goto(link);
  await inspect(tab, 'origin-test-failed');
});

test('the pages about frames and cookies', async () => {
  const stranger = await newTab();
  await stranger.goto(`${site.link()}&restarted=1`);
  await inspect(stranger, 'cookies-blocked');
  const framed = await site.visitor().send(site.link(), { headers: { 'sec-fetch-dest': 'iframe' } });
  await stranger.route(site.link(), (route) => route.fulfill({ headers: framed.headers, body: framed.html }));
  await stranger.goto(site.link());
  await inspect(stranger, 'framed');
});
