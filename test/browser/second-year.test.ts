import { largeSchool } from '../../src/demo/large-school';
import { reach, startChromium, tabOf } from '../support/chromium';
import { fill, press, textOf } from '../support/demo';
import { pupil, teacher } from '../support/ent';
import { pupilsOf } from '../support/imports';
import { inspect } from '../support/inspect';
import { entCsv, OTHER_SCHOOL, SCHOOL, Site } from '../support/site';
import { addressOf, entTeacher } from '../support/teachers';
import { enter } from '../support/years';

let site, newTab, tab;
beforeAll(async () => {
  site = await Site.start();
  newTab = await startChromium();
  await site.importPupils(largeSchool());
  tab = await tabOf(newTab, await entTeacher(site, 'claire', [SCHOOL]));
});

async function send(rows) {
  await tab.goto(`/schools/${SCHOOL}/import`);
  await tab
    .getByLabel('Fichier')
    .setInputFiles({ name: 'eleves.csv', mimeType: 'text/csv', buffer: Buffer.from(entCsv(rows)) });
  await press(tab, 'Voir l’aperçu');
}

async function confirm() {
  await tab.getByRole('button', { name: 'Importer', exact: true }).click();
  await reach(tab, 'history');
}

const ids = async () => (await pupilsOf(site)).map(({ id }) => id).sort();

test('September for 800 pupils is one upload and one confirmation', async () => {
  await send(largeSchool({ year: 1 }));
  expect(await tab.getByLabel('tout l’établissement').isChecked()).toBe(true);
  await inspect(tab, 'preview', 'september');
  await confirm();
  expect([(await ids()).length, (await pupilsOf(site, SCHOOL, '--left')).length]).toEqual([800, 200]);
  await inspect(tab, 'history', 'history-september');
  expect(await textOf(tab)).toContain('0 inchangé, 200 partis.');
  await press(tab, 'Voir ou rétablir');
  await inspect(tab, 'leavers');
});

test('one class taken for the whole school needs the UAI typed', async () => {
  await send(largeSchool({ year: 1 }).filter((row) => row[3] === '5e A'));
  expect(await textOf(tab)).not.toContain('La plupart des élèves');
  await tab.getByLabel('tout l’établissement').check();
  await inspect(tab, 'preview', 'most-would-leave');
  expect(await textOf(tab)).toContain('La plupart des élèves');
});

test('so is a change of ENT, once the teacher has linked the new one by mail', async () => {
  const [visitor, before] = [site.visitor(), await ids()];
  await visitor.signIn(teacher('c.martin'), 'other');
  tab = await tabOf(newTab, visitor);
  await tab.goto('/teacher/onboarding');
  await fill(tab, { Identifiant: addressOf('claire') });
  await press(tab, 'Recevoir un lien par courriel');
  await tab.getByText('un message part').waitFor();
  await site.smtp.next(addressOf('claire'));
  await tab.goto((await site.smtp.next(addressOf('claire'))).link);
  await inspect(tab, 'link-by-mail');
  await press(tab, 'C’est bien moi');
  await inspect(tab, 'linked-by-mail');
  await visitor.signIn(teacher('c.martin'), 'other');
  tab = await tabOf(newTab, visitor);

  await send(largeSchool({ year: 1, prefix: 'n' }));
  await inspect(tab, 'preview', 'new-ent');
  await confirm();
  expect(await ids()).toEqual(before);
  expect([(await enter(site, 'n10500', {}, 'other')).role, await enter(site, 'e10500')]).toEqual(['pupil', 'waiting']);
});

test("a login under another child's name is asked about, in a file and at an admission", async () => {
  await send([['n10500', 'Lopez', 'Enzo', '6e C']]);
  await inspect(tab, 'preview', 'other-name');
  const [, nom, prenom] = largeSchool()[600];
  await enter(site, 'changed', { structures: SCHOOL, nom, prenom }, 'other');
  await tab.goto(`/schools/${SCHOOL}`);
  await press(tab, 'Admettre changed');
  await inspect(tab, 'admit-pupil', 'admit-namesake');
  await tab.getByLabel('garder son compte').check();
  await press(tab, 'Admettre');
  await reach(tab, 'school');
  expect(await ids()).toHaveLength(800);
});

test('a pupil is asked about a school that has listed her', async () => {
  const [login, ...details] = largeSchool({ prefix: 'n' })[300];
  await site.importPupils([[login, ...details]], { uai: OTHER_SCHOOL, origin: 'other' });
  const visitor = site.visitor();
  await visitor.signIn(pupil(login), 'other');
  const own = await tabOf(newTab, visitor);
  await own.goto('/sso/which-school');
  await inspect(own, 'which-school');
  await Promise.all([own.waitForRequest((request) => request.url().startsWith(site.serviceUrl)), press(own, 'Oui')]);
  expect((await enter(site, login, {}, 'other')).uai).toContain(OTHER_SCHOOL);
});
