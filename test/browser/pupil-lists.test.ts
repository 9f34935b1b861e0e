import { readFileSync } from 'node:fs';
import { reach } from '../support/chromium';
import { DEMO_PASSWORD, fill, press, startDemo, textOf } from '../support/demo';
import { inspect } from '../support/inspect';

let demo;
beforeAll(async () => {
  demo = await startDemo();
});

async function download(tab, link) {
  const [file] = await Promise.all([tab.waitForEvent('download'), press(tab, link)]);
  return readFileSync(await file.path());
}

async function send(tab, buffer) {
  await press(tab, 'Importer');
  await tab.getByLabel('Fichier').setInputFiles({ name: 'eleves.csv', mimeType: 'text/csv', buffer });
  await press(tab, 'Voir l’aperçu');
  await reach(tab, 'preview');
}

const sample = async (link) => download(await demo.open('/demo/ent'), link);
const importButton = (tab) => tab.getByRole('button', { name: 'Importer', exact: true });

test('a waiting pupil is imported and gets in; a re-import changes his class and keeps his result', async () => {
  await inspect(await demo.open('/demo/ent'), 'demo-portal');
  const noah = await demo.be('Noah');
  await inspect(noah, 'waiting');

  const claire = await demo.be('Claire');
  await fill(claire, { Identifiant: 'cmartin', 'Mot de passe': DEMO_PASSWORD });
  await press(claire, 'Relier mon compte');
  await press(claire, 'Gérer mes élèves');
  await inspect(claire, 'school');
  expect(await textOf(claire)).toMatch(/27 élèves attendent.*5e B : 1 élève.*804 élèves en 28 classes/);

  await send(claire, await sample('Export de l’ENT'));
  await inspect(claire, 'preview');
  expect(await textOf(claire)).toContain('1 à créer 1 à modifier 2 sans changement 2 à ignorer');
  await claire.getByLabel('je confirme').check();
  await importButton(claire).click();
  await inspect(claire, 'history');

  await reach(noah, 'demo-labomep');
  await press(noah, 'Faire un exercice');
  await noah.getByText('1 résultat').waitFor();

  await press(claire, 'Importer');
  await inspect(claire, 'import');
  await fill(claire, { 'Ou collez': 'noah.morvan\tMorvan\tNoah\t4e A\t0350028R' });
  await press(claire, 'Voir l’aperçu');
  await importButton(claire).click();
  await reach(claire, 'history');
  expect(await textOf(await demo.be('Noah'))).toMatch(/Classe 4e A.*1 résultat Additionner/);

  await press(claire, 'Voir les élèves');
  await press(claire, 'Tout l’établissement');
  await press(claire, /^4e A/);
  await press(claire, 'Morvan Noah');
  await press(claire, 'Retirer cet élève');
  await inspect(claire, 'remove-pupil');
  await send(claire, await sample('Liste pour le passage'));
  await inspect(claire, 'preview', 'preview-refused');
  expect(await textOf(claire)).toMatch(/Lignes 2 à 4\..*Collège du Brouillon.*Collège des Essais/);
});

test("the demo's lycée admits a pupil by itself, and its second-year file makes the 3e leave", async () => {
  expect(await textOf(await demo.be('Lou'))).toMatch(/Bonjour Lou Kerbrat.*2nde 4/);
  const claire = await demo.be('Claire');
  await press(claire, 'Gérer mes élèves');
  await send(claire, await sample('Liste de la rentrée'));
  expect(await textOf(claire)).toMatch(/200 à créer 604 à modifier.*201 élèves partent/);
});

test('a list of 800 that the reader asks about is imported from the grid, unedited', async () => {
  const claire = await demo.be('Claire');
  await press(claire, 'Gérer mes élèves');
  const letters = (rank) => [...String(rank)].map((digit) => 'BCDFGLMNRT'[digit] + 'A').join('');
  const lines = Array.from({ length: 800 }, (_, rank) => `g.${rank};Zoé;${letters(rank)};Kd${rank}!aa;6e ${rank % 8}`);
  lines.splice(1, 0, 'g.gone;Tom (parti);GAY;Wm31?zt;6e 1');
  await send(claire, Buffer.from(['Login;Nom;Prénom;Code;Classe', ...lines, 'Effectif 800'].join('\n')));
  await inspect(claire, 'preview', 'preview-grid');
  expect(await textOf(claire)).toMatch(/semblent inversées.*Non conservée/);
  expect(await claire.content()).not.toMatch(/Kd\d+!aa/);

  await claire.getByLabel('Contenu de la colonne 2').selectOption({ label: 'Prénom' });
  await claire.getByLabel('Contenu de la colonne 3').selectOption({ label: 'Nom' });
  await claire.getByLabel('Écarter la ligne 2', { exact: true }).check();
  await press(claire, 'Actualiser l’aperçu');
  await claire.getByLabel('Reprendre la ligne 3', { exact: true }).check();
  await press(claire, 'Actualiser l’aperçu');
  await claire.getByText('800 à créer').waitFor();
  await inspect(claire, 'preview', 'preview-grid-settled');
  await claire.getByLabel('je confirme').check();
  await importButton(claire).click();
  await reach(claire, 'history');
  expect(await textOf(claire)).toContain('800');
});

test('a classic school switches to its ENT', async () => {
  const karim = await demo.be('Karim');
  await press(karim, 'Créer mon compte');
  await reach(await demo.followMail('Valider mon compte'), 'validated');
  await press(karim, 'J’ai cliqué sur le lien');
  await press(karim, 'Gérer mes élèves');
  await press(karim, 'Ajouter un élève');
  await inspect(karim, 'new-pupil');
  await fill(karim, { Nom: 'Tardif', Prénom: 'Tom', 'Ou nouvelle': '4e C' });
  await karim.keyboard.press('Enter');
  await inspect(karim, 'pupil');
  await karim.goto('/schools/0750654D/slips');
  await inspect(karim, 'slips');

  const [, login, password] = /Identifiant : (ines\S+) Mot de passe : (\w+)/.exec(await textOf(karim));
  const classic = await demo.open('/demo/labomep');
  await fill(classic, { Identifiant: login, 'Mot de passe': password });
  await press(classic, 'Me connecter');
  await press(classic, 'Faire un exercice');
  await classic.getByText('1 résultat').waitFor();

  await send(karim, await sample('Liste pour le passage'));
  await inspect(karim, 'preview', 'switch');
  expect(await textOf(karim)).toContain('4 élèves et 1 résultat seront retirés');
  await fill(karim, { 'Pour confirmer': '0750654D' });
  await press(karim, 'Retirer et importer');
  expect(String(await download(karim, 'Télécharger les résultats'))).toContain(
    `Inès;4e C;${login};Additionner des fractions`,
  );
  expect(await textOf(await demo.be('Inès'))).toMatch(/Bonjour Inès N’Diaye.*0 résultat/);
});
