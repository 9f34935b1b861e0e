import { largeSchool } from '../../src/demo/large-school';
import { startChromium, tabOf } from '../support/chromium';
import { fill, press, textOf } from '../support/demo';
import { pupilsOf } from '../support/imports';
import { inspect } from '../support/inspect';
import { earnersOn, earnNow } from '../support/school-driver';
import { SCHOOL, Site } from '../support/site';
import { entTeacher } from '../support/teachers';
import { enter } from '../support/years';

const PATH = `/schools/${SCHOOL}`;
const MORE = [
  ['louise.k', 'Kervella', 'Louise', '4e A'],
  ['jean.d', 'Dupond', 'Jean-Loup', '5e A'],
  ['jean.d2', 'Dupont', 'Jean-Loup', '5e C'],
];
let site, tab, ids;
beforeAll(async () => {
  site = await Site.start();
  await site.importPupils([...largeSchool(), ...MORE]);
  ids = Object.fromEntries((await pupilsOf(site)).map(({ login, id }) => [login, id]));
  tab = await tabOf(await startChromium(), await entTeacher(site, 'claire', [SCHOOL]));
});

const arrive = ([login, nom, prenom, classes]: string[], origin?: string) =>
  enter(site, login, { structures: SCHOOL, nom, prenom, classes }, origin);

test('undoing a wrong answer says whose results it sets aside, and the leavers show them', async () => {
  const louis = ['louis.k', 'Kervella', 'Louis', '4e B'];
  await arrive(louis);
  const admission = ['pupil', 'admit', louis[0], '--school', SCHOOL, '--origin', 'ent'];
  const { entry } = await site.cli(...admission, '--as', ids['louise.k']);
  await earnNow(site, (await arrive(louis)).user, 'Louis');

  await tab.goto(`${PATH}/history/${entry}`);
  await inspect(tab, 'history-entry', 'undo-sets-aside');
  expect(await textOf(tab)).toMatch(/Louis Kervella.*1 résultat lui sera rendu/s);
  await press(tab, 'Annuler cette action');
  await inspect(tab, 'history', 'undone-with-results');
  await tab.goto(`${PATH}/left`);
  await inspect(tab, 'leavers', 'set-aside');
  expect(await textOf(tab)).toContain('résultats mis de côté');

  await arrive(louis);
  expect(await earnersOn(site, (await site.cli(...admission)).id)).toEqual(['Louis']);
});

test('a proposed merge is dismissed', async () => {
  await tab.goto(`${PATH}/pupils/${ids['jean.d']}`);
  await inspect(tab, 'pupil', 'proposed-merge');
  await press(tab, 'Ce sont deux enfants');
  await tab.goto(`${PATH}/pupils/${ids['jean.d2']}`);
  expect(await textOf(tab)).not.toContain('Un autre compte ressemble');
});

test('a teacher is told when a colleague has changed the same field', async () => {
  await tab.goto(`${PATH}/pupils/${ids['jean.d']}`);
  await site.importPupils([['jean.d', 'Dupond-Le Gall', 'Jean-Loup', '5e A']]);
  await fill(tab, { Nom: 'Dupond-Riou' });
  await press(tab, 'Enregistrer');
  await tab.getByText('Dupond-Le Gall').first().waitFor();
  await inspect(tab, 'pupil', 'edit-conflict');
  expect(await pupilsOf(site)).toContainEqual(expect.objectContaining({ lastName: 'Dupond-Le Gall' }));
});

test('after a change of ENT, the whole school waits, and one click gives nearly all their accounts', async () => {
  const comers = largeSchool().map(([login, ...rest]) => [`new.${login}`, ...rest]);
  for (let rank = 0; rank < comers.length; rank += 20)
    await Promise.all(comers.slice(rank, rank + 20).map((comer) => arrive(comer, 'other')));
  await tab.goto(PATH);
  await inspect(tab, 'school', 'likely-answers');
  expect(await textOf(tab)).not.toMatch(/Admettre (les|la classe)/);
  await tab.getByRole('button', { name: /Accepter les \d+ réponses probables/ }).click();
  await tab.getByRole('button', { name: 'Annuler cette action' }).waitFor();
  await inspect(tab, 'school', 'likely-accepted');

  const moved = (await pupilsOf(site)).filter(({ login }) => login.startsWith('new.'));
  expect(moved.length).toBeGreaterThan(comers.length * 0.95);
  expect(moved.filter(({ id, login }) => id !== ids[login.slice('new.'.length)])).toEqual([]);
});

test('removing a pupil warns that automatic admission lets them back in', async () => {
  await site.cli('school', 'set', SCHOOL, '--auto-admit', 'ent');
  await tab.goto(`${PATH}/pupils/${ids['jean.d']}/remove`);
  await inspect(tab, 'remove-pupil', 'remove-comes-back');
  expect(await textOf(tab)).toContain('revient dès sa prochaine connexion');
});
