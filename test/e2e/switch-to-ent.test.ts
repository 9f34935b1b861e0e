import { pupil } from '../support/ent';
import { confirm, importClassic, pupilsOf, recordResult, resultsOf, upload } from '../support/imports';
import { entCsv, Site } from '../support/site';
import { addressOf, entTeacher, importTeacher, newUai, passwordSignIn } from '../support/teachers';
import { letDaysPass } from '../support/years';

let site, uai, teacher, ana, file;
beforeAll(async () => {
  site = await Site.start();
});
beforeEach(async () => {
  uai = newUai();
  teacher = await entTeacher(site, `t${uai}`, [uai]);
  [, ana] = await importClassic(site, uai, [
    ['Petit', 'Ana', '6e A'],
    ['Grand', 'Ben', '6e A'],
  ]);
  await recordResult(site, ana.id);
  await recordResult(site, ana.id, '=Aires');
  file = entCsv([[`ana${uai}`, 'Petit', 'Ana', '6e A']], uai);
});

const importByCommand = () => site.json('pupil', 'import', site.file(file), '--school', uai, '--origin', 'ent');
const untouched = async () =>
  expect([(await pupilsOf(site, uai)).length, await resultsOf(site, ana.id)]).toEqual([2, 2]);

test('the switch shows what will go, has the UAI typed, keeps an archive and tells colleagues', async () => {
  await importTeacher(site, 'colleague', [uai]);
  const { visitor: signedInPupil } = await passwordSignIn(site, ana.login, ana.password);
  const preview = await upload(teacher, file, uai);
  expect(preview.text).toContain('2 élèves et 2 résultats seront retirés');
  for (const confirmUai of ['', '0350028R']) expect((await confirm(teacher, preview, { confirmUai })).status).toBe(422);
  await untouched();

  const done = await confirm(teacher, preview, { confirmUai: uai.toLowerCase() });
  const [fresh, ...others] = await pupilsOf(site, uai);
  expect([fresh.origin, fresh.id === ana.id, others, await resultsOf(site, ana.id)]).toEqual(['ent', false, [], 2]);
  expect((await site.visitor().signIn(pupil(`ana${uai}`))).name).toBe('application');
  expect((await signedInPupil.open('/sso/continue')).code).toBe('SIGNED_OUT');
  expect((await site.smtp.next(addressOf('colleague'))).text).toMatch(
    /Claire Martin a réinitialisé.*2 élèves et 2 résultats/s,
  );

  const download = /href="([^"]*deleted.csv[^"]*)"/.exec(done.html)[1];
  const lines = (await teacher.open(download)).html.trimEnd().split('\r\n').slice(1);
  expect(lines.sort()).toEqual([
    expect.stringMatching(/^Grand;Ben;6e A;ben.grand\d+;;;$/),
    `Petit;Ana;6e A;${ana.login};'=Aires;8;05/10/2026 10:30`,
    `Petit;Ana;6e A;${ana.login};Fractions;8;05/10/2026 10:30`,
  ]);
  await letDaysPass(site, uai, 91);
  expect(await resultsOf(site, ana.id)).toBe(0);
  expect((await teacher.open(download)).code).toBe('ARCHIVE_EXPIRED');
});

test('a faulty ENT file deletes nothing, even with the UAI typed', async () => {
  const preview = await upload(teacher, file + entCsv([['x', '', '', '']], uai), uai);
  expect(preview.text).not.toContain('seront retirés');
  expect((await confirm(teacher, preview, { confirmUai: uai })).status).toBe(422);
  await untouched();
});

test('a result recorded since the preview is announced before anything goes', async () => {
  const preview = await upload(teacher, file, uai);
  await recordResult(site, ana.id);
  const again = await confirm(teacher, preview, { confirmUai: uai });
  expect([again.status, again.text]).toEqual([409, expect.stringContaining('2 élèves et 3 résultats')]);
});

test('by command, the import is refused until the school is reset; later manual pupils block nothing', async () => {
  expect((await importByCommand()).errors.map(({ code }) => code)).toEqual(['RESET_REQUIRED']);
  expect((await site.run('school', 'reset', uai, '--confirm', '0350028R')).stderr).toContain(
    '2 classic or manual pupils and 2 results',
  );
  await untouched();
  expect(await site.cli('school', 'reset', uai, '--confirm', uai)).toEqual({ uai, pupils: 2, results: 2 });
  expect(await importByCommand()).toMatchObject({ created: 1, errors: [] });

  await teacher.submit(await teacher.open(`/schools/${uai}/new-pupil`), '/new-pupil', {
    lastName: 'Tardif',
    firstName: 'Tom',
  });
  expect(await importByCommand()).toMatchObject({ unchanged: 1, absent: 1, errors: [] });
  expect(await site.cli('school', 'show', uai)).toMatchObject({
    mode: 'ent',
    pupils: { ent: 1, classic: 0, manual: 1 },
  });
});

test('a file that names no school needs the school confirmed too, and strangers in it are pointed out', async () => {
  const preview = await upload(teacher, `login ENT;nom;prénom;classe\nx${uai};Inconnu;Iris;6e A\n`, uai);
  expect(preview.text).toContain('Aucun élève de ce fichier ne porte le nom');
  const refused = await confirm(teacher, preview, { confirmUai: uai });
  expect([refused.status, refused.form('/preview').fields.confirmUai]).toEqual([422, [uai]]);
  await untouched();
  expect((await confirm(teacher, refused, { confirmSchool: 'yes' })).name).toBe('history');
});

test("Labomep's own logins, taken for the ENT's, are pointed out", async () => {
  expect((await upload(teacher, file, uai)).text).not.toContain('À vérifier');
  const preview = await upload(teacher, `Nom;Prénom;Identifiant\nPetit;Ana;${ana.login}\n`, uai);
  expect(preview.text).toContain('ceux que Labomep a donnés');
});

test.each([
  '1\tPetit\tAna\t6A\n2\tGrand\tBen\t6A\n',
  '01;Petit;Ana\n02;Grand;Ben\n03;Roux;Eva\n',
  'Id;Nom;Prénom\n1.;Petit;Ana\n2.;Grand;Ben\n',
])('a numbered class list does not start a switch: %j', async (list) => {
  const preview = await upload(teacher, list, uai);
  expect([preview.status, preview.text]).toEqual([422, expect.stringContaining('numéros de ligne')]);
  expect((await confirm(teacher, preview, { confirmUai: uai, confirmSchool: 'yes' })).status).toBe(422);
  await untouched();
});
