import { reach, startChromium, tabOf } from '../support/chromium';
import { textOf } from '../support/demo';
import { drawSchool } from '../support/drawn-school';
import { pupilsOf } from '../support/imports';
import { inspect } from '../support/inspect';
import { siecle } from '../support/pupil-files';
import { entCsv, Site } from '../support/site';
import { classicTeacher, entTeacher, newUai } from '../support/teachers';

const PHONE = { width: 360, height: 640 };
const ADULTS = ['Nathalie', 'Christophe', 'Sandrine', 'Karim', 'Julie', 'Laurent', 'Fatou'];
const school = drawSchool(26);

let site, newTab, tab, uai;
beforeAll(async () => {
  site = await Site.start();
  newTab = await startChromium();
});
beforeEach(() => {
  uai = newUai();
});

const click = (name) => Promise.all([tab.waitForEvent('load'), tab.getByRole('button', { name, exact: true }).click()]);
const importFile = (content, ...options) =>
  site.cli('pupil', 'import', site.file(content), '--school', uai, ...options);

async function send(content) {
  await tab.goto(`/schools/${uai}/import`);
  await tab.getByLabel('Fichier').setInputFiles({ name: 'a.csv', mimeType: 'text/csv', buffer: Buffer.from(content) });
  await click('Voir l’aperçu');
}

async function isOnScreen(locator) {
  const { x, y, width, height } = await locator.boundingBox();
  return x >= 0 && x + width <= PHONE.width && y >= 0 && y + height <= PHONE.height;
}

test('a file of parents is refused, and one of staff is asked about', async () => {
  tab = await tabOf(newTab, await entTeacher(site, `t${uai}`, [uai]));
  const parents = school().map(([, lastName, firstName, className], rank) => {
    const parent = ADULTS[rank % ADULTS.length];
    return [
      `${parent}.${lastName}${rank}`.toLowerCase().replaceAll(' ', ''),
      lastName,
      parent,
      lastName,
      firstName,
      className,
    ].join(';');
  });
  await send(
    ['Identifiant ENT;Nom responsable;Prénom responsable;Nom élève;Prénom élève;Classe', ...parents].join('\n'),
  );
  await inspect(tab, 'preview', 'preview-of-parents');
  expect(await textOf(tab)).toContain('Ce fichier est une liste de parents');
  await click('Actualiser l’aperçu');
  expect(await tab.getByRole('button', { name: 'Importer', exact: true }).count()).toBe(0);

  const staff = school()
    .slice(0, 60)
    .map(([, lastName], rank) => `K${4000 + rank};${lastName};${ADULTS[rank % ADULTS.length]};Anglais`);
  await send(['Identifiant ENT;Nom;Prénom;Discipline', ...staff].join('\n'));
  await inspect(tab, 'preview', 'preview-of-staff');
  expect(await textOf(tab)).toContain('semble être une liste de professeurs');
  await tab.getByLabel('Ce sont bien des élèves').check();
  await click('Continuer');
  expect(await textOf(tab)).toContain('à créer');
});

test('a colleague of the former ENT is stopped; on a phone, likely answers and a mistyped UAI are in sight', async () => {
  await site.importPupils(school({ prefix: `old${uai}` }), { uai });
  const pupils = school({ prefix: `new${uai}` });
  await importFile(entCsv(pupils, uai), '--origin', 'other', '--replace-logins', '--accept-likely');
  tab = await tabOf(newTab, await entTeacher(site, `old${uai}`, [uai]));
  await send(entCsv(school({ prefix: `old${uai}` }), uai));
  await inspect(tab, 'preview', 'preview-for-former-ent');
  expect(await textOf(tab)).toContain('a changé d’ENT le');

  tab = await tabOf(newTab, await entTeacher(site, `new${uai}`, [uai], 'other'));
  const oneClass = pupils
    .filter((row) => row[3] === '6e A')
    .map((row, rank) => (rank < 3 ? row.with(0, `x${rank}${uai}`) : row));
  await send(entCsv(oneClass, uai));
  await inspect(tab, 'preview', 'preview-with-likely-answers');
  await tab.setViewportSize(PHONE);
  await tab
    .locator('.questions tbody th')
    .first()
    .evaluate((cell) => cell.scrollIntoView());
  expect(await isOnScreen(tab.locator('mark').first())).toBe(true);

  await click('Accepter les 3 réponses probables');
  await tab.getByLabel('Ce fichier contient tout l’établissement').check();
  await tab.getByLabel('saisissez le code UAI').fill('0350000A');
  await click('Importer');
  const error = tab.getByRole('link', { name: 'recopiez exactement' });
  expect(await isOnScreen(error)).toBe(true);
  await error.click();
  expect(await isOnScreen(tab.getByLabel('saisissez le code UAI'))).toBe(true);
  await inspect(tab, 'preview', 'preview-with-mistyped-uai');
});

test('after SIECLE, a teacher’s list with a damaged class is corrected once, and removes no group', async () => {
  const classOf = (className) => className.replace('3e A', '3E1');
  const pupils = school().map(([id, NOM, PRENOM, className], rank) => ({
    id,
    fields: { NOM, PRENOM },
    structures: [
      `D:${classOf(className)}`,
      `G:${className[0]}${['ALL2', 'ESP2', 'ITA2'][rank % 3]}`,
      ...(rank % 5 ? [] : ['G:LATIN']),
    ],
  }));
  tab = await tabOf(newTab, await classicTeacher(site, `t${uai}`, [uai]));
  await send(siecle(pupils, { uai }));
  await inspect(tab, 'preview', 'preview-of-siecle');
  await click('Importer');
  await reach(tab, 'history');

  const own = school()
    .filter((row) => row[3] === '3e A')
    .map(([, lastName, firstName], rank) => `${lastName};${firstName};3,00E+01;Maths ${1 + (rank % 2)}`);
  await send(['Nom;Prénom;Classe;Groupe', ...own].join('\n'));
  await inspect(tab, 'preview', 'preview-with-damaged-class');
  await click('Valider ces corrections');
  await inspect(tab, 'preview', 'preview-with-unlisted-groups');
  await tab.getByLabel('je confirme').check();
  await click('Importer');
  await reach(tab, 'history');
  const inClass = (await pupilsOf(site, uai)).filter(({ className }) => className === '3E1');
  expect(inClass.filter(({ groups }) => /^3...2,.*Maths/.test(groups.join()))).toHaveLength(own.length);
});

test('a preview that is sent after an undoing says so at the top of a phone’s screen', async () => {
  const pupils = school({ prefix: uai });
  await site.importPupils(pupils.slice(0, 30), { uai });
  tab = await tabOf(newTab, await entTeacher(site, `t${uai}`, [uai]));
  await send(entCsv(pupils, uai));
  const [entry] = await site.cli('school', 'journal', uai);
  await site.cli('school', 'undo', uai, entry.id);
  await tab.setViewportSize(PHONE);
  await click('Importer');
  expect(await isOnScreen(tab.getByText('L’établissement a changé depuis votre aperçu'))).toBe(true);
  await inspect(tab, 'preview', 'preview-after-an-undoing');
  expect(await pupilsOf(site, uai)).toEqual([]);
});
