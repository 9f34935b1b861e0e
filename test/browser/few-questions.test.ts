import { reach, startChromium, tabOf } from '../support/chromium';
import { textOf } from '../support/demo';
import { drawSchool } from '../support/drawn-school';
import { importClassic, pupilsOf } from '../support/imports';
import { inspect } from '../support/inspect';
import { entCsv, Site } from '../support/site';
import { classicTeacher, entTeacher, newUai } from '../support/teachers';

let site, newTab, tab, uai, clicks;
beforeAll(async () => {
  site = await Site.start();
  newTab = await startChromium();
});
beforeEach(() => {
  [uai, clicks] = [newUai(), 0];
});

const button = (name) => tab.getByRole('button', { name });

async function click(target, loadsPage = true) {
  clicks++;
  await Promise.all([loadsPage && tab.waitForEvent('load'), target.click()]);
}

async function send(content) {
  await tab.goto(`/schools/${uai}`);
  await click(button('Importer une liste'));
  clicks++;
  await tab.getByLabel('Fichier').setInputFiles({ name: 'a.csv', mimeType: 'text/csv', buffer: Buffer.from(content) });
  await click(button('Voir l’aperçu'));
}

/** As a teacher who knows their pupils: the likely answers at once, and the others one by one. */
async function answerAndImport(name, truthOfLine) {
  // Once is enough for axe, which takes long over 800 rows.
  if (name === 'a-change-of-ENT') await inspect(tab, 'preview', 'questions');
  const open = await tab.locator('a[href^="#question-"]').allTextContents();
  for (const line of open.map((text) => Number(text.replace(/\D/g, ''))))
    await click(tab.locator(`[name="namesake-${line}"][value="${truthOfLine(line) ?? 'new'}"]`), false);
  if (await button('Accepter').count()) await click(button('Accepter'));
  else if (open.length) await click(button('Valider ces réponses'));
  if (await tab.getByLabel('je confirme').count()) await click(tab.getByLabel('je confirme'), false);
  await click(button(/^Importer$/));
  await reach(tab, 'history');
  if (process.env.INSEE_NAMES) console.log(`${name}: ${clicks} clicks`);
}

const described = ({ lastName, firstName, className }) => [lastName, firstName, className].join('|');

describe('800 pupils, one name in twenty spelt otherwise', () => {
  const fileOf = drawSchool(Number(process.env.SEED ?? 1));

  test.each([
    ['a change of ENT', { prefix: 'n' }, 'other', 0],
    ['a change of ENT in September', { prefix: 'n', year: 1 }, 'other', 200],
    ['September', { year: 1 }, 'ent', 200],
  ])('%s takes at most 15 clicks, and each pupil keeps their account', async (name, options, origin, leavers) => {
    const own = (rows) => rows.map(([login, ...details]) => [`${login}.${uai}`, ...details]);
    await site.importPupils(own(fileOf()), { uai });
    const ids = new Map((await pupilsOf(site, uai)).map(({ login, id }) => [login.slice(1), id]));
    const rows = own(fileOf({ ...options, misspelt: true }));
    tab = await tabOf(newTab, await entTeacher(site, `t${uai}`, [uai], origin));
    await send(entCsv(rows, uai));
    await answerAndImport(name.replaceAll(' ', '-'), (line) => ids.get(rows[line - 1][0].slice(1)));

    const pupils = await pupilsOf(site, uai);
    const strays = pupils.filter(({ login, id }) => (ids.get(login.slice(1)) ?? id) !== id);
    const kept = pupils.filter(({ id }) => [...ids.values()].includes(id));
    expect([pupils.length, strays, kept.length]).toEqual([800, [], 800 - leavers]);
    expect(clicks).toBeLessThanOrEqual(15);
  });

  test('so does September with no ENT, where only names tell who is who', async () => {
    const first = fileOf();
    const known = await importClassic(
      site,
      uai,
      first.map((row) => row.slice(1)),
    );
    const idOf = new Map(known.map((pupil) => [described(pupil), pupil.id]));
    const ids = new Map(first.map(([login, ...details]) => [login, idOf.get(details.join('|'))]));
    const rows = fileOf({ year: 1, misspelt: true });
    tab = await tabOf(newTab, await classicTeacher(site, `t${uai}`, [uai]));
    await send(`Nom;Prénom;Classe\n${rows.map((row) => row.slice(1).join(';')).join('\n')}`);
    await answerAndImport('classic-september', (line) => ids.get(rows[line - 2][0]));

    const now = new Map((await pupilsOf(site, uai)).map((pupil) => [described(pupil), pupil.id]));
    const strays = rows.filter(
      ([login, ...details]) => ids.has(login) && now.get(details.join('|')) !== ids.get(login),
    );
    expect([now.size, strays]).toEqual([800, []]);
    expect(clicks).toBeLessThanOrEqual(15);
  });
});

test('a pasted list loses nothing to an ambiguous name, a single name or a spelling of a class', async () => {
  await importClassic(site, uai, [['Roy', 'Tom', '6e Rubis']]);
  tab = await tabOf(newTab, await classicTeacher(site, `t${uai}`, [uai]));
  await tab.goto(`/schools/${uai}/import`);
  await tab
    .getByLabel('collez')
    .fill('Élève\tClasse\nLéa Martin\t6E RUBIS\nMarie Lou Petit\t6E RUBIS\nHugo Blanc\t6 rubis\nSuharto\t6E RUBIS');
  await click(button('Voir l’aperçu'));
  await inspect(tab, 'preview', 'corrections');
  await tab.getByLabel('Nom, ligne 3', { exact: true }).fill('Petit');
  await tab.getByLabel('Prénom, ligne 3', { exact: true }).fill('Marie Lou');
  await tab.getByLabel('une autre classe : 6 rubis').check();
  await click(button('Valider ces corrections'));
  expect(await textOf(tab)).toContain('1 ligne à corriger');
  await tab.getByLabel('un seul nom, ligne 5').check();
  await click(button('Valider ces corrections'));
  await tab.getByLabel('je confirme').check();
  await click(button(/^Importer$/));
  expect((await pupilsOf(site, uai)).map(described).sort()).toEqual([
    'Blanc|Hugo|6 rubis',
    'Martin|Léa|6e Rubis',
    'Petit|Marie Lou|6e Rubis',
    'Roy|Tom|6e Rubis',
    'Suharto||6e Rubis',
  ]);
});
