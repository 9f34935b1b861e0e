import { confirm, importClassic, pupilsOf, recordResult, resultsOf, upload } from '../support/imports';
import { entCsv, Site } from '../support/site';
import { eventually, freePort } from '../support/system';
import { entTeacher, newUai, passwordSignIn } from '../support/teachers';
import { DAY, enrolledAt, enter, firstNamesAt, importWith, letDaysPass } from '../support/years';

let site, uai, path, teacher;
beforeAll(async () => {
  site = await Site.start();
});
beforeEach(async () => {
  uai = newUai();
  path = `/schools/${uai}`;
  teacher = await entTeacher(site, `t${uai}`, [uai]);
});

const loginOf = (name) => `${name}.${uai}`.toLowerCase();
const row = (name, className = '5e A', login = name) => [loginOf(login), 'Martin', name, className];
const journal = (...entry) => site.cli('school', 'journal', uai, ...entry);
const latest = async () => (await journal())[0].id;
const undo = (id, ...options) => site.json('school', 'undo', uai, id, ...options);
const merge = (id, into) => site.json('pupil', 'merge', id, '--into', into, '--school', uai);
const split = (id, entry, ...options) => site.json('pupil', 'split', id, '--school', uai, '--entry', entry, ...options);
const refusal = (code) => ({ errors: [expect.objectContaining({ code })] });
const results = (...ids) => Promise.all(ids.map((id) => resultsOf(site, id)));
const mergedInto = (id) => site.sql('SELECT ancien_id FROM eleve_fusion WHERE eleve_id = ?', [id]);
const classes = async () => (await pupilsOf(site, uai)).map(({ firstName, className }) => `${firstName} ${className}`);
const exported = (...person) => site.cli('person', 'export', ...person);
const journalText = async () =>
  JSON.stringify(await Promise.all((await journal()).map(async ({ id }) => (await journal(id)).changes)));

/** Returns the ids of these rows' pupils. */
async function list(rows, ...options) {
  expect(await importWith(site, uai, rows, ...options)).toMatchObject({ applied: true });
  const pupils = await pupilsOf(site, uai);
  return rows.map(([login]) => pupils.find((pupil) => pupil.login === login)?.id);
}

/** The account that opens, or the page where the child stops. */
async function come(prenom, login = prenom, structures = uai) {
  const end = await enter(site, loginOf(login), { structures, nom: 'Martin', prenom, classes: '5e A' });
  return end.user ?? end;
}

/** A result dated this many seconds from now. */
async function work(id, seconds) {
  const date = new Date(Date.now() + seconds * 1000).toISOString().slice(0, 19).replace('T', ' ');
  await site.sql("INSERT INTO resultat (eleve_id, ressource, score, obtenu_le) VALUES (?, 'Aires', 8, ?)", [id, date]);
}

/** An instance does its housekeeping as it starts. */
async function housekeepingUntil(check) {
  const instance = await site.serve({ port: await freePort() });
  await eventually(check);
  await instance.stop();
}

/** Louis is taken for Louise, and works on her account. */
async function mistake(login = 'Louis') {
  const [louise] = await list([row('Louise')]);
  await work(louise, -60);
  await come('Louis', login);
  const { entry } = await site.cli(
    'pupil',
    'admit',
    loginOf(login),
    '--school',
    uai,
    '--origin',
    'ent',
    '--as',
    louise,
  );
  expect(await come('Louis', login)).toBe(louise);
  await work(louise, 60);
  await work(louise, 60);
  return { louise, entry };
}

describe('the journal', () => {
  test('says who did what, with each before and after, to its own school only', async () => {
    const [ana] = await list([row('Ana'), row('Ben')]);
    await teacher.submit(await teacher.open(`${path}/pupils/${ana}`), '/login', { login: loginOf('new') });
    const entries = await journal();
    expect(entries).toMatchObject([
      { action: 'pupil.login-changed', count: 1, undone: false },
      { action: 'pupils.imported', count: 2, by: 'operator' },
    ]);
    expect((await journal(entries[0].id)).changes).toMatchObject([
      { id: ana, before: { login: loginOf('Ana') }, after: { login: loginOf('new') } },
    ]);
    expect((await teacher.open(`${path}/history/${entries[0].id}`)).text).toMatch(/par Claire Martin.*ana\..*new\./);
    expect(await site.json('school', 'undo', '0350028R', entries[0].id)).toEqual(refusal('ENTRY_NOT_FOUND'));
  });

  test("shows a day's automatic admissions as one line", async () => {
    await site.cli('school', 'set', uai, '--auto-admit', 'ent');
    for (const name of ['Ana', 'Hugo', 'Chloé']) await come(name);
    const page = await teacher.open(`${path}/history`);
    expect(page.text.match(/par l’ENT.{9}/g)).toEqual(['par l’ENT 3 élèves']);
    const [day] = /\?day=[\d-]+/.exec(page.html);
    await teacher.submit(await teacher.open(`${path}/history${day}`), '/undo');
    expect(await firstNamesAt(site, uai)).toEqual(['Ana', 'Hugo']);
  });

  test('expires with the retention period, names included', async () => {
    const [ana] = await list([row('Ana')]);
    const id = await latest();
    await site.sql('UPDATE historique SET expire_le = expire_le - ? WHERE id = ?', [89 * DAY, id]);
    expect(await journal()).toHaveLength(1);
    await site.sql('UPDATE historique SET expire_le = expire_le - ? WHERE id = ?', [2 * DAY, id]);
    await site.sql('UPDATE historique_eleve SET expire_le = expire_le - ? WHERE entree_id = ?', [91 * DAY, id]);
    expect([await journal(), await undo(id)]).toEqual([[], refusal('ENTRY_NOT_FOUND')]);
    await housekeepingUntil(
      async () => !(await site.sql('SELECT eleve_id FROM historique_eleve WHERE entree_id = ?', [id])).length,
    );
    expect(await come('Ana')).toBe(ana);
  });

  test('is exported and erased with a pupil, whom no undoing then brings back', async () => {
    const [ana] = await list([row('Ana'), row('Ben')]);
    await list([row('Ben')], '--whole-school');
    const departure = await latest();
    const { journal: hers } = await exported(ana);
    expect(hers).toMatchObject([{ before: null, after: { firstName: 'Ana' } }, { after: { state: 'left' } }]);
    await site.cli('person', 'erase', ana, '--confirm');
    expect(await journalText()).not.toContain('Ana');
    expect([await undo(departure), await firstNamesAt(site, uai)]).toEqual([refusal('CHANGED_SINCE'), ['Ben']]);
  });

  test.each(['undone', 'parted'])("keeps apart a child who was written on another's account, once %s", async (how) => {
    const { louise, entry } = await mistake();
    await (how === 'undone' ? undo(entry) : split(louise, entry));
    const louis = [loginOf('Louis'), '--origin', 'ent'];
    const [his, hers] = [await exported(...louis), await exported(louise)].map((data) => JSON.stringify(data.journal));
    expect([his, hers]).toEqual([expect.stringContaining('"Louis"'), expect.stringContaining('"Louise"')]);
    expect([his, hers]).toEqual([expect.not.stringContaining('"Louise"'), expect.not.stringContaining('"Louis"')]);
    await site.cli('person', 'erase', ...louis, '--confirm');
    const stored = await site.sql('SELECT avant, apres FROM historique_eleve WHERE eleve_id = ?', [louise]);
    expect(JSON.stringify(stored)).not.toMatch(/Louis\b/);
    expect([await come('Louise'), await resultsOf(site, louise)]).toEqual([louise, 1]);
  });
});

describe('undoing', () => {
  test('works from a notice and from the history, and can itself be undone', async () => {
    const [ana] = await list([row('Ana')]);
    await recordResult(site, ana);
    const removed = await teacher.submit(await teacher.open(`${path}/pupils/${ana}/remove`), '/remove');
    const undone = await teacher.submit(removed, '/undo');
    expect([await come('Ana'), await resultsOf(site, ana)]).toEqual([ana, 1]);
    await teacher.submit(undone, '/undo');
    expect(await come('Ana')).toBe('waiting');
    await teacher.submit(await teacher.open(`${path}/history`), '/undo');
    expect(await come('Ana')).toBe(ana);
    expect((await journal()).map((entry) => entry.undone)).toEqual([false, true, false, true, false]);
  });

  test('shuts out the child who was let in by mistake', async () => {
    const { louise, entry } = await mistake('Louise');
    await undo(entry);
    expect([await come('Louis', 'Louise'), await come('Louise')]).toEqual(['waiting', louise]);
    expect(await undo(entry)).toEqual(refusal('CHANGED_SINCE'));
  });

  test('names the pupils changed since, and offers to undo the rest', async () => {
    await list([row('Ana'), row('Ben')]);
    await list([row('Ana', '4e A'), row('Ben', '4e A')]);
    const id = await latest();
    await list([row('Ben', '4e B')]);
    expect((await undo(id)).errors).toMatchObject([{ code: 'CHANGED_SINCE', message: expect.stringContaining('Ben') }]);
    const page = await teacher.submit(await teacher.open(`${path}/history`), `${id}/undo`);
    expect(page.text).toMatch(/1 élève a changé depuis.*Ben.*Annuler pour l’autre élève/);
    expect(await classes()).toEqual(['Ana 4e A', 'Ben 4e B']);
    await teacher.submit(page, '/undo', { rest: 'yes' });
    expect([await classes(), (await journal(id)).undone]).toEqual([['Ben 4e B', 'Ana 5e A'], false]);
  });

  test('gives a renamed class its name back, and parts two merged classes', async () => {
    await list([row('Ana'), row('Ben', '4e B')]);
    const rows = () => site.sql('SELECT eleve_id, classe_id FROM inscription WHERE uai = ? ORDER BY eleve_id', [uai]);
    const before = await rows();
    for (const [action, name] of [
      ['/rename', 'Cinquième Bleue'],
      ['/merge', '4e B'],
    ]) {
      const done = await teacher.submit(await teacher.open(`${path}?class=5e%20A`), action, { name });
      expect(await classes()).toContain(`Ana ${name}`);
      await teacher.submit(done, '/undo');
      expect(await classes()).toEqual(['Ben 4e B', 'Ana 5e A']);
      if (action === '/rename') expect(await rows()).toEqual(before);
    }
  });

  test('takes back a switch to the ENT', async () => {
    const [zoe] = await importClassic(site, uai, [['Fabre', 'Zoé', '5e A']]);
    await recordResult(site, zoe.id);
    await confirm(teacher, await upload(teacher, entCsv([row('Ana')], uai), uai), { confirmUai: uai });
    expect(await firstNamesAt(site, uai)).toEqual(['Ana']);
    const { id } = await undo(await latest());
    expect(await pupilsOf(site, uai, '--passwords')).toEqual([zoe]);
    expect((await site.redeem((await passwordSignIn(site, zoe.login, zoe.password)).ticket)).user).toBe(zoe.id);
    expect((await importWith(site, uai, [row('Ana')])).errors).toMatchObject([{ code: 'RESET_REQUIRED' }]);
    await undo(id);
    expect([await firstNamesAt(site, uai), await resultsOf(site, zoe.id)]).toEqual([['Ana'], 1]);
  });

  test('keeps as a leaver a new pupil who has worked since the import', async () => {
    const [ana, ben] = await list([row('Ana'), row('Ben')]);
    await recordResult(site, await come('Ana'));
    const { id } = await undo(await latest());
    expect([await enrolledAt(site, uai), await firstNamesAt(site, uai, '--left')]).toEqual([[], ['Ana']]);
    await undo(id);
    expect([await come('Ana'), await come('Ben'), await resultsOf(site, ana)]).toEqual([ana, ben, 1]);
  });
});

describe('merging', () => {
  let kept, twin;
  const rows = () => [row('Ana'), row('Anna', '5e A', 'twin')];
  beforeEach(async () => {
    [kept, twin] = await list(rows());
    for (const id of [kept, twin]) await recordResult(site, id);
  });

  test('is offered on the page; both logins open one account, until it is undone', async () => {
    expect((await teacher.open(`${path}/pupils/${kept}`)).html).toContain(`/merge?with=${twin}`);
    const form = await teacher.open(`${path}/pupils/${kept}/merge?with=${twin}`);
    const done = await teacher.submit(form, '/merge', { keep: kept });
    expect([await come('Ana'), await come('Anna', 'twin'), await come('Hugo', 'twin')]).toEqual([
      kept,
      kept,
      'waiting',
    ]);
    expect([await results(kept, twin), await enrolledAt(site, uai)]).toEqual([[2, 0], [kept]]);
    expect(await mergedInto(kept)).toEqual([{ ancien_id: twin }]);
    await recordResult(site, kept);
    await teacher.submit(done, '/undo');
    expect([await come('Anna', 'twin'), await results(kept, twin), await mergedInto(kept)]).toEqual([twin, [2, 1], []]);
  });

  test('outlasts a file that lists both logins, or only the merged one', async () => {
    await merge(twin, kept);
    for (const listed of [rows(), rows().slice(1)]) {
      expect(await importWith(site, uai, listed, '--whole-school')).toMatchObject({
        applied: true,
        created: 0,
        left: 0,
      });
      expect([await enrolledAt(site, uai), await come('Ana'), await come('Anna', 'twin')]).toEqual([
        [kept],
        kept,
        kept,
      ]);
    }
  });

  test('refuses an account that another school has', async () => {
    await importWith(site, '0350028R', rows().slice(1));
    expect(await come('Anna', 'twin', '0350028R')).toBe(twin);
    expect([await merge(twin, kept), await results(kept, twin)]).toEqual([refusal('SHARED_ACCOUNT'), [1, 1]]);
    expect(await merge(kept, twin)).toMatchObject({ id: twin, results: 1 });
  });

  test('forwards a late result, which an undoing gives back', async () => {
    const { entry } = await merge(twin, kept);
    await recordResult(site, twin);
    await housekeepingUntil(async () => (await resultsOf(site, kept)) === 3);
    await undo(entry);
    expect(await results(kept, twin)).toEqual([1, 2]);
  });

  test("saves a leaver's results from the purge, and both accounts go together later", async () => {
    await list([row('Ana')], '--whole-school');
    await merge(twin, kept);
    await letDaysPass(site, uai, 91);
    expect([await resultsOf(site, kept), await come('Anna', 'twin')]).toEqual([2, kept]);
    await list([row('Hugo')], '--whole-school');
    await letDaysPass(site, uai, 91);
    expect(await site.sql('SELECT id FROM eleve WHERE id IN (?, ?)', [kept, twin])).toEqual([]);
    expect([await mergedInto(kept), await journalText()]).toEqual([[], expect.not.stringMatching(/Ann?a/)]);
  });
});

describe('parting', () => {
  test('gives the second child the results dated since, once the teacher has seen how many', async () => {
    const { louise, entry } = await mistake();
    expect((await teacher.open(`${path}/pupils/${louise}`)).html).toContain(`/split?entry=${entry}`);
    const form = await teacher.open(`${path}/pupils/${louise}/split?entry=${entry}`);
    expect(form.text).toMatch(/Louise Martin.*1 résultat d’avant.*Louis Martin.*2 résultats obtenus depuis/);
    await work(louise, 60);
    const again = await teacher.submit(form, '/split');
    expect([again.text, await resultsOf(site, louise)]).toEqual([expect.stringContaining('3 résultats obtenus'), 4]);
    await teacher.submit(again, '/split');
    expect([await come('Louise'), await results(louise, await come('Louis'))]).toEqual([louise, [1, 3]]);
    expect(await split(louise, entry)).toEqual(refusal('NOTHING_TO_SPLIT'));
  });

  test('gives a login that both had to the fresh account, and an undoing brings every result back', async () => {
    const { louise, entry } = await mistake('Louise');
    expect(await split(louise, entry, '--dry-run')).toMatchObject({ id: null, results: 2 });
    const fresh = await split(louise, entry);
    expect([await come('Louis', 'Louise'), await come('Louise')]).toEqual([fresh.id, 'waiting']);
    await work(fresh.id, 60);
    const { id } = await undo(fresh.entry);
    expect([await results(louise, fresh.id), await pupilsOf(site, uai, '--left')]).toEqual([[4, 0], []]);
    await undo(id);
    expect(await results(louise, fresh.id)).toEqual([1, 3]);
  });

  test('gives a classic pupil a login and a password of their own', async () => {
    const [zoe] = await importClassic(site, uai, [['Fabre', 'Zoé', '5e A']]);
    await work(zoe.id, -60);
    const names = { lastName: 'Roy', firstName: 'Tom', className: '5e A' };
    await teacher.submit(await teacher.open(`${path}/pupils/${zoe.id}`), `/pupils/${zoe.id}`, names);
    await work(zoe.id, 60);
    const { id } = await split(zoe.id, await latest());
    const pupils = await pupilsOf(site, uai, '--passwords');
    expect(pupils).toMatchObject([
      { id: zoe.id, firstName: 'Zoé' },
      { id, ...names },
    ]);
    for (const pupil of pupils)
      expect((await site.redeem((await passwordSignIn(site, pupil.login, pupil.password)).ticket)).user).toBe(pupil.id);
    expect(await results(zoe.id, id)).toEqual([1, 1]);
  });
});
