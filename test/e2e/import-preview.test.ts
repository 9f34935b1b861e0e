import { longDate } from '../../src/basics/french-dates';
import { pupil } from '../support/ent';
import { confirm, importClassic, pupilsOf, upload } from '../support/imports';
import { siecle } from '../support/pupil-files';
import { entCsv, Site } from '../support/site';
import { classicTeacher, entTeacher, newUai } from '../support/teachers';

const NAMES = [
  ['Petit', 'Ana', '6e A'],
  ['Grand', 'Ben', '6e A'],
  ['Moyen', 'Ève', '6e B'],
];
const CONFIRMED = { confirmSchool: 'yes' };

let site, uai;
beforeAll(async () => {
  site = await Site.start();
});
beforeEach(() => {
  uai = newUai();
});

const withEnt = (origin = 'ent') => entTeacher(site, `${origin}${uai}`, [uai], origin);
const withoutEnt = () => classicTeacher(site, `t${uai}`, [uai]);
const withLogins = (prefix) => NAMES.map((names, rank) => [`${prefix}${rank}.${uai}`, ...names]);
const names = async () =>
  (await pupilsOf(site, uai)).map(({ lastName, firstName, className }) => `${lastName} ${firstName} ${className}`);
const importFile = (content, ...options) =>
  site.cli('pupil', 'import', site.file(content), '--school', uai, ...options);
const undoLast = async () => site.cli('school', 'undo', uai, (await site.cli('school', 'journal', uai))[0].id);
const refresh = (teacher, preview, values) => teacher.submit(preview, '/preview', values);

describe('a list of parents', () => {
  const file = (login) =>
    `Identifiant ENT;Nom responsable;Prénom responsable;Nom élève;Prénom élève;Classe\n${login};LEROUX;Odile;LEROUX;Hugo;4C`;
  const GRID = { 'meaning-0': 'login', 'meaning-3': 'lastName', 'meaning-4': 'firstName', 'meaning-5': 'className' };

  test('is refused, with the line that shows it', async () => {
    const teacher = await withEnt();
    const preview = await upload(teacher, file('odile.leroux'), uai);
    expect(preview.text).toMatch(/est une liste de parents.*ligne 2, « odile.leroux » va avec « LEROUX Odile »/);
    expect(preview.html).not.toContain('listsPupils');
    expect([(await confirm(teacher, preview, { ...GRID, ...CONFIRMED })).status, await names()]).toEqual([422, []]);
  });

  test('is asked about if it may be pupils, and the answer stays on the page', async () => {
    const teacher = await withEnt();
    const asked = await refresh(teacher, await upload(teacher, file(`K${uai}`), uai), GRID);
    expect([asked.status, asked.text]).toEqual([422, expect.stringContaining('semble être une liste de parents')]);
    const answered = await refresh(teacher, asked, { listsPupils: 'yes' });
    await confirm(teacher, answered, CONFIRMED);
    expect(await names()).toEqual(['LEROUX Hugo 4C']);
  });

  test('needs --lists-pupils by command', async () => {
    await expect(importFile(file(`K${uai}`), '--origin', 'ent')).rejects.toThrow('--lists-pupils');
    expect(await importFile(file(`K${uai}`), '--origin', 'ent', '--lists-pupils')).toMatchObject({ created: 1 });
  });
});

describe('a school that has changed ENT', () => {
  beforeEach(async () => {
    await site.importPupils(withLogins('old'), { uai });
    await importFile(entCsv(withLogins('new'), uai), '--origin', 'other', '--replace-logins');
  });
  const today = longDate(Date.now());

  test.each(['old', 'new'])(
    'says so to a colleague who is linked to the former one, and sends the %s logins',
    async (prefix) => {
      const teacher = await withEnt();
      const preview = await upload(teacher, entCsv(withLogins(prefix), uai), uai);
      expect(preview.text).toMatch(new RegExp(`a changé d’ENT le ${today}.*par « other ».*l’ancien ENT, « Mon ENT »`));
      expect(preview.text).not.toContain('Ce sont les mêmes élèves');
      expect((await confirm(teacher, preview, { logins: 'replace' })).status).toBe(422);
      expect((await site.visitor().signIn(pupil(`new0.${uai}`), 'other')).name).toBe('application');
    },
  );

  test('can still go back to it, after which the other is the former one', async () => {
    const teacher = await withEnt();
    const stopped = await upload(teacher, entCsv(withLogins('old'), uai), uai);
    await confirm(teacher, await refresh(teacher, stopped, { usesFormerEnt: 'yes' }));
    expect((await site.visitor().signIn(pupil(`old0.${uai}`))).name).toBe('application');
    expect((await upload(await withEnt('other'), entCsv(withLogins('new'), uai), uai)).text).toContain(
      'a changé d’ENT',
    );
  });

  test('has not, once the move is undone', async () => {
    await undoLast();
    const preview = await upload(await withEnt('other'), entCsv(withLogins('new'), uai), uai);
    expect(preview.text).toContain('Ce sont les mêmes élèves');
    expect(await site.sql('SELECT anciens_ent AS former FROM etablissement WHERE uai = ?', [uai])).toEqual([
      { former: null },
    ]);
  });

  test('gets a warning by command', async () => {
    const { warnings } = await importFile(entCsv(withLogins('old'), uai), '--origin', 'ent', '--replace-logins');
    expect(warnings).toMatchObject([{ code: 'FORMER_ENT' }]);
  });
});

test.each([
  ['its pupils all leave first', true],
  ['a second ENT only has more pupils', false],
])('whether a school has changed ENT when %s', async (_how, hasMoved) => {
  await site.importPupils(withLogins('old').slice(0, 2), { uai });
  const teacher = await withEnt();
  for (const { id } of hasMoved ? await pupilsOf(site, uai) : []) {
    await teacher.submit(await teacher.open(`/schools/${uai}/pupils/${id}/remove`), '/remove');
  }
  await site.importPupils(
    ['Léo', 'Zoé', 'Tom'].map((name) => [`${name}.${uai}`, 'Roy', name, '3e A']),
    { uai, origin: 'other' },
  );
  const preview = await upload(teacher, entCsv(withLogins('old').slice(2), uai), uai);
  expect(preview.text.includes('a changé d’ENT')).toBe(hasMoved);
});

describe('corrections', () => {
  test('mending the damaged class 30 leaves the pupils of a real class 30 where they are', async () => {
    await importClassic(site, uai, [
      ['Petit', 'Ana', '3E1'],
      ['Grand', 'Ben', '3E1'],
      ['Moyen', 'Ève', '30'],
    ]);
    const file = 'Nom;Prénom;Classe\nPetit;Ana;30\nGrand;Ben;30\nMoyen;Ève;30';
    expect(await importFile(file, '--line-class', '2=3E1')).toMatchObject({ unchanged: 3 });
  });

  test('a corrected line follows the class that is typed for the list, before or after', async () => {
    const teacher = await withoutEnt();
    const first = await upload(teacher, 'Élève\nGRAND Ben\nLE FLOC H Erwan\nROY Lou', uai);
    const corrected = await refresh(teacher, first, { className: '6e A', step: 'correct' });
    const asked = await refresh(teacher, corrected, { correctLines: '4' });
    const renamed = await refresh(teacher, asked, { className: '6e B', 'firstName-4': 'Louna', step: 'correct' });
    await confirm(teacher, renamed, CONFIRMED);
    expect(await names()).toEqual(['GRAND Ben 6e B', 'LE FLOC H Erwan 6e B', 'ROY Louna 6e B']);
  });

  test('a SIECLE pupil can be skipped, or corrected for good', async () => {
    const pupils = NAMES.map(([NOM, PRENOM], id) => ({ id: `${id}`, fields: { NOM, PRENOM }, structures: ['D:6A'] }));
    const file = Buffer.from(siecle(pupils, { uai }), 'latin1');
    const teacher = await withoutEnt();
    const first = await upload(teacher, file, uai);
    expect(first.html).toMatch(/name="skip" value="3"[^]*name="correctLines"/);
    const asked = await refresh(teacher, first, { skip: '3', correctLines: '4' });
    await confirm(teacher, await refresh(teacher, asked, { 'firstName-4': 'Benjamin', step: 'correct' }));
    expect(await names()).toEqual(['Grand Benjamin 6A', 'Moyen Ève 6A']);
    expect(await importFile(file)).toMatchObject({ created: 1, unchanged: 2 });
  });

  test.each([
    ['3,00E+01', []],
    ['30', [['Ancien', 'Léo', '3E1']]],
  ])('the damaged class %s is asked about once', async (damaged, stored) => {
    if (stored.length) await importClassic(site, uai, stored);
    const teacher = await withoutEnt();
    const lines = NAMES.map(([lastName, firstName]) => `${lastName};${firstName};${damaged}`);
    const preview = await upload(teacher, `Nom;Prénom;Classe\n${lines.join('\n')}`, uai);
    expect(preview.text).toMatch(/1 ligne à corriger.*vaudra aussi pour 2 autres élèves/);
    await confirm(teacher, await refresh(teacher, preview, { step: 'correct' }), CONFIRMED);
    expect(await names()).toEqual(expect.arrayContaining(['Petit Ana 3E1', 'Grand Ben 3E1', 'Moyen Ève 3E1']));
  });
});

describe('a classic pupil whose name was corrected', () => {
  const FILE = 'Nom;Prénom;Classe\nDupond;Lea;6e A\nGrand;Ben;6e A\n';
  const SAME_AGAIN = { created: 0, updated: 0, unchanged: 2, absent: 0 };

  async function editOnPage(lastName, firstName) {
    const { id } = (await pupilsOf(site, uai)).find((one) => one.firstName !== 'Ben');
    const teacher = await classicTeacher(site, `${firstName.length}${lastName.length}t${uai}`, [uai]);
    await teacher.submit(await teacher.open(`/schools/${uai}/pupils/${id}`), `/pupils/${id}`, {
      lastName,
      firstName,
      className: '6e A',
    });
  }

  test.each([
    ['Dupond', 'Léa'],
    ['Dupont', 'Léa'],
    ['Volkov', 'Eléanor'],
  ])('to %s %s on their page is found by the same file, and keeps the correction', async (lastName, firstName) => {
    await importFile(FILE);
    await editOnPage(lastName, firstName);
    expect(await importFile(FILE, '--whole-school')).toMatchObject(SAME_AGAIN);
    expect(await names()).toContain(`${lastName} ${firstName} 6e A`);
  });

  test('in the import that made them is found too, with or without the correction', async () => {
    await importFile(FILE, '--name', '2=Martin-Dupont;Léa');
    expect(await importFile(FILE)).toMatchObject(SAME_AGAIN);
    expect(await importFile(FILE, '--name', '2=Martin-Dupont;Léa')).toMatchObject(SAME_AGAIN);
    const preview = await upload(await withoutEnt(), FILE, uai);
    expect(preview.text).toMatch(/0 à créer 0 à modifier 2 sans changement.*nom corrigé/);
  });

  test('in a later import is renamed, unless the line now has another first name', async () => {
    await importFile(FILE);
    const other = await importFile(FILE, '--name', '2=Roux;Tom', '--dry-run');
    expect(other).toMatchObject({ created: 1, warnings: [{ code: 'SAME_NAME' }] });
    expect(await importFile(FILE, '--name', '2=Blanc;Léa')).toMatchObject({ created: 0, updated: 1 });
    expect(await importFile(FILE)).toMatchObject(SAME_AGAIN);
  });

  test('does not take the line of a child who really has the former name', async () => {
    await importFile(FILE);
    await editOnPage('Dupont', 'Léa');
    expect(await importFile(`${FILE}Dupont;Léa;6e A`)).toMatchObject({ created: 1, unchanged: 2 });
  });

  test('to a wholly different first name is asked about', async () => {
    await importFile(FILE);
    await editOnPage('Dupond', 'Camille');
    expect((await importFile(FILE, '--dry-run')).warnings).toMatchObject([{ code: 'SAME_NAME' }]);
    expect((await upload(await withoutEnt(), FILE, uai)).status).toBe(422);
  });

  test('does not stand in the way of a leaver who has the former name', async () => {
    await importFile(FILE);
    await importFile(FILE, '--name', '2=Blanc;Marc', '--namesake', '2=new', '--whole-school');
    expect(await importFile(FILE)).toMatchObject({ restored: 1, created: 0 });
  });

  test('from a name with no first name is not taken for a sibling', async () => {
    await importFile('Nom;Prénom;Classe\nDupont;;6e A', '--name', '2=Dupont;Léa');
    const [{ login }] = await pupilsOf(site, uai);
    const { warnings } = await importFile(`Nom;Prénom;identifiant Labomep\nDupont;Maxime;${login}`, '--dry-run');
    expect(warnings).toMatchObject([{ code: 'OTHER_NAME' }]);
  });

  describe('by a merge into another account', () => {
    async function mergeInto(lastName, firstName) {
      await importFile(`Nom;Prénom;Classe\n${lastName};${firstName};6e A`, '--namesake', '2=new');
      const pupils = await pupilsOf(site, uai);
      const kept = pupils.find((one) => one.lastName === lastName && one.firstName === firstName);
      const gone = pupils.find((one) => one !== kept && one.firstName !== 'Ben');
      await site.cli('pupil', 'merge', gone.id, '--into', kept.id, '--school', uai);
    }

    test.each([
      ['Dupont', 'Léa'],
      ['Volkov', 'Léa'],
    ])('named %s %s is found by the same file, and keeps that name', async (lastName, firstName) => {
      await importFile(FILE);
      await mergeInto(lastName, firstName);
      expect(await importFile(FILE, '--whole-school')).toMatchObject({ ...SAME_AGAIN, warnings: [] });
      expect(await names()).toEqual(expect.arrayContaining([`${lastName} ${firstName} 6e A`]));
    });

    test('after a correction on their page is found too', async () => {
      await importFile(FILE);
      await editOnPage('Blanc', 'Léa');
      await mergeInto('Volkov', 'Léa');
      expect(await importFile(FILE)).toMatchObject(SAME_AGAIN);
    });

    test('that has a wholly different first name is asked about', async () => {
      await importFile(FILE);
      await mergeInto('Dupond', 'Camille');
      expect((await upload(await withoutEnt(), FILE, uai)).status).toBe(422);
    });

    test('has their own line back once the merge is undone', async () => {
      await importFile(FILE);
      await mergeInto('Volkov', 'Léa');
      await undoLast();
      const { absent } = await importFile(FILE, '--whole-school');
      expect([absent, await names()]).toEqual([1, ['Dupond Lea 6e A', 'Grand Ben 6e A']]);
    });
  });

  test('is as before once the correction is undone', async () => {
    await importFile(FILE);
    await editOnPage('Volkov', 'Eléanor');
    await undoLast();
    expect(await site.sql('SELECT nom FROM scolarite WHERE uai = ? AND autres_noms IS NOT NULL', [uai])).toEqual([]);
  });
});

describe('a preview that is sent after its school has changed', () => {
  test('says so if its own import was undone, and can then be imported again', async () => {
    const teacher = await withEnt();
    const preview = await upload(teacher, entCsv(withLogins('a'), uai), uai);
    await confirm(teacher, preview);
    await undoLast();
    const again = await confirm(teacher, preview);
    expect([again.status, await names()]).toEqual([409, []]);
    expect(again.text).toMatch(/L’établissement a changé depuis votre aperçu.*Annulation \(Import\)/);
    expect((await confirm(teacher, again)).name).toBe('history');
    expect(await names()).toHaveLength(3);
  });

  test('says so even if it now has questions, or is only refreshed', async () => {
    const teacher = await withEnt();
    const preview = await upload(teacher, entCsv(withLogins('a').slice(0, 1), uai), uai);
    await site.importPupils([[`a0.${uai}`, 'Petit', 'Zoé', '6e A']], { uai });
    for (const page of [await confirm(teacher, preview), await refresh(teacher, preview)]) {
      expect(page.text).toMatch(/a changé depuis votre aperçu.*Import ENT.*1 question/);
    }
  });
});

describe('a teacher’s own groups', () => {
  const OWN_LIST = 'Nom;Prénom;Classe;Groupe\nPetit;Ana;6A;Soutien';
  const anasGroups = async () => (await pupilsOf(site, uai)).find(({ firstName }) => firstName === 'Ana').groups;
  beforeEach(async () => {
    const pupils = NAMES.map(([NOM, PRENOM], id) => ({
      id: `${id}`,
      fields: { NOM, PRENOM },
      structures: ['D:6A', 'G:LATIN'],
    }));
    await importFile(Buffer.from(siecle(pupils, { uai }), 'latin1'));
  });

  test.each([
    [{}, ['LATIN', 'Soutien']],
    [{ groups: 'replace' }, ['Soutien']],
  ])('are shown beside SIECLE’s, which go only if the teacher says so: %j', async (choice, groups) => {
    const teacher = await withoutEnt();
    const preview = await upload(teacher, OWN_LIST, uai);
    expect(preview.text).toMatch(/Groupes absents du fichier.*LATIN : 1 élève Petit Ana/);
    expect((await confirm(teacher, preview, { ...CONFIRMED, ...choice })).name).toBe('history');
    expect(await anasGroups()).toEqual(groups);
  });

  test('are not said to be replaced when a preview is sent again with the other choice', async () => {
    const teacher = await withoutEnt();
    const preview = await upload(teacher, OWN_LIST, uai);
    await confirm(teacher, preview, CONFIRMED);
    expect((await confirm(teacher, preview, { ...CONFIRMED, groups: 'replace' })).status).toBe(409);
  });

  test('replace SIECLE’s by command with --replace-groups, which reports what goes', async () => {
    expect((await importFile(OWN_LIST)).warnings).toMatchObject([{ code: 'GROUPS_KEPT' }]);
    expect((await importFile(OWN_LIST, '--replace-groups')).rows).toMatchObject([{ removedGroups: ['LATIN'] }]);
    expect(await anasGroups()).toEqual(['Soutien']);
  });
});

test('the very same name under a new login is not called a near one', async () => {
  await site.importPupils(withLogins('a'), { uai });
  const [ana, ben, eve] = withLogins('a');
  const file = entCsv([[`b.${uai}`, ...ana.slice(1)], ben, [`c.${uai}`, 'Moyan', ...eve.slice(2)]], uai);
  expect((await upload(await withEnt(), file, uai)).text).toMatch(
    /ligne 1, même nom, autre identifiant.*ligne 3, nom voisin/,
  );
});

test('a file full of namesakes makes a light preview, whose questions come a page at a time', async () => {
  const rows = (prefix) =>
    Array.from({ length: 3000 }, (_, rank) => [`${prefix}${rank}.${uai}`, 'Martin', 'Léa', `6e ${rank % 100}`]);
  await site.importPupils(rows('a'), { uai });
  const teacher = await withEnt();
  const linesAskedIn = ({ html }) => [...html.matchAll(/id="question-(\d+)"/g)].map(([, line]) => line);
  const first = await upload(
    teacher,
    entCsv(
      rows('b').map((row) => row.with(3, '5e A')),
      uai,
    ),
    uai,
  );
  expect([first.text, first.html.length < 1e6]).toEqual([expect.stringContaining('3 000 questions'), true]);

  const answers = Object.fromEntries(linesAskedIn(first).map((line) => [`namesake-${line}`, 'new']));
  const second = await refresh(teacher, first, answers);
  expect(linesAskedIn(second)[0]).toBe(String(linesAskedIn(first).length + 1));
  expect(second.form('/preview').fields['namesake-1']).toEqual(['new']);
});
