import { pupil, teacher as teacherReply } from '../support/ent';
import { importClassic, pupilsOf } from '../support/imports';
import { Site } from '../support/site';
import { classicTeacher, entTeacher, newUai } from '../support/teachers';
import { DAY, enter, importWith } from '../support/years';

let site, uai, path, teacher, ids;
beforeAll(async () => {
  site = await Site.start();
});
beforeEach(async () => {
  uai = newUai();
  path = `/schools/${uai}`;
  teacher = await entTeacher(site, `t${uai}`, [uai]);
  await importGroups({ Ana: '1MATHS2, 1NSI', Ben: '1MATHS2', Eva: '' });
  ids = Object.fromEntries((await pupilsOf(site, uai)).map(({ firstName, id }) => [firstName, id]));
});

const CLASSES = { Ana: '1re A', Ben: '1re B', Eva: '1re B' };
const rowOf = (name) => [name + uai, `Roy-${name}`, name, CLASSES[name]];

function importGroups(groups) {
  const lines = Object.entries(groups).map(([name, cell]) => [...rowOf(name), cell].join(';'));
  const file = site.file(['Identifiant ENT;Nom;Prénom;Classe;Groupes', ...lines].join('\n'));
  return site.json('pupil', 'import', file, '--school', uai, '--origin', 'ent');
}

/** What Labomep reads, as `group: first names`. */
async function members() {
  const rows = await site.sql(
    `SELECT g.nom AS name, i.prenom AS pupil FROM groupe g LEFT JOIN inscription_groupe m ON m.groupe_id = g.id
     LEFT JOIN inscription i ON i.eleve_id = m.eleve_id AND i.uai = g.uai WHERE g.uai = ? ORDER BY g.nom, i.prenom`,
    [uai],
  );
  const groups = {};
  for (const { name, pupil } of rows) groups[name] = `${groups[name] ?? ''} ${pupil ?? ''}`.trim();
  return groups;
}

const make = async (name, ...names) =>
  teacher.submit(await teacher.open(`${path}/groups/new`), '/new', { name, pupil: names.map((one) => ids[one]) });
const IMPORTED = { '1MATHS2': 'Ana Ben', '1NSI': 'Ana' };

test('a file gives groups, a silent one changes none, and a leaver is in none until they are back', async () => {
  expect([await members(), (await enter(site, `Ana${uai}`)).groupes]).toEqual([IMPORTED, ['1MATHS2', '1NSI']]);
  expect(await importWith(site, uai, ['Ben', 'Eva'].map(rowOf), '--whole-school')).toMatchObject({
    unchanged: 2,
    left: 1,
  });
  expect(await members()).toEqual({ '1MATHS2': 'Ben', '1NSI': '' });
  await site.cli('pupil', 'restore', '--school', uai, '--all');
  expect(await importGroups({ Ana: '1NSI', Ben: '1MATHS2' })).toMatchObject({ updated: 1, unchanged: 1 });
  expect(await members()).toEqual({ '1MATHS2': 'Ben', '1NSI': 'Ana' });
});

test("no file or ENT touches a teacher's group", async () => {
  await make('Soutien', 'Ana', 'Eva');
  await site.cli('school', 'set', uai, '--auto-admit', 'ent');
  expect((await importGroups({ Ana: '', Ben: 'Soutien' })).warnings).toMatchObject([{ code: 'HAND_MADE_GROUP' }]);
  const arrives = async (name, ENTEleveGroupes) =>
    (await enter(site, name + uai, { structures: uai, ENTEleveGroupes })).groupes;
  expect([
    await arrives('Ben', ['12$Soutien', '12$LAT']),
    await arrives('Eva', ['12$LAT']),
    await arrives('Eva', []),
  ]).toEqual([['LAT'], ['LAT', 'Soutien'], ['LAT', 'Soutien']]);
  expect((await members()).Soutien).toBe('Ana Eva');
});

test('past the limit, a file is refused and a sign-in keeps the first 50', async () => {
  const many = Array.from({ length: 51 }, (_, rank) => `G${rank}`);
  expect((await importGroups({ Ana: many.join(', ') })).errors).toMatchObject([{ line: 2, code: 'TOO_LONG' }]);
  await site.cli('school', 'set', uai, '--auto-admit', 'ent');
  expect((await enter(site, `Ana${uai}`, { structures: uai, ENTEleveGroupes: many })).groupes).toHaveLength(50);
});

test.each<[string, (page) => Promise<any>, object]>([
  ['renamed', (page) => teacher.submit(page, '/rename', { name: 'Aide' }), { Aide: 'Ana Eva' }],
  [
    'emptied',
    (page) => teacher.post(page.form('/rename').action.replace('/rename', ''), page.form('/rename').fields),
    { Soutien: '' },
  ],
  [
    'removed',
    (page) => teacher.post(page.form('/rename').action.replace('rename', 'remove'), page.form('/rename').fields),
    {},
  ],
])('a group is %s, and that is undone', async (_what, act, after) => {
  const done = await act(await make('Soutien', 'Ana', 'Eva'));
  expect(await members()).toEqual({ ...IMPORTED, ...after });
  await teacher.submit(done, '/undo');
  expect(await members()).toEqual({ ...IMPORTED, Soutien: 'Ana Eva' });
});

test('making a group is undone too; a name that is taken keeps the ticks', async () => {
  await teacher.submit(await make('Soutien', 'Ana'), '/undo');
  const refused = await make('1NSI', 'Eva');
  expect([await members(), refused.status, refused.form('/new').fields.pupil]).toEqual([IMPORTED, 422, [ids.Eva]]);
});

test('a group has slips and an export', async () => {
  const school = newUai();
  const colleague = await classicTeacher(site, `c${school}`, [school]);
  const [ana] = await importClassic(site, school, [
    ['Petit', 'Ana', '6A'],
    ['Roy', 'Tom', '6B'],
  ]);
  const page = await colleague.submit(await colleague.open(`/schools/${school}/groups/new`), '/new', {
    name: 'A & B',
    pupil: ana.id,
  });
  const slips = await colleague.submit(page, '/selection', { do: 'slips', all: 'yes' });
  const csv = await colleague.open(`/schools/${school}/pupils.csv?group=A+%26+B`);
  for (const { html } of [slips, csv]) expect([html.includes(ana.login), html.includes('Tom')]).toEqual([true, false]);
});

test("last year's groups are offered for clearing, but for those that a file has named since", async () => {
  await make('Soutien', 'Eva');
  await site.sql('UPDATE groupe SET rempli_le = rempli_le - ? WHERE uai = ?', [366 * DAY, uai]);
  await importGroups({ Ben: '1MATHS2' });
  const page = await teacher.open(path);
  expect(page.text).toContain('2 groupes datent de l’an dernier');
  await teacher.submit(page, '/clear');
  expect(await members()).toEqual({ '1MATHS2': 'Ana Ben' });
});

test("a teacher's classes follow the ENT, which never removes what they chose", async () => {
  const told = async (attributes) => {
    const { classes, groupes } = await site.redeem(
      (await site.visitor().signIn(teacherReply(`t${uai}`, attributes))).ticket,
    );
    return [classes, groupes];
  };
  const whole = await teacher.open(path);
  await teacher.submit(whole, '/mine', { add: /value="(class-\d+)"[^>]*Ajouter 1re B/.exec(whole.html)[1] });
  expect(await told({ ENTAuxEnsClasses: ['12$1A$MATHS', '12$1re B'], ENTAuxEnsGroupes: '12$1NSI' })).toEqual([
    ['1re A', '1re B'],
    ['1NSI'],
  ]);
  expect(await told({ classes: '2nde 4' })).toEqual([['1re B', '2nde 4'], ['1NSI']]);

  for (const [name, classes] of [
    ['Tom', '1re A'],
    ['Zoé', '1re B'],
  ])
    await site.visitor().signIn(pupil(name + uai, { structures: uai, nom: 'Neuf', prenom: name, classes }));
  expect((await teacher.open(path)).text).toMatch(
    /Mes classes.*Neuf Zoé.*Neuf Tom.*1re B 2 élèves.*1NSI Groupe de 1 élève/,
  );
  expect((await teacher.open(path)).text).not.toContain('1MATHS2');
});

test('export and erasure cover groups and own classes', async () => {
  await make('Soutien', 'Ana');
  expect((await site.cli('person', 'export', ids.Ana)).enrolments).toMatchObject([
    { groups: ['1MATHS2', '1NSI'], chosenGroups: ['Soutien'] },
  ]);
  expect((await site.cli('person', 'export', `t${uai}`)).teachings).toMatchObject([{ kind: 'group', name: 'Soutien' }]);
  for (const person of [ids.Ana, `t${uai}`]) await site.cli('person', 'erase', person, '--confirm');
  const taught = await site.sql('SELECT t.id FROM enseignement t JOIN groupe g ON g.id = t.groupe_id WHERE g.uai = ?', [
    uai,
  ]);
  expect([await members(), taught]).toEqual([{ '1MATHS2': 'Ben', '1NSI': '', Soutien: '' }, []]);
});
