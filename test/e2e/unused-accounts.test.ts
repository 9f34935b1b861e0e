import { pupil } from '../support/ent';
import { confirm, importClassic, pupilsOf, recordResult, resultsOf, upload } from '../support/imports';
import { entCsv, OTHER_SCHOOL, Site } from '../support/site';
import { eventually } from '../support/system';
import { classicTeacher, entTeacher, newUai, passwordSignIn } from '../support/teachers';

const row = (login) => [login, login.toUpperCase(), 'Camille', '6e A'];
let site, uai;
beforeAll(async () => {
  site = await Site.start();
});
beforeEach(() => {
  uai = newUai();
});

const loginsAt = async (school) => (await pupilsOf(site, school)).map(({ login }) => login);
const idOf = async (login) => (await pupilsOf(site, uai)).find((candidate) => candidate.login === login).id;

/** The address of the unused accounts of each import that created some, latest first. */
async function unusedPages(teacher) {
  return (await teacher.open(`/schools/${uai}/history`)).html.match(/\/schools\/[^"]+\/unused/g);
}

test('only what one import created and nobody used is removed, and no result goes', async () => {
  const teacher = await entTeacher(site, `t${uai}`, [uai]);
  await site.importPupils([row('earlier')], { uai });
  await site.importPupils([row('shared')], { uai: OTHER_SCHOOL });
  const rows = ['earlier', 'wrong', 'relisted', 'shared', 'signed', 'worked', 'meanwhile'].map(row);
  await confirm(teacher, await upload(teacher, entCsv(rows, uai), uai));
  await site.importPupils([row('later'), row('relisted')], { uai });
  const [shared, worked, meanwhile] = [await idOf('shared'), await idOf('worked'), await idOf('meanwhile')];
  await recordResult(site, shared);
  await recordResult(site, worked);
  await site.visitor().signIn(pupil('signed'));
  await eventually(async () => (await teacher.open(`/schools/${uai}/pupils.csv`)).html.includes('oui'));

  const page = await teacher.open((await unusedPages(teacher))[1]);
  expect(page.text).toMatch(/3 élèves seront retirés.*meanwhile.*shared/);
  await recordResult(site, meanwhile);
  for (let click = 0; click < 2; click++) expect((await teacher.submit(page, '/unused')).name).toBe('school');

  expect(await loginsAt(uai)).toEqual(['earlier', 'later', 'meanwhile', 'relisted', 'signed', 'worked']);
  expect(await loginsAt(OTHER_SCHOOL)).toEqual(['shared']);
  for (const id of [shared, worked, meanwhile]) expect(await resultsOf(site, id)).toBe(1);
  expect((await site.visitor().signIn(pupil('wrong'))).name).toBe('waiting');
  expect((await teacher.open(page.url)).text).toContain('aucun compte inutilisé');
  expect(await site.cli('audit', 'list', '--school', uai, '--limit', '2')).toMatchObject([
    { action: 'pupils.removed', details: { pupils: 2 } },
    { action: 'pupils.imported' },
  ]);
});

test('a classic import of several statements goes too, but for a pupil who used their password', async () => {
  const teacher = await classicTeacher(site, `t${uai}`, [uai]);
  const rows = Array.from({ length: 2100 }, (_, rank) => [`Nom${rank}`, 'Camille', '6e A']);
  const [{ login, password }] = await importClassic(site, uai, rows);
  await passwordSignIn(site, login, password);
  await eventually(async () => (await teacher.open(`/schools/${uai}/pupils.csv`)).html.includes(';oui'));
  await teacher.submit(await teacher.open((await unusedPages(teacher))[0]), '/unused');
  expect(await loginsAt(uai)).toEqual([login]);
});

test("another school's import cannot be reached through one's own", async () => {
  const owner = await entTeacher(site, `t${uai}`, [uai]);
  await site.importPupils([row('kept')], { uai });
  const stranger = await entTeacher(site, `s${uai}`, [OTHER_SCHOOL]);
  const [path] = await unusedPages(owner);
  expect((await stranger.open(path.replace(uai, OTHER_SCHOOL))).status).toBe(404);
});
