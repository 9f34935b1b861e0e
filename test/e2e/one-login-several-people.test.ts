// An ENT gives a login again. Whoever has used it must be exported and erased alone, even among namesakes.
import { click, linksTo, operatorAt, search } from '../support/desk';
import { person, pupil } from '../support/ent';
import { recordResult, resultsOf } from '../support/imports';
import { OTHER_SCHOOL, SCHOOL, Site } from '../support/site';
import { importTeacher, signUp } from '../support/teachers';
import { letDaysPass } from '../support/years';

const ZOE = { structures: SCHOOL, nom: 'Le Goff', prenom: 'Zoé', classes: '3e A' };
const YOUNGER_ZOE = { ...ZOE, classes: '6e B' };
const YANN = { structures: SCHOOL, nom: 'Abgrall', prenom: 'Yann', classes: '6e C' };
const NAMELESS = { structures: SCHOOL, classes: '6e D' };
const LOGIN = ['x1', '--origin', 'ent'];

let site;
beforeEach(async () => {
  site = await Site.start();
  await site.importPupils([['a1', 'Roy', 'Léa', '5e A']]);
  await site.importPupils([['a2', 'Petit', 'Tom', '1ère 1']], { uai: OTHER_SCHOOL });
});

const comes = (who, login = 'x1') => site.visitor().signIn(pupil(login, who));
const elsewhere = (who) => ({ ...who, structures: OTHER_SCHOOL });
const listed = ({ structures, nom, prenom, classes }) =>
  site.importPupils([['x1', nom, prenom, classes]], { uai: structures });
const allLeave = () => site.cli('pupil', 'retire', '--origin', 'ent', '--school', SCHOOL);
const admit = (login, ...answer) => site.cli('pupil', 'admit', login, '--school', SCHOOL, '--origin', 'ent', ...answer);

/** The child waits, is admitted, comes and earns a result. */
async function enrolled(who, ...answer) {
  await comes(who);
  const { id } = await admit('x1', ...answer);
  await comes(who);
  await recordResult(site, id);
  return id;
}

async function linkedTeacher() {
  await site.cli('teacher', 'link', await importTeacher(site, 'cmartin'), '--origin', 'ent', '--login', 'x1');
}

/** Each has the steps, and for each person a text that is in their data alone: mostly their class. */
const SITUATIONS = {
  'a namesake waits three levels lower': [['3e A', '6e B'], () => enrolled(ZOE), () => comes(YOUNGER_ZOE)],
  'a namesake is listed three levels lower': [
    ['3e A', '6e B'],
    () => enrolled(ZOE),
    () => listed(elsewhere(YOUNGER_ZOE)),
  ],
  'a near family name waits at another school': [
    ['3e A', '3e F'],
    () => enrolled(ZOE),
    () => comes(elsewhere({ ...ZOE, nom: 'Le Golf', classes: '3e F' })),
  ],
  'a leaver waits, and her namesake waits at another school': [
    ['3e A', '6e B'],
    () => enrolled(ZOE),
    allLeave,
    () => comes(ZOE),
    () => comes(elsewhere(YOUNGER_ZOE)),
  ],
  'a namesake waits under a former login': [
    ['3e A', '6e B'],
    async () => {
      const id = await enrolled(ZOE);
      await comes(ZOE, 'x2');
      await admit('x2', '--as', id);
    },
    () => comes(YOUNGER_ZOE),
  ],
  'two namesakes have had an account each': [
    ['3e A', '6e B'],
    () => enrolled(ZOE),
    allLeave,
    () => enrolled(YOUNGER_ZOE, '--new'),
  ],
  'a nameless child waits, and Yann is listed': [
    ['3e A', '6e C', '6e D'],
    () => enrolled(ZOE),
    () => listed(elsewhere(YANN)),
    () => comes(NAMELESS),
  ],
  'two near names wait, four levels apart': [
    ['6e B', '2nde 1'],
    () => comes(YOUNGER_ZOE),
    () => comes(elsewhere({ ...ZOE, nom: 'Le Golf', classes: '2nde 1' })),
  ],
  "a pupil waits under a teacher's login": [['6e C', 'cmartin'], linkedTeacher, () => comes(YANN)],
  'a pupil leaves, and the login then goes to a teacher': [
    ['3e A', 'cmartin'],
    () => enrolled(ZOE),
    allLeave,
    () => comes(ZOE),
    linkedTeacher,
  ],
};

/** For each person who is found, what the commands must be given. */
async function everyone() {
  const found = [...(await site.cli('find', 'x1')), ...(await site.cli('find', 'goff'))];
  const all = found.map(({ id, name }) => (id ? [id] : [...LOGIN, '--name', name]));
  return [...new Map(all.map((args) => [args.join(), args])).values()];
}

const exported = async (args) => JSON.stringify({ ...(await site.cli('person', 'export', ...args)), audit: undefined });
const marksIn = (text, marks) => marks.filter((mark) => text.includes(mark));

test.each(Object.keys(SITUATIONS))('%s: each is exported and erased alone', async (situation) => {
  const [marks, ...steps] = SITUATIONS[situation];
  for (const step of steps) await step();
  const people = await everyone();
  const exports = [];
  for (const args of people) exports.push(await exported(args));
  expect(exports.map((text) => marksIn(text, marks).join(' and ')).sort()).toEqual(marks.toSorted());

  // Those who have no account go first: theirs is the erasure that could take an account by mistake.
  while (people.length) {
    exports.pop();
    await site.cli('person', 'erase', ...people.pop(), '--confirm');
    for (const [rank, args] of people.entries()) expect(await exported(args)).toBe(exports[rank]);
  }
  const left = JSON.stringify([await site.sql('SELECT * FROM visite'), await site.sql('SELECT * FROM eleve_attente')]);
  expect([await everyone(), marksIn(left, marks)]).toEqual([[], []]);
});

test("of two namesakes who have an account each, the younger does not take the older's listing", async () => {
  const older = await enrolled(ZOE);
  await listed(elsewhere({ ...ZOE, classes: '2nde 1' }));
  await allLeave();
  const younger = await enrolled(YOUNGER_ZOE, '--new');

  expect(await exported([younger])).not.toContain('2nde 1');
  await site.cli('person', 'erase', younger, '--confirm');
  expect([await exported([older]), await resultsOf(site, older)]).toEqual([expect.stringContaining('2nde 1'), 1]);
});

describe('once Zoé is purged, and a listing keeps her account', () => {
  async function purgedButListedAs(nom) {
    const id = await enrolled(ZOE);
    await listed(elsewhere({ ...ZOE, nom, classes: '2nde 1' }));
    await allLeave();
    await letDaysPass(site, SCHOOL, 91);
    return id;
  }

  test('her export has nothing of the next child to be listed under her login', async () => {
    const id = await purgedButListedAs('Le Goff');
    await listed(YANN);
    expect(marksIn(await exported([id]), ['2nde 1', '6e C'])).toEqual(['2nde 1']);
  });

  test('a listing under another family name is not erased with her results: the purge takes both', async () => {
    const id = await purgedButListedAs('Blanc');
    const { errors } = await site.json('person', 'erase', ...LOGIN, '--name', 'Zoé Blanc', '--confirm');
    expect([errors, await resultsOf(site, id)]).toMatchObject([[{ code: 'UNSAFE_CHANGE' }], 1]);
    await site.cli('pupil', 'retire', '--origin', 'ent', '--school', OTHER_SCHOOL);
    await letDaysPass(site, OTHER_SCHOOL, 91);
    expect([await site.cli('find', 'blanc'), await resultsOf(site, id)]).toEqual([[], 0]);
  });
});

describe('a login alone', () => {
  const refusal = async () => (await site.json('person', 'erase', ...LOGIN, '--confirm')).errors;

  test.each([
    ['a pupil and a teacher', () => enrolled(ZOE), allLeave, linkedTeacher],
    ['a pupil and a sign-up', () => enrolled(ZOE), allLeave, () => signUp(site, 'x1')],
    ['a waiting pupil and a teacher', linkedTeacher, () => comes(YANN)],
    ['two who wait', () => comes(YANN), () => comes(elsewhere(ZOE))],
  ])('is refused if it stands for %s', async (_who, ...steps) => {
    for (const step of steps) await step();
    const before = await site.cli('find', 'x1');
    expect(await refusal()).toMatchObject([{ code: 'CONFLICT', message: expect.stringContaining('several people') }]);
    expect([before.length, await site.cli('find', 'x1')]).toEqual([2, before]);
  });

  test('reaches both accounts of a teacher whom a file had listed as a pupil', async () => {
    await listed({ structures: SCHOOL, nom: 'Martin', prenom: 'Claire', classes: '6e A' });
    await allLeave();
    await linkedTeacher();
    expect(await site.cli('person', 'erase', ...LOGIN, '--confirm')).toMatchObject({
      erased: { pupil: 1, teacher: 1 },
    });
  });
});

describe('a name', () => {
  test("never reaches an account: the error gives that account's id", async () => {
    const id = await enrolled(ZOE);
    const { errors } = await site.json('person', 'erase', ...LOGIN, '--name', 'Zoé Le Goff', '--confirm');
    expect([errors[0].message, await resultsOf(site, id)]).toEqual([expect.stringContaining(`give ${id} for Zoé`), 1]);
  });

  test('nor does the label of someone who was refused with no name', async () => {
    const id = await enrolled(ZOE);
    await site.visitor().signIn(person('x1', { profile: 'National_2', structures: SCHOOL }));
    const { name } = (await site.cli('find', 'x1')).find(({ state }) => state === 'refused');
    await site.cli('person', 'erase', ...LOGIN, '--name', name, '--confirm');
    expect([await site.cli('find', 'x1'), await resultsOf(site, id)]).toMatchObject([[{ id }], 1]);
  });
});

describe('the desk', () => {
  let admin;
  beforeEach(async () => {
    admin = await operatorAt(site, 'admin1', 'admin');
  });
  const previewOf = async (id) => (await admin.open(`/support/person/erase?person=${id}`)).text;

  test('shows a waiting namesake on a page of her own, and each preview points to the other', async () => {
    const id = await enrolled(ZOE);
    await comes(YOUNGER_ZOE);
    const page = await click(admin, await search(admin, 'x1'), 'Zoé Le Goff');
    expect(page.text).toMatch(/Attend à l’entrée.*Aucun compte ne lui est attribué/);
    expect((await click(admin, page, 'Effacer')).text).toMatch(/sans compte.*6e B.*0 résultat.*1 autre dossier/);
    expect(await previewOf(id)).toMatch(/3e A.*1 résultat.*1 autre dossier/);
    expect((await site.run('person', 'erase', ...LOGIN)).stderr).toContain('`find` lists 1 other of that name');
  });

  test('leads from a leaver who waits to her account, and takes her for no namesake', async () => {
    const id = await enrolled(ZOE);
    await allLeave();
    await comes(ZOE);
    const links = linksTo(await search(admin, 'x1'), 'Zoé Le Goff');
    expect(links).toEqual([expect.stringContaining(id), expect.stringContaining(id)]);
    expect(await previewOf(id)).not.toContain('autre dossier');
  });

  test('has a page for a child who waits after her import was undone', async () => {
    await listed(ZOE);
    const [{ id: entry }] = await site.cli('school', 'journal', SCHOOL);
    await site.cli('school', 'undo', SCHOOL, entry);
    await comes(ZOE);
    expect((await click(admin, await search(admin, 'goff'), 'Zoé Le Goff')).text).toMatch(/Attend à l’entrée/);
  });

  test("warns before erasing an account on which a file has written another child's name", async () => {
    const id = await enrolled(ZOE);
    expect(await previewOf(id)).not.toContain('autre nom');
    await listed(YANN);
    expect(await previewOf(id)).toMatch(/Yann Abgrall.*1 résultat.*sous un autre nom.*Zoé Le Goff/);
    expect((await site.run('person', 'erase', id)).stderr).toContain('Yann Abgrall (whom the ENT calls Zoé Le Goff)');
  });
});
