import { person, pupil } from '../support/ent';
import { pupilsOf, recordResult, resultsOf } from '../support/imports';
import { Site } from '../support/site';
import { eventually } from '../support/system';
import { entTeacher, newUai } from '../support/teachers';
import { enter, importWith } from '../support/years';

const LOUISE = { nom: 'Martin', prenom: 'Louise', classes: '3e A' };
const HUGO = { nom: 'Lopez', prenom: 'Hugo', classes: '6e B' };

let site, uai, path, teacher, login, louise;
beforeAll(async () => {
  site = await Site.start();
});
beforeEach(async () => {
  uai = newUai();
  [path, login] = [`/schools/${uai}`, `lm${uai}`.toLowerCase()];
  teacher = await entTeacher(site, `t${uai}`, [uai]);
  await importWith(site, uai, [[login, 'Martin', 'Louise', '3e A']]);
  [{ id: louise }] = await pupilsOf(site, uai);
  await recordResult(site, louise);
});

/** The account that opens, or the page where the child stops. */
async function come(child, as = login) {
  const end = await enter(site, as, { structures: uai, ...child });
  return end.user ?? end;
}
const admit = (as, ...options) => site.json('pupil', 'admit', as, '--school', uai, '--origin', 'ent', ...options);
const why = (search) => site.cli('pupil', 'why', search, '--school', uai);
const search = (words) => teacher.open(`${path}?search=${encodeURIComponent(words)}`);
const refusal = (code) => ({ errors: [expect.objectContaining({ code })] });

describe('a sign-in under a known login', () => {
  test('is let in with a spelling, a new family name or no name, but not with another first name or class', async () => {
    const others = [HUGO, { ...LOUISE, prenom: 'Louis' }, { ...LOUISE, classes: '6e A' }];
    for (const child of others) expect(await come(child)).toBe('waiting');
    for (const child of [{ ...LOUISE, nom: 'MARTIN', prenom: 'Louize' }, { ...LOUISE, nom: 'Bernard' }, {}])
      expect(await come(child)).toBe(louise);
  });

  test('shows the school both children, and "another child" opens a fresh account', async () => {
    await come(HUGO);
    const page = await teacher.open(path);
    expect(page.text).toMatch(/Hugo Lopez \(6e B\).*Louise Martin \(3e A\).*le même élève.*un autre enfant/);
    await teacher.submit(page, '/waiting', { answer: 'new' });
    const [hugo] = await pupilsOf(site, uai);
    expect([hugo.firstName, await come(HUGO), await resultsOf(site, hugo.id)]).toEqual(['Hugo', hugo.id, 0]);
    expect(await pupilsOf(site, uai, '--left')).toMatchObject([{ id: louise }]);
    expect([await resultsOf(site, louise), await come(LOUISE)]).toEqual([1, 'waiting']);
  });

  test('"the same child" is answered once, whatever the next file calls her', async () => {
    const nickname = { ...LOUISE, prenom: 'Marie' };
    await come(nickname);
    await teacher.submit(await teacher.open(path), '/waiting', { answer: louise });
    expect(await come(nickname)).toBe(louise);
    expect((await importWith(site, uai, [[login, 'Martin', 'Louise', '3e A']])).warnings).toEqual([]);
    expect([await come(nickname), await come(HUGO)]).toEqual([louise, 'waiting']);
  });
});

test('pupil admit lets in someone who waits, and needs an answer to a doubt', async () => {
  expect(await admit(`h${login}`)).toEqual(refusal('NOT_FOUND'));
  await come(HUGO, `h${login}`);
  const { id } = await admit(`h${login}`);
  expect(await come(HUGO, `h${login}`)).toBe(id);

  await come(LOUISE, `new${login}`);
  expect(await admit(`new${login}`)).toEqual(refusal('NAMESAKE'));
  expect(await admit(`new${login}`, '--as', 'nobody')).toEqual(refusal('PUPIL_NOT_FOUND'));
  expect(await admit(`new${login}`, '--as', louise)).toMatchObject({ id: louise });
  expect([await come(LOUISE, `new${login}`), await come(LOUISE)]).toEqual([louise, 'waiting']);

  await come({}, `x${login}`);
  expect(await admit(`x${login}`)).toEqual(refusal('USAGE'));
  const named = await admit(`x${login}`, '--last-name', 'Roy', '--first-name', 'Tom');
  expect(await come({}, `x${login}`)).toBe(named.id);
});

test('replacing a login warns of the child who waits under it, and the history keeps the former one', async () => {
  await come(HUGO, `h${uai}`);
  const warned = await teacher.submit(await teacher.open(`${path}/pupils/${louise}`), '/login', { login: `h${uai}` });
  expect(warned.text).toMatch(/Rien n’est encore changé.*Hugo Lopez \(6e B\)/);
  expect([await come(HUGO, `h${uai}`), await come(LOUISE)]).toEqual(['waiting', louise]);

  const changed = await teacher.submit(warned, '/login', { sameChild: `h${uai}` });
  expect(changed.text).toMatch(new RegExp(`Historique de ce compte.*${login}`));
  expect(await come(HUGO, `h${uai}`)).toBe(louise);

  // The school's list never had his name, so parting takes the ENT's.
  const [entry] = await site.cli('school', 'journal', uai);
  const { id } = await site.cli('pupil', 'split', louise, '--school', uai, '--entry', entry.id);
  expect([await come(HUGO, `h${uai}`), await come(LOUISE)]).toEqual([id, louise]);
});

describe('why a child cannot get in', () => {
  test('enrolled, waiting or left', async () => {
    expect(await why('louise martin')).toMatchObject([{ state: 'enrolled', id: louise, at: null }]);
    await come(LOUISE);
    await eventually(async () => (await why(login))[0].at);
    expect(await why('Hugo')).toEqual([]);

    await come(HUGO, `h${uai}`);
    expect(await why('Hugo')).toMatchObject([{ state: 'waiting', reason: 'unknown-login', login: `h${uai}` }]);
    expect((await search('lopez')).text).toContain(`attend à l’entrée sous l’identifiant h${uai}`);
    await come({ ...LOUISE, prenom: 'Emma' });
    expect(await why(login)).toMatchObject([{ state: 'waiting', reason: 'another-child' }, { state: 'enrolled' }]);
    await teacher.submit(await search('Emma'), '/waiting', { answer: 'new' });

    expect(await why('Louise')).toMatchObject([{ state: 'left', remedy: expect.stringContaining('pupil restore') }]);
    await teacher.submit(await search('Louise'), '/left', { pupil: louise });
    expect(await why('Louise')).toMatchObject([{ state: 'enrolled', reason: 'no-login' }]);
    expect((await search('Louise')).text).toContain('est passé à un autre enfant');
  });

  test("refused for a parent's role, which is kept no longer than a wait and cannot be admitted", async () => {
    const parent = person(`p${uai}`, { profile: 'National_2', structures: uai, nom: 'Martin', prenom: 'Paul' });
    expect((await site.visitor().signIn(parent)).code).toBe('ROLE_NOT_ALLOWED');
    await come(HUGO, `h${uai}`);
    expect(await why('Paul')).toMatchObject([{ state: 'refused', remedy: expect.stringContaining('National_2') }]);
    expect((await search('Martin')).text).toMatch(/Paul Martin.*connexion refusée.*National_2.*parent/);
    expect((await teacher.open(path)).text).not.toContain('Paul');
    expect(await admit(`p${uai}`)).toEqual(refusal('NOT_FOUND'));
    const [one, other] = await site.sql('SELECT expire_le - vu_le AS kept FROM eleve_attente WHERE uai = ?', [uai]);
    expect(one).toEqual(other);
  });

  test('unconfirmed, then a mistaken "Non", which the school sees and has asked again', async () => {
    const [first, child] = [uai, pupil(login, LOUISE)];
    uai = newUai();
    path = `/schools/${uai}`;
    teacher = await entTeacher(site, `t${uai}`, [uai]);
    await importWith(site, uai, [[login, 'Martin', 'Louise', '2de 1']]);
    expect(await why('Louise')).toMatchObject([{ state: 'unconfirmed', reason: null }]);
    expect((await search('Louise')).text).toContain(
      'inscription à confirmer. Elle le sera quand l’ENT enverra cet élève',
    );

    const answer = async (word) => {
      const browser = site.visitor();
      return site.redeem((await browser.submit(await browser.signIn(child), '/which-school', { answer: word })).ticket);
    };
    expect((await answer('no')).uai).toEqual([first]);
    expect((await site.visitor().signIn(child)).name).toBe('application');
    expect(await why('Louise')).toMatchObject([{ state: 'unconfirmed', reason: 'declined' }]);
    expect((await search('Louise')).text).toContain('a répondu que ce n’est pas son établissement');
    await teacher.submit(await teacher.open(path), '/ask-again');
    expect(await answer('yes')).toMatchObject({ user: louise, uai: expect.arrayContaining([uai]) });
  });
});
