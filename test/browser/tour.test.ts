import { readFileSync } from 'node:fs';
import { reach } from '../support/chromium';
import { press, startDemo, textOf } from '../support/demo';
import { inspect } from '../support/inspect';

const bannerOf = (tab) => tab.locator('.demo-banner').innerText();

/** Tabs to a control, as someone with no mouse does. Returns the number of keys pressed. */
async function tabTo(tab, name) {
  const control = ['button', 'link', 'checkbox']
    .map((role) => tab.getByRole(role, { name }))
    .reduce((one, other) => one.or(other));
  await control.first().waitFor();
  for (let presses = 1; presses < 150; presses++) {
    await tab.keyboard.press('Tab');
    if (await control.first().evaluate((element) => element.matches(':focus'))) return presses;
  }
  throw new Error(`${name} is out of the keyboard's reach`);
}

async function key(tab, name, page?) {
  const presses = await tabTo(tab, name);
  await Promise.all([page && tab.waitForEvent('load'), tab.keyboard.press('Enter')]);
  if (page) await reach(tab, page);
  return presses;
}

test('the tour is finished in English with the keyboard alone, as its banner says', async () => {
  const tab = await (await startDemo()).open('/', { locale: 'en-GB' });
  await inspect(tab, 'demo-home');
  await key(tab, 'Start the tour', 'demo-portal');
  expect(await bannerOf(tab)).toMatch(/is a stand-in.*Step 1\/5.*Ouvrir Labomep/s);
  await key(tab, 'Ouvrir Labomep', 'demo-labomep');
  await inspect(tab, 'demo-labomep');
  expect(await textOf(tab)).not.toContain('authenticationDate');

  await key(tab, 'Next step', 'waiting');
  expect(await bannerOf(tab)).toContain('is the real connector');
  await key(tab, 'Become Anne', 'school');
  await inspect(tab, 'school', 'tour-school');
  await key(tab, 'Admettre noah.morvan', 'school');
  await key(tab, 'Become Noah', 'demo-labomep');

  await key(tab, 'Next step', 'onboarding');
  await key(tab, 'Créer mon compte', 'pending');
  await key(tab, 'Open the inbox', 'demo-inbox');
  while (!(await textOf(tab)).includes('Valider mon compte')) await tab.reload();
  await key(tab, 'Valider mon compte', 'validated');
  await key(tab, 'Continuer vers Labomep', 'demo-labomep');
  expect(await textOf(tab)).toContain('Bonjour Karim');

  await key(tab, 'Next step', 'school');
  expect(await key(tab, 'Importer une liste', 'import')).toBeLessThan(16);
  const [file] = await Promise.all([tab.waitForEvent('download'), key(tab, 'Download the file')]);
  await tab
    .getByLabel('Fichier')
    .setInputFiles({ name: 'a.csv', mimeType: 'text/csv', buffer: readFileSync(await file.path()) });
  await key(tab, 'Voir l’aperçu', 'preview');
  await tabTo(tab, 'je confirme');
  await tab.keyboard.press('Space');
  await tab.keyboard.press('Tab');
  await tab.keyboard.press('Enter');
  await reach(tab, 'history');

  await key(tab, 'Next step', 'school');
  await key(tab, 'Open class 5e B', 'pupils');
  const size = await tab.locator('tbody tr').count();
  await key(tab, 'Tout cocher');
  await key(tab, 'Aller aux actions');
  expect(await key(tab, `Retirer ${size} élèves`, 'pupils')).toBeLessThan(8);
  await key(tab, 'Annuler cette action', 'pupils');
  expect(await tab.locator('tbody tr').count()).toBe(size);
  await key(tab, 'Become Noah', 'demo-labomep');
  expect(await bannerOf(tab)).toContain('the end of the tour');
}, 180_000);

test('the tour speaks French to a French browser, and leads back whoever strays', async () => {
  const tab = await (await startDemo()).open('/');
  await press(tab, 'Une élève entre');
  await press(tab, 'Données personnelles');
  await inspect(tab, 'privacy');
  await press(tab, 'Guide du professeur');
  await inspect(tab, 'guide');
  expect(
    await tab.locator('main img').evaluateAll((images) => images.map(({ naturalWidth }) => naturalWidth > 0)),
  ).toEqual(Array(5).fill(true));
  await press(tab, 'Reprendre l’étape');
  await reach(tab, 'demo-portal');
});
