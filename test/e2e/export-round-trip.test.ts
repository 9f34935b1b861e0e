// @sqliteOnly: these tests are about the exported file.
import { confirm, importClassic, pupilsOf, upload } from '../support/imports';
import { Site } from '../support/site';
import { classicTeacher, entTeacher, newUai } from '../support/teachers';

let site, uai;
beforeAll(async () => {
  site = await Site.start();
});
beforeEach(() => {
  uai = newUai();
});

const exported = async (teacher) => (await teacher.open(`/schools/${uai}/pupils.csv`)).html;
const sendBack = async (teacher, file) => (await confirm(teacher, await upload(teacher, file, uai))).text;

test('a name corrected in the export changes that pupil, and a copied row makes a new one', async () => {
  const teacher = await classicTeacher(site, `t${uai}`, [uai]);
  const [tom, ana] = await importClassic(site, uai, [
    ['Durand', 'Tom', '6e A'],
    ['Petit', 'Ana', '6e A'],
  ]);
  const file = (await exported(teacher)).replace('Durand', 'Durant');
  const copies = `Roux;Eva;6e A;${uai};${ana.login};non\r\nDurand;Tom;6e A;${uai};;\r\n`;
  expect(await sendBack(teacher, file + copies)).toContain('2 élèves créés, 1 modifié, 1 inchangé');
  const ids = Object.fromEntries((await pupilsOf(site, uai)).map(({ lastName, id }) => [lastName, id]));
  expect(ids).toMatchObject({ Durant: tom.id, Petit: ana.id });
});

test("an ENT school's export goes back in with its manual pupils skipped", async () => {
  const teacher = await entTeacher(site, `t${uai}`, [uai]);
  await site.importPupils([[`ana${uai}`, 'Petit', 'Ana', '6e A']], { uai });
  const form = await teacher.open(`/schools/${uai}/new-pupil`);
  expect(form.html).toContain('<option value="6e A">');
  const added = await teacher.submit(form, '/new-pupil', { lastName: 'PETIT', firstName: 'Ana' });
  expect(added.text).toContain('autre compte ressemble à cet élève : Ana Petit (6e A)');
  expect(await sendBack(teacher, await exported(teacher))).toContain('0 créé, 0 modifié, 1 inchangé, 1 ligne ignorée');
});
