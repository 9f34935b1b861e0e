// @sqliteOnly: these tests are about the model's rules.
import { pupil, teacher as teacherReply } from '../support/ent';
import { pupilsOf, recordResult, resultsOf } from '../support/imports';
import { Site } from '../support/site';
import { eventually } from '../support/system';
import { addressOf, entTeacher, identityOf, newUai, validate } from '../support/teachers';
import { enrolledAt, enter, importWith, letDaysPass } from '../support/years';

let site, uai, ana, ben, eve, ids;
beforeAll(async () => {
  site = await Site.start();
});
beforeEach(async () => {
  uai = newUai();
  [ana, ben, eve] = [
    ['Petit', 'Ana', '6e A'],
    ['Grand', 'Ben', '6e A'],
    ['Moyen', 'Ève', '3e B'],
  ].map((row, n) => [`${uai}.${n}`, ...row]);
  await site.importPupils([ana, ben, eve], { uai });
  ids = Object.fromEntries((await pupilsOf(site, uai)).map(({ firstName, id }) => [firstName, id]));
  for (const id of Object.values(ids)) await recordResult(site, id);
});

async function listedElsewhere(names = ana.slice(1, 3)) {
  const other = newUai();
  const stranger = await entTeacher(site, `t${other}`, [other]);
  expect(await importWith(site, other, [[ana[0], ...names, '2nde 9']])).toMatchObject({ created: 1, warnings: [] });
  return [other, stranger, `/schools/${other}/pupils/${ids.Ana}`];
}

async function answer(yesOrNo, attributes = {}) {
  const browser = site.visitor();
  const page = await browser.signIn(pupil(ana[0], attributes));
  expect(page.name).toBe('which-school');
  const { ticket, name } = await browser.submit(page, '/which-school', { answer: yesOrNo });
  return ticket ? site.redeem(ticket) : name;
}

test("a school that lists another's pupil has no row, no hand-off, no sight of results and no power", async () => {
  const [other, stranger, page] = await listedElsewhere(['Autre', 'Nom']);
  const browser = site.visitor();
  const { ticket } = await browser.signIn(pupil(ana[0], { structures: uai }));
  expect([await site.redeem(ticket), await enrolledAt(site, other)]).toMatchObject([{ nom: 'Petit', uai: [uai] }, []]);
  await importWith(site, other, [[ana[0], 'Lopez', 'Hugo', '2nde 9']], '--namesake', '1=new');
  await importWith(site, other, [[`stolen${uai}`, 'Lopez', 'Hugo', '2nde 9']], '--replace-logins');
  await site.cli('pupil', 'restore', '--school', other, '--all');
  expect((await stranger.open(`${page}/remove`)).status).toBe(404);
  expect((await enter(site, `stolen${uai}`)).user).not.toBe(ids.Ana);
  expect([(await browser.open('/sso/continue')).name, (await enter(site, ana[0], { structures: uai })).user]).toEqual([
    'application',
    ids.Ana,
  ]);
});

test('nor once her own school has removed her', async () => {
  await importWith(site, uai, [ben, eve], '--whole-school');
  const [other, stranger, page] = await listedElsewhere();
  const asked = await stranger.open(`${page}/remove`);
  expect(asked.text).toContain('Aucun résultat');
  await stranger.submit(asked, '/remove');
  await letDaysPass(site, other, 91);
  expect(await resultsOf(site, ids.Ana)).toBe(1);
});

test('the pupil is asked once: yes confirms the school', async () => {
  const [other] = await listedElsewhere();
  expect(await answer('yes')).toMatchObject({ user: ids.Ana, classe: '2nde 9', uai: [other, uai] });
  expect([(await enter(site, ana[0])).user, await enrolledAt(site, other)]).toEqual([ids.Ana, [ids.Ana]]);
});

test('no holds through a new import and a removal, and only the ENT overrules it', async () => {
  const [other, stranger, page] = await listedElsewhere();
  expect(await answer('no')).toMatchObject({ uai: [uai] });
  await stranger.submit(await stranger.open(`${page}/remove`), '/remove');
  await importWith(site, other, [[...ana.slice(0, 3), '2nde 9']]);
  expect((await enter(site, ana[0])).uai).toEqual([uai]);
  expect(await enter(site, ana[0], { structures: other })).toMatchObject({ user: ids.Ana, uai: [other, uai] });
});

test.each([
  ['the ENT names him', (other) => enter(site, ana[0], { structures: other, nom: 'Lopez', prenom: 'Hugo' })],
  ['he says who he is', () => answer('yes')],
  [
    'she has left',
    (other) =>
      importWith(site, uai, [ben, eve], '--whole-school').then(() => enter(site, ana[0], { structures: other })),
  ],
  [
    'she has been purged',
    async (other) => {
      await importWith(site, uai, [ben, eve], '--whole-school');
      await letDaysPass(site, uai, 91);
      return enter(site, ana[0], { structures: other });
    },
  ],
])('a login given to a child of another school opens a fresh account when %s', async (_when, arrive) => {
  const [other] = await listedElsewhere(['Lopez', 'Hugo']);
  const { user, ...told } = await arrive(other);
  expect([user === ids.Ana, told]).toMatchObject([false, { prenom: 'Hugo', uai: [other] }]);
});

test("one school's word that a shared login is another child's waits for the ENT", async () => {
  const [other] = await listedElsewhere();
  await enter(site, ana[0], { structures: other });
  await importWith(site, other, [[ana[0], 'Lopez', 'Hugo', '2nde 9']], '--namesake', '1=new');
  expect(await enter(site, ana[0], { structures: uai })).toMatchObject({ user: ids.Ana, uai: [uai] });
  expect(await resultsOf(site, (await enter(site, ana[0], { structures: other })).user)).toBe(0);
});

describe('an account that only a listing keeps', () => {
  let other;
  beforeEach(async () => {
    [other] = await listedElsewhere();
    await importWith(site, uai, [ben, eve], '--whole-school');
    await letDaysPass(site, uai, 91);
  });

  test('is not given to the next holder of its login', async () => {
    await importWith(site, other, [[ana[0], 'Lopez', 'Hugo', '2nde 9']], '--namesake', '1=new');
    expect(await resultsOf(site, (await enter(site, ana[0], { structures: other })).user)).toBe(0);
  });

  test('loses no result to a change of login', async () => {
    await importWith(site, other, [[`new${uai}`, 'Petit', 'Ana', '2nde 9']], '--replace-logins');
    expect(await resultsOf(site, ids.Ana)).toBe(1);
  });
});

test("the ENT's name outranks a school's word that she is another child", async () => {
  const [other] = await listedElsewhere();
  await enter(site, ana[0], { structures: other });
  await importWith(site, other, [[ana[0], 'Lopez', 'Hugo', '2nde 9']], '--namesake', '1=new');
  expect((await enter(site, ana[0], { structures: [uai, other], nom: 'Petit', prenom: 'Ana' })).user).toBe(ids.Ana);
});

test('a listing still leads to her account once her first school has changed ENT', async () => {
  const [other] = await listedElsewhere();
  await importWith(site, uai, [[`new${uai}`, ...ana.slice(1)]], '--replace-logins');
  expect(await enter(site, ana[0], { structures: other })).toMatchObject({ user: ids.Ana, uai: [other] });
});

test("a leaver's namesake in 6e elsewhere does not inherit from the 3e", async () => {
  const other = newUai();
  await importWith(site, uai, [ana, ben], '--whole-school');
  await importWith(site, other, [[...eve.slice(0, 3), '6e A']]);
  expect(await resultsOf(site, (await enter(site, eve[0], { structures: other })).user)).toBe(0);
});

test('a pupil placed at a school that lacks her gets in, and waits there to be admitted', async () => {
  const other = newUai();
  const colleague = await entTeacher(site, `t${other}`, [other]);
  await importWith(site, other, [[`x${other}`, 'Roy', 'Léo', '2nde 1']]);
  expect((await enter(site, ana[0], { structures: other, nom: 'Petit', prenom: 'Ana' })).uai).toEqual([uai]);
  await colleague.submit(await colleague.open(`/schools/${other}`), '/waiting');
  expect(await enrolledAt(site, other)).toContain(ids.Ana);
});

test('an origin is believed only about its schools', async () => {
  const own = newUai();
  await entTeacher(site, `t${uai}`, [uai]);
  expect((await site.run('origin', 'show', 'ent')).stdout).toContain('--schools');
  expect((await site.json('origin', 'set', 'other', '--schools', '35')).errors[0].code).toBe('USAGE');
  expect((await site.addOrigin('local', '--schools', `${own},029`)).schools).toEqual([own, '029']);
  expect((await importWith(site, uai, [ana], '--origin', 'local')).errors[0].code).toBe('OUTSIDE_ORIGIN');

  const browser = site.visitor();
  const form = await eventually(async () => {
    const page = await browser.signIn(teacherReply('rogue', { structures: [uai, own] }), 'local');
    return page.name === 'onboarding' && page;
  });
  await browser.submit(form, '/sign-up', {
    uai: [uai, own],
    email: addressOf('rogue'),
    lastName: 'Roux',
    firstName: 'Luc',
  });
  await validate(site, 'rogue');
  expect((await identityOf(site, 'rogue', 'local')).uai).toEqual([own]);
  expect((await site.cli('origin', 'set', 'local', '--schools', '')).schools).toBeNull();
});
