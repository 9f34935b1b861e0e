import { largeSchool } from '../../src/demo/large-school';
import { reach, startChromium, tabOf } from '../support/chromium';
import { fill, press, textOf } from '../support/demo';
import { teacher } from '../support/ent';
import { pupilsOf } from '../support/imports';
import { inspect } from '../support/inspect';
import { SCHOOL, Site } from '../support/site';
import { entTeacher } from '../support/teachers';

let site, tab;
beforeAll(async () => {
  site = await Site.start();
  const names = [...largeSchool(), ...largeSchool({ year: 4 })].slice(0, 1500);
  const lines = names.map(([login, lastName, firstName], rank) => {
    const className = `${['2nde', '1re', 'Tle'][rank % 3]} ${(Math.floor(rank / 3) % 15) + 1}`;
    return [login, lastName, firstName, className, `SPE${rank % 60}, LV${(rank % 61) % 60}`].join(';');
  });
  const file = site.file(['Identifiant ENT;Nom;Prénom;Classe;Groupes', ...lines].join('\n'));
  await site.cli('pupil', 'import', file, '--school', SCHOOL, '--origin', 'ent');
  const claire = await entTeacher(site, 'claire', [SCHOOL]);
  await claire.signIn(teacher('claire', { classes: ['2nde 3', '1re 1'], ENTAuxEnsGroupes: ['9$SPE7', '9$SPE8'] }));
  tab = await tabOf(await startChromium(), claire);
});

test('in a lycée of 1,500 with 120 groups, a teacher reaches her own pupils in one click', async () => {
  await tab.goto('/schools');
  await inspect(tab, 'school', 'my-classes');
  expect(await tab.locator('.classes li').count()).toBe(4);
  await press(tab, /^SPE7/);
  await inspect(tab, 'pupils', 'group');
  expect(await tab.locator('tbody tr').count()).toBe(25);
  await tab.goto('/schools');
  await press(tab, 'Tout l’établissement');
  await inspect(tab, 'school', 'whole-lycee');
  expect(await textOf(tab)).toContain('120 groupes');
  expect(await tab.locator('.classes li:visible').count()).toBe(45);
});

test('she makes a group of 24 from three classes, on one page', async () => {
  await press(tab, 'Créer un groupe');
  await reach(tab, 'group-members');
  await fill(tab, { 'Nom du groupe': 'Maths expertes' });
  for (const rank of [0, 1, 2]) {
    const classmates = tab.locator('details').nth(rank);
    await classmates.locator('summary').click();
    for (let pupil = 0; pupil < 8; pupil++) await classmates.getByRole('checkbox').nth(pupil).check();
  }
  await inspect(tab, 'group-members');
  await press(tab, 'Créer le groupe de 24 élèves');
  await reach(tab, 'pupils');
  const members = (await pupilsOf(site)).filter(({ groups }) => groups.includes('Maths expertes'));
  expect([members.length, new Set(members.map(({ className }) => className)).size]).toEqual([24, 3]);
});
