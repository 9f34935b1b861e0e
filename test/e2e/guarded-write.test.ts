import { crowd, earn, earnersOn, housekeepingUntil, SchoolDriver } from '../support/school-driver';
import { Site } from '../support/site';
import { enrolledAt } from '../support/years';

let site, school;
beforeAll(async () => {
  site = await Site.start();
});
beforeEach(async () => {
  school = await SchoolDriver.open(site);
});

test.each(['a file', "the pupil's page"])(
  'parting at a name that %s corrected takes no result earned at another school',
  async (door) => {
    const [misspelt, ana] = [school.child('Ana', 'Petti'), school.child('Ana', 'Petit')];
    const [id] = await school.list([misspelt]);
    await school.come(misspelt);
    await earn(site, id, 'here', -60);
    if (door === 'a file') await school.list([ana]);
    else await school.submit(`/pupils/${id}`, `/pupils/${id}`, { lastName: 'Petit', className: '5e A' });
    const [correction, other] = [await school.latest(), await school.neighbour()];
    await other.list([ana]);
    expect(await other.come(ana)).toBe(id);
    await earn(site, id, 'there', 60);
    expect(await school.split(id, correction)).toMatchObject({ errors: [{ code: 'SHARED_RESULTS' }] });
    expect([await earnersOn(site, id), await enrolledAt(site, other.uai)]).toEqual([['here', 'there'], [id]]);
  },
);

describe('a result that Labomep writes after an enrolment is undone', () => {
  let ana;
  const leavers = async () => (await school.pupils('--left')).map(({ id }) => id);
  beforeEach(() => {
    ana = school.child('Ana', 'Petit');
  });

  test.each(['an import', "a teacher's admission", 'automatic admission'])(
    'is on a leaver, if she had signed in after %s',
    async (door) => {
      if (door === 'automatic admission') await school.admitAutomatically();
      else await school.list([door === 'an import' ? ana : school.child('Tom', 'Blanc')]);
      if (door === "a teacher's admission") {
        await school.come(ana);
        await school.admit(ana);
      }
      const id = await school.come(ana);
      await school.undo();
      expect(await leavers()).toEqual([id]);
      await earn(site, id, 'Ana', 1);
      await school.list([ana]);
      expect([await school.come(ana), await earnersOn(site, id)]).toEqual([id, ['Ana']]);
    },
  );

  describe('with no sign-in on record', () => {
    let id;
    beforeEach(async () => {
      [id] = await school.list([ana, school.child('Tom', 'Blanc')]);
      await school.undo();
      await earn(site, id, 'Ana', 1);
    });

    test('is hers when a file lists her again', async () => {
      await school.list([ana]);
      expect(await earnersOn(site, await school.come(ana))).toEqual(['Ana']);
    });

    test('makes her a leaver at the next housekeeping', async () => {
      await housekeepingUntil(site, async () => (await leavers()).length);
      expect(await leavers()).toEqual([id]);
      await site.cli('pupil', 'restore', '--school', school.uai, id);
      expect([await school.come(ana), await earnersOn(site, id)]).toEqual([id, ['Ana']]);
    });

    test('does not go with the account, if that was about to expire', async () => {
      await site.sql('UPDATE eleve SET expire_le = 1 WHERE id = ?', [id]);
      await housekeepingUntil(site, async () => (await leavers()).length || !(await earnersOn(site, id)).length);
      expect([await leavers(), await earnersOn(site, id)]).toEqual([[id], ['Ana']]);
    });
  });
});

describe("two teachers open one pupil's form", () => {
  let id, save;
  const shown = { lastName: 'Petit', firstName: 'Ana', className: '5e A' };
  const stored = async () => (await school.pupils()).find((pupil) => pupil.id === id);
  beforeEach(async () => {
    const others = [school.child('Tom', 'Blanc', '4e B'), school.child('Eva', 'Roy', '3e C')];
    [id] = await school.list([school.child('Ana', 'Petit'), ...others]);
    const [teachers, path] = [[school.teacher, await school.colleague()], `${school.path}/pupils/${id}`];
    const forms = await Promise.all(teachers.map((teacher) => teacher.open(path)));
    save = (rank, values) => teachers[rank].submit(forms[rank], path, { ...shown, ...values });
  });

  test.each([
    [{ lastName: 'Petit-Durand' }, { className: '4e B' }],
    [{ className: '4e B' }, { firstName: 'Anaïs' }],
    [{ firstName: 'Anaïs' }, {}],
  ])('both %j and %j are kept', async (first, second) => {
    await save(0, first);
    expect((await save(1, second)).status).toBe(200);
    expect(await stored()).toMatchObject({ ...shown, ...first, ...second });
  });

  test.each([
    [{ lastName: 'Petit-Durand' }, { lastName: 'Lepetit', className: '4e B' }],
    [{ className: '4e B' }, { className: '3e C', firstName: 'Anaïs' }],
  ])('after %j, nothing of %j is saved', async (first, second) => {
    await save(0, first);
    expect([(await save(1, second)).status, await stored()]).toMatchObject([409, { ...shown, ...first }]);
  });
});

test("saving a group's members keeps those whom a colleague has added meanwhile", async () => {
  const [ana, tom, eva, zoe] = await school.list(
    ['Ana Petit', 'Tom Blanc', 'Eva Roy', 'Zoé Fabre'].map((name) => school.child(...name.split(' '))),
  );
  await school.makeGroup('Soutien', [ana, zoe]);
  const group = await school.idIn('groupe', 'Soutien');
  const [path, colleague] = [`${school.path}/groups/${group}`, await school.colleague()];
  const form = await school.teacher.open(path);
  await colleague.submit(await colleague.open(path), path, { pupil: [ana, zoe, tom] });
  await school.teacher.submit(form, path, { pupil: [ana, eva] });
  const members = await site.sql('SELECT eleve_id FROM inscription_groupe WHERE groupe_id = ?', [group]);
  expect(members.map((row) => row.eleve_id).sort()).toEqual([ana, tom, eva].sort());
});

// SQLite has one writer at a time, so it is on MariaDB that these race.
describe('while sign-ins keep bringing groups', () => {
  const SIZE = 2000;
  const CLASSES = [...'ABCDEFGH'].map((letter) => `6e ${letter}`);
  const GROUPS = ['Latin', 'Grec', 'Chorale', 'Théâtre', 'Échecs', 'Voile'];
  let rows;
  beforeEach(async () => {
    rows = crowd(school, SIZE, (rank) => CLASSES[rank] ?? '6e A');
    await school.listWithGroups(rows.map((row) => [...row, GROUPS.join(', ')]));
    await school.admitAutomatically();
  });

  /** What the action gives. Every pupil who comes meanwhile must get in. */
  async function amidSignIns(action) {
    let [isDone, count] = [false, 0];
    const keptOut = [];
    async function signInNext() {
      const [login, lastName, firstName] = rows[(++count * 7) % SIZE];
      const end = await school.come([login, lastName, firstName, []], {
        ENTEleveGroupes: [...GROUPS, `G${count % 11}`],
      });
      if (!/^[\da-f-]{36}$/.test(end)) keptOut.push(end);
    }
    const load = Array.from({ length: 8 }, async () => {
      while (!isDone) await signInNext();
    });
    try {
      await signInNext();
      return await action();
    } finally {
      isDone = true;
      await Promise.all(load);
      expect(keptOut).toEqual([]);
    }
  }

  const inClass = async (name) => (await school.pupils()).filter(({ className }) => className === name).length;
  const movedUp = () => rows.map((row) => [...row.slice(0, 3), '5e A']);

  test('an import goes through', async () => {
    expect(await amidSignIns(() => school.import(movedUp()))).toMatchObject({ applied: true, updated: SIZE });
    expect(await inClass('5e A')).toBe(SIZE);
  });

  test('an undoing goes through', async () => {
    await school.list(movedUp());
    const entry = await school.latest();
    await amidSignIns(() => school.undo(entry));
    expect(await inClass('5e A')).toBe(0);
  });

  test('classes are merged', async () => {
    await amidSignIns(async () => {
      for (const [rank, name] of CLASSES.slice(1).entries())
        expect((await school.onClass(CLASSES[rank], '/merge', { name })).status).toBe(200);
    });
    expect(await inClass(CLASSES.at(-1))).toBe(SIZE);
  });

  test('groups are removed', async () => {
    await amidSignIns(async () => {
      for (const name of GROUPS) expect((await school.removeGroup(name)).status).toBe(200);
    });
    expect((await school.journal()).filter(({ action }) => action === 'group.removed')).toHaveLength(GROUPS.length);
  });
});
