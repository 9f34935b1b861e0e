// @sqliteOnly: these tests are about the model's rules.
import { importClassic, upload } from '../support/imports';
import { earn, earnersOn, SchoolDriver } from '../support/school-driver';
import { entCsv, Site } from '../support/site';
import { enrolledAt } from '../support/years';

let site, school;
beforeAll(async () => {
  site = await Site.start();
});
beforeEach(async () => {
  school = await SchoolDriver.open(site);
});

const codes = (issues) => issues.map(({ code }) => code);

/** The id of a pupil who is listed, has signed in and has a result. */
async function settled(child) {
  const [id] = await school.list([child]);
  expect(await school.come(child)).toBe(id);
  await earn(site, id, child[2], -60);
  return id;
}

describe('under one login and one family name', () => {
  const morel = (firstName) => school.child(firstName, 'Morel', '5e A', 'morel');

  test.each([
    ['Roxane', 'Romane'],
    ['Achille', 'Alice'],
    ['Marine', 'Marie'],
    ['Émilie', 'Émile'],
    ['Danielle', 'Daniel'],
    ['Andrée', 'André'],
    ['Jean-Baptiste', 'Jean'],
  ])('%s is not %s, at a sign-in or in a file', async (newcomer, holder) => {
    const id = await settled(morel(holder));
    expect([await school.come(morel(newcomer)), await school.come(morel(holder))]).toEqual(['waiting', id]);
    expect(codes((await school.import([morel(newcomer)], '--dry-run')).warnings)).toContain('OTHER_NAME');
  });

  test('automatic admission leaves another first name to a teacher', async () => {
    await school.admitAutomatically();
    const id = await school.come(morel('Romane'));
    expect([await school.come(morel('Roxane')), await enrolledAt(site, school.uai)]).toEqual(['waiting', [id]]);
  });

  test.each([
    ['Mathéo', 'MATTEO'],
    ['Sarah', 'Sara'],
    ['Jean-Luc', 'Jean Luc'],
    ['Zoé', 'Zoé Marie Anne'],
  ])('%s and %s are one child', async (listed, sent) => {
    const id = await settled(morel(listed));
    expect(await school.come(morel(sent))).toBe(id);
  });
});

describe("a second class's file", () => {
  test.each([
    ['Léo', 'Léa', '6e B', []],
    ['Louis', 'Louise', '6e C', []],
    ['Léa', 'Léa', '6e B', ['SAME_NAME']],
    ['Léa', 'Léa', '5e C', ['SAME_NAME']],
  ])('does not give %s Roy the account of %s Roy, in %s', async (second, first, className, warnings) => {
    const [sister, other] = [school.child(first, 'Roy', '6e A'), school.child(second, 'Roy', className, 'other')];
    const id = await settled(sister);
    const report = await school.import([other], '--accept-likely');
    expect(report).toMatchObject({ applied: true, created: 1, moved: 0 });
    expect(codes(report.warnings)).toEqual(warnings);
    const own = await school.come(other);
    expect([await school.come(sister), await earnersOn(site, own)]).toEqual([id, []]);
    expect(await enrolledAt(site, school.uai)).toContain(own);
  });

  test('marks no answer as likely for a twin, in the preview', async () => {
    await settled(school.child('Léa', 'Roy', '6e A'));
    const preview = await upload(school.teacher, entCsv([school.child('Léo', 'Roy', '6e B')], school.uai), school.uai);
    expect(preview.text).toContain('Léo');
    expect(preview.text).not.toContain('probable');
  });

  test.each(['6e B', '5e C'])('has no likely answer for a namesake in %s, in a classic list', async (className) => {
    await importClassic(site, school.uai, [
      ['Roy', 'Léa', '6e A'],
      ['Petit', 'Ana', '6e A'],
    ]);
    const file = site.file(`Nom;Prénom;Classe\nRoy;Léa;${className}\nBlanc;Tom;${className}`);
    const { status } = await site.run('pupil', 'import', file, '--school', school.uai, '--accept-likely');
    expect({ refused: status !== 0, roll: await school.roll() }).toEqual({
      refused: true,
      roll: ['Ana, 6e A', 'Léa, 6e A'],
    });
  });
});

describe('the same login and first name, under another family name', () => {
  let martin, moreau, id;
  const leave = () => school.submit(`/pupils/${id}/remove`, '/remove');
  beforeEach(async () => {
    [martin, moreau] = [school.child('Lucas', 'Martin', '3e A'), school.child('Lucas', 'Moreau', '2nde 1')];
    id = await settled(martin);
  });

  test.each([
    ['their school', {}],
    ['no school', { structures: [] }],
  ])('gets in, with one journal entry, when the ENT names %s', async (_named, attributes) => {
    const renamed = school.child('Lucas', 'Moreau', '3e A');
    expect([await school.come(renamed, attributes), await school.come(renamed, attributes)]).toEqual([id, id]);
    expect((await school.journal()).map(({ action }) => action)).toEqual(['pupil.renamed', 'pupils.imported']);
  });

  test.each([
    ['has left', 'lists the login'],
    ['has left', 'admits automatically'],
    ['is still enrolled', 'lists the login'],
    ['is still enrolled', 'admits automatically'],
  ])('waits if the holder %s and a lycée %s', async (holder, door) => {
    if (holder === 'has left') await leave();
    const lycee = await school.neighbour();
    await (door === 'lists the login' ? lycee.list([moreau]) : lycee.admitAutomatically());
    expect([await lycee.come(moreau), await enrolledAt(site, lycee.uai)]).toEqual(['waiting', []]);
    // The teacher's own name, Claire Martin, is in the page's frame only.
    for (const path of ['', '?search=Lucas']) expect((await lycee.page(path)).text).not.toContain('Martin');
  });

  test('waits at a lycée that lists the login, when the ENT sends no name', async () => {
    const lycee = await school.neighbour();
    await lycee.list([moreau]);
    const nameless = [moreau[0], [], [], []];
    expect(await lycee.come(nameless)).toBe('waiting');
    await lycee.admit(moreau, '--new');
    expect(await enrolledAt(site, lycee.uai)).toEqual([await lycee.come(nameless)]);
    expect(await enrolledAt(site, lycee.uai)).not.toEqual([id]);
  });

  test('waits at the school that the holder has left, although it admits automatically', async () => {
    await leave();
    await school.admitAutomatically();
    expect(await school.come(school.child('Lucas', 'Moreau', '3e B'))).toBe('waiting');
  });

  test.each([
    ['a command', 'another child'],
    ['a command', 'the same child'],
    ['the page', 'another child'],
    ['the page', 'the same child'],
  ])('is settled by %s, as %s', async (door, verdict) => {
    await leave();
    const [lycee, isSame] = [await school.neighbour(), verdict === 'the same child'];
    await lycee.list([moreau]);
    expect(await lycee.come(moreau)).toBe('waiting');
    if (door === 'a command') await lycee.admit(moreau, ...(isSame ? ['--as', id] : ['--new']));
    else {
      const page = await lycee.page();
      const answers = [...page.html.matchAll(/name="answer" value="([^"]+)"/g)].map(([, answer]) => answer);
      await lycee.teacher.submit(page, '/waiting', { answer: answers.find((answer) => (answer !== 'new') === isSame) });
    }
    const opened = await lycee.come(moreau);
    expect([opened === id, await enrolledAt(site, lycee.uai)]).toEqual([isSame, [opened]]);
    expect(await earnersOn(site, id)).toEqual(['Lucas']);
  });
});

describe('the first school to list a login', () => {
  let ana, right;
  beforeEach(async () => {
    [ana, right] = [school.child('Ana', 'Petit'), await school.neighbour()];
  });

  test.each(['lists her', 'admits automatically'])('loses her if the ENT names only a school that %s', async (door) => {
    await school.list([ana]);
    await (door === 'lists her' ? right.list([ana]) : right.admitAutomatically());
    const id = await right.come(ana);
    expect([await enrolledAt(site, school.uai), await enrolledAt(site, right.uai)]).toEqual([[], [id]]);
  });

  test('is asked about, if the school that the ENT names does not list her', async () => {
    await school.list([ana]);
    expect([await right.come(ana), await enrolledAt(site, school.uai)]).toEqual(['which-school', []]);
  });

  test('keeps a pupil who has worked there', async () => {
    const id = await settled(ana);
    await right.list([ana]);
    expect([await right.come(ana), await enrolledAt(site, school.uai)]).toEqual([id, [id]]);
  });
});

describe('an answer about a child who waits, sent after another has tried that login', () => {
  let id;
  beforeEach(async () => {
    id = await settled(school.child('Louise', 'Roy'));
  });

  async function expectNoChange(login, page, action, values) {
    const [hugo, before] = [school.child('Hugo', 'Lopez', '5e A', login), await school.journal()];
    expect(await school.come(hugo)).toBe('waiting');
    expect((await school.teacher.submit(page, action, values)).status).toBeLessThan(500);
    expect([await school.come(hugo), await school.journal()]).toEqual(['waiting', before]);
  }

  test.each(['the same child', 'another child'])('changes nothing: %s', async (answer) => {
    await school.come(school.child('Lou', 'Roy', '5e A', 'Louise'));
    await expectNoChange('Louise', await school.page(), '/waiting', {
      answer: answer === 'the same child' ? id : 'new',
    });
  });

  test('changes nothing: a plain admission', async () => {
    await school.come(school.child('Tom', 'Blanc'));
    await expectNoChange('Tom', await school.page(), '/waiting', {});
  });

  test("changes nothing: the box ticked on a pupil's page", async () => {
    const lou = school.child('Lou', 'Roy');
    await school.come(lou);
    const question = await school.submit(`/pupils/${id}`, '/login', { login: lou[0] });
    const [, sameChild] = /name="sameChild" value="([^"]*)"/.exec(question.html);
    await expectNoChange('Lou', question, '/login', { sameChild });
  });
});

test('after a change of ENT, one click gives those who wait their likely accounts, and a twin none', async () => {
  const children = [school.child('Ana', 'Petit'), school.child('Tom', 'Blanc', '4e B'), school.child('Léa', 'Roy')];
  const ids = await school.list(children);
  const moved = [...children.slice(0, 2), school.child('Léo', 'Roy')].map(([login, ...rest]) => [
    `n.${login}`,
    ...rest,
  ]);
  for (const child of moved) expect(await school.come(child, {}, 'other')).toBe('waiting');
  await school.submit('', '/waiting/likely');
  const [ana, tom, leo] = await Promise.all(moved.map((child) => school.come(child, {}, 'other')));
  expect([ana, tom]).toEqual(ids.slice(0, 2));
  expect(ids).not.toContain(leo);
});
