import { teacher } from '../support/ent';
import { SCHOOL, Site } from '../support/site';
import { newUai, signUp } from '../support/teachers';

const [FIRST, SECOND, THIRD] = [newUai(), newUai(), newUai()];
let site;
beforeAll(async () => {
  site = await Site.start();
});

const load = (content) => site.json('school', 'import', site.file(content));
const nameOf = async (uai) => (await site.cli('school', 'show', uai)).name;

test('the three public layouts load; a repeated UAI counts once, and a second run changes nothing', async () => {
  const directory = `\ufeffIdentifiant_de_l_etablissement;Nom_etablissement;Nom_commune
${FIRST};Collège Émile-Zola;Saint-Brieuc\n${FIRST};Annexe;Plérin\n${SCHOOL};Collège renommé;Rennes\n12;Sans code;Rennes\n`;
  expect(await load(directory)).toMatchObject({ created: 1, updated: 1, unchanged: 0, warnings: [{ line: 5 }] });
  expect(await load(directory)).toMatchObject({ created: 0, updated: 0, unchanged: 2 });
  await load(
    `numero_uai;appellation_officielle;denomination_principale;patronyme_uai;libelle_commune\n${SECOND};;LYCEE;ZOLA;Brest\n`,
  );
  await load(
    `Code établissement;Appellation officielle;Code commune;Commune\n${THIRD};École du Bourg;22001;Allineuc\n`,
  );
  expect([await nameOf(FIRST), await nameOf(SECOND), await nameOf(THIRD)]).toEqual([
    'Collège Émile-Zola',
    'LYCEE ZOLA',
    'École du Bourg',
  ]);
  expect((await load('nom;prénom\nPetit;Ana\n')).errors[0].code).toBe('BAD_FILE');
});

test('pupils are imported under any valid UAI, until the directory is loaded', async () => {
  const bare = await Site.prepared();
  const file = bare.file('Nom;Prénom;Classe\nPetit;Ana;6e A\n');
  const importInto = (uai, ...options) => bare.json('pupil', 'import', file, '--school', uai, ...options);
  expect(await importInto(FIRST, '--dry-run')).toMatchObject({ created: 1, applied: false });
  expect(await importInto(FIRST)).toMatchObject({ created: 1, applied: true });
  await bare.cli(
    'school',
    'import',
    bare.file(`numero_uai;appellation_officielle;libelle_commune\n${THIRD};École;Brest\n`),
  );
  expect((await importInto(SECOND)).errors).toMatchObject([{ code: 'NOT_FOUND' }]);
  expect(await importInto(FIRST)).toMatchObject({ unchanged: 1 });
});

test('with the directory, schools are found by name or town, and an unknown UAI needs the word of the ENT', async () => {
  await load(`numero_uai;appellation_officielle;libelle_commune\n${FIRST};Collège Émile-Zola;Saint-Brieuc\n`);
  const visitor = site.visitor();
  const found = await visitor.submit(await visitor.signIn(teacher('seeker')), '/sign-up', {
    search: 'emile BRIEUC',
    lastName: 'Gardé',
  });
  expect([found.status, found.form('/sign-up').fields.lastName]).toEqual([200, ['Gardé']]);
  expect(found.html.match(/type="checkbox" name="uai" value="\w+"/g)).toEqual([expect.stringContaining(FIRST)]);

  const uai = newUai();
  expect((await signUp(site, 'unlisted', { uai })).text).toContain('n’est pas dans l’annuaire');
  expect((await signUp(site, 'listed', { uai, attributes: { structures: uai } })).name).toBe('pending');
});

test('a search reads St as Saint, and says when it is cut short', async () => {
  const names = ['Collège St-Yves', 'Collège Saint-Yves', 'Collège Stendhal-Yves', ...Array(20).fill('École')];
  await load(
    `numero_uai;appellation_officielle;libelle_commune\n${names.map((name) => `${newUai()};${name};Vannes\n`).join('')}`,
  );
  const visitor = site.visitor();
  const form = await visitor.open('/teacher/sign-up');
  const search = async (text) => (await visitor.submit(form, '/sign-up', { search: text })).text;
  for (const text of ['st yves', 'saint yves'])
    expect((await search(text)).match(/Collège \S+-Yves|D’autres/g)).toEqual(['Collège Saint-Yves', 'Collège St-Yves']);
  expect(await search('vannes')).toContain('D’autres établissements correspondent');
});

test('titles above the header are skipped, and a dry run changes nothing', async () => {
  const uai = newUai();
  const file = site.file(
    `Annuaire, extrait du 1er septembre\n\nnumero_uai;appellation_officielle;libelle_commune\n${uai};École;Brest\n${SCHOOL};Autre nom;Rennes\n`,
  );
  const before = await nameOf(SCHOOL);
  const report = { created: 1, updated: 1, unchanged: 0, warnings: [{ line: 1, code: 'TITLE' }] };
  expect(await site.cli('school', 'import', file, '--dry-run')).toMatchObject(report);
  expect(await nameOf(SCHOOL)).toBe(before);
  expect(await site.cli('school', 'import', file)).toMatchObject(report);
  expect([await nameOf(uai), await nameOf(SCHOOL)]).toEqual(['École', 'Autre nom']);
});
