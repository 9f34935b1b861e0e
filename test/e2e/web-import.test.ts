import { pupil } from '../support/ent';
import { confirm, importClassic, pupilsOf, upload } from '../support/imports';
import { entCsv, OTHER_SCHOOL, Site } from '../support/site';
import { classicTeacher, entTeacher, newUai, passwordSignIn } from '../support/teachers';

const [ANA, BEN, EVE] = [
  ['ana', 'Petit', 'Ana', '6e A'],
  ['ben', 'Grand', 'Ben', '6e A'],
  ['eve', 'Moyen', 'Ève', '6e B'],
];
let site, uai;
beforeAll(async () => {
  site = await Site.start();
});
beforeEach(() => {
  uai = newUai();
});

const withEnt = (login = `t${uai}`) => entTeacher(site, login, [uai]);
const withoutEnt = () => classicTeacher(site, `t${uai}`, [uai]);
const names = async () =>
  (await pupilsOf(site, uai)).map(({ lastName, firstName, className }) => `${lastName} ${firstName} ${className}`);

test('a preview tells what will change, and changes nothing until it is confirmed', async () => {
  const teacher = await withEnt();
  await site.importPupils([ANA, BEN, ['old', 'Ancien', 'Léo', '3e A']], { uai });
  const preview = await upload(teacher, entCsv([ANA, ['ben', 'Grand', 'Ben', '5e A'], EVE, EVE], uai), uai);
  expect(preview.text).toMatch(
    /1 à créer 1 à modifier 1 sans changement 1 à ignorer.*1 élève absent du fichier.*6e A → 5e A.*Même élève qu’à la ligne 3/,
  );
  expect(await names()).toHaveLength(3);

  expect((await confirm(teacher, preview)).text).toMatch(
    /1 élève créé, 1 modifié, 1 inchangé.*Import ENT, par Claire Martin.*par Sésamath/,
  );
  expect(await names()).toEqual(['Ancien Léo 3e A', 'Grand Ben 5e A', 'Petit Ana 6e A', 'Moyen Ève 6e B']);
  expect((await site.visitor().signIn(pupil('eve'))).name).toBe('application');
});

test('errors are listed together, by line, and the wrong school is named with the right one', async () => {
  const teacher = await withEnt();
  const preview = await upload(
    teacher,
    entCsv([ANA, ['x', '', 'Léo', '6e A']], uai) + entCsv([BEN, EVE], OTHER_SCHOOL),
    uai,
  );
  expect(preview.status).toBe(422);
  expect(preview.text).toMatch(
    new RegExp(`Lignes 3 et 4\\..*Lycée du Brouillon, Paris \\(${OTHER_SCHOOL}\\).*${uai}.*Le nom manque.* ligne 2`),
  );
  expect((await confirm(teacher, preview)).status).toBe(422);
  expect(await names()).toEqual([]);
});

test('pasted rows without an RNE need the school confirmed; columns and class can be chosen; the rest is never stored', async () => {
  const teacher = await withEnt();
  const pasted =
    'Login\tCode\tNom\tPrénom\tMot de passe\tVille\r\nana.petit\tE042\tPetit\tAna\ts3cr3t-pw\tPloërmel\r\n';
  const first = await upload(teacher, '', uai, { pasted });
  expect(first.text).toContain('La classe est vide');
  expect(first.html).toMatch(/name="meaning-0"[^]{0,200}<option value="login" selected>/);
  expect(first.html).not.toContain('s3cr3t-pw');

  const choices = { 'column-login': '1', className: '6e C' };
  const unseen = await confirm(teacher, first, { ...choices, confirmSchool: 'yes' });
  expect([unseen.status, await names()]).toEqual([409, []]);
  const unconfirmed = await confirm(teacher, unseen, { ...choices, confirmSchool: null });
  expect([unconfirmed.status, await names()]).toEqual([422, []]);
  await confirm(teacher, unconfirmed, { ...choices, confirmSchool: 'yes' });
  expect(await pupilsOf(site, uai)).toMatchObject([{ login: 'E042', className: '6e C' }]);
  const stored = await Promise.all(
    ['eleve', 'scolarite', 'historique', 'journal', 'session'].map((table) => site.sql(`SELECT * FROM ${table}`)),
  );
  expect(JSON.stringify(stored) + site.server.output()).not.toMatch(/s3cr3t|Ploërmel|ana\.petit/);
});

test('a double click imports once', async () => {
  const teacher = await withoutEnt();
  const preview = await upload(teacher, `Nom;Prénom;Classe;RNE\nPetit;Ana;6e A;${uai}\n`, uai);
  const pages = await Promise.all([confirm(teacher, preview), confirm(teacher, preview)]);
  for (const { text } of pages) expect(text).toContain('1 élève créé');
  expect(await names()).toEqual(['Petit Ana 6e A']);
  expect(await site.sql('SELECT id FROM historique WHERE uai = ?', [uai])).toHaveLength(1);
});

test('of two teachers at once, the later is shown what is now true', async () => {
  const teachers = [await withEnt('one'), await withEnt('two')];
  const previews = await Promise.all(
    teachers.map((teacher, n) => upload(teacher, entCsv([[`a${uai}`, 'Petit', 'Ana', `6e ${n}`]], uai), uai)),
  );
  const pages = await Promise.all(teachers.map((teacher, n) => confirm(teacher, previews[n])));
  expect(pages.map(({ status }) => status).sort()).toEqual([200, 409]);
  expect(pages.find(({ status }) => status === 409).text).toMatch(/Rien n’est encore importé.*0 à créer 1 à modifier/);
  expect(await names()).toHaveLength(1);
});

test('a preview serves only the teacher and the school that it was made for', async () => {
  const second = newUai();
  const [author, colleague] = [await entTeacher(site, 'author', [uai, second]), await withEnt()];
  const content = 'login;nom;prénom\nana;Petit;Ana\n';
  const { draft } = (await upload(author, content, uai)).form('/preview').fields;
  expect((await confirm(colleague, await upload(colleague, content, uai), { draft })).code).toBe('PREVIEW_EXPIRED');
  expect((await confirm(author, await upload(author, content, second), { draft })).code).toBe('PREVIEW_EXPIRED');
});

test('a classic import gives pupils a password that works, and asks about namesakes', async () => {
  const teacher = await withoutEnt();
  const [first] = await importClassic(site, uai, [
    ['Le Goff', 'Zoé', '5e A'],
    ['Le Goff', 'Zoé', '5e B'],
  ]);
  expect(first.login).toMatch(/^zoe\.legoff\d+$/);
  const { ticket } = await passwordSignIn(site, first.login.toUpperCase(), ` ${first.password.toUpperCase()}`);
  expect(await site.redeem(ticket)).toEqual({
    user: first.id,
    role: 'pupil',
    nom: 'Le Goff',
    prenom: 'Zoé',
    classe: '5e A',
    uai: [uai],
  });

  const asking = await upload(teacher, `Nom;Prénom;Classe;RNE\nLe Goff;Zoé;4e C;${uai}\n`, uai);
  expect(asking.text).toContain('Homonymes');
  const answer = { 'namesake-2': first.login };
  await confirm(teacher, await teacher.submit(asking, '/preview', answer), answer);
  expect(await pupilsOf(site, uai)).toMatchObject([{ id: first.id, className: '4e C' }, { className: '5e B' }]);
});

test('in a school that has switched, a classic import is refused with the reason', async () => {
  const teacher = await withoutEnt();
  const [form, preview] = [
    await teacher.open(`/schools/${uai}/import`),
    await upload(teacher, `Petit;Ana;6e A;${uai}\n`, uai),
  ];
  await site.importPupils([BEN], { uai });
  for (const page of [
    await confirm(teacher, preview),
    await teacher.submit(form, '/import', { pasted: 'Petit;Ana' }),
  ]) {
    expect([page.status, page.text]).toEqual([422, expect.stringContaining('est passé à l’ENT')]);
  }
  expect((await site.json('pupil', 'import', site.file('Petit;Ana;6e A\n'), '--school', uai)).errors[0].code).toBe(
    'ENT_SCHOOL',
  );
});

test.each([
  ['nothing', {}, 422, 'Choisissez un fichier'],
  ['a file and pasted rows', { file: Buffer.from('a;b;c'), pasted: 'a;b;c' }, 422, 'l’un ou l’autre'],
  ['a PDF', { file: Buffer.from('%PDF-1.7') }, 422, 'est un PDF'],
  ['a file just over 50 MB', { file: Buffer.alloc(50 * 2 ** 20 + 2, 'a') }, 413, 'dépasse 50 Mo'],
])('sending %s is refused with the cause', async (_what, values, status, message) => {
  const page = await upload(await withEnt(), '', uai, values);
  expect([page.status, page.text]).toEqual([status, expect.stringContaining(message)]);
});

test('the template has the headings that the import reads', async () => {
  const teacher = await withEnt();
  const { html: template } = await teacher.open(`/schools/${uai}/import/template.csv`);
  expect((await upload(teacher, template + entCsv([ANA], uai), uai)).text).toContain('1 à créer');
});
