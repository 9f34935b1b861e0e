import fc from 'fast-check';
import { pupil } from '../support/ent';
import { pupilsOf, recordResult } from '../support/imports';
import { Site } from '../support/site';
import { entTeacher, newUai } from '../support/teachers';
import { enrolledAt, enter, importWith, letDaysPass } from '../support/years';

// Two schools share a few children, of whom each pair bears one login: an ENT gives logins again.
const NAMES = [
  'Petit Ana',
  'Lopez Hugo',
  'Grand Ben',
  'Nguyen Chloé',
  'Moyen Ève',
  'Haddad Karim',
  'Roy Tom',
  'Diallo Inès',
  'Fabre Zoé',
  'Weiss Noah',
];
const SLOTS = NAMES.length / 2;
const slot = fc.nat(SLOTS - 1);
/** How many times in a row the latest entry is undone, after a step that writes one. */
const undoings = fc.constantFrom(0, 0, 0, 0, 0, 1, 2, 3);
const step = (kind, weight, more = {}) => ({
  weight,
  arbitrary: fc.record({ kind: fc.constant(kind), school: fc.nat(1), slot, undoings, ...more }),
});
const STEP = fc.oneof(
  step('import', 6, { slots: fc.uniqueArray(slot, { minLength: 1 }), whole: fc.boolean() }),
  step('signIn', 10, { named: fc.boolean() }),
  step('remove', 2),
  step('restore', 2),
  step('newEnt', 1),
  step('giveLoginAgain', 1),
  step('purge', 1),
  step('comeEarly', 1, { named: fc.boolean() }),
  step('undoOlder', 3, { age: fc.nat(7) }),
  step('merge', 1),
  step('part', 1),
);
const STEPS = 60;
/** A run goes on until each of these has happened. */
const MUST_HAPPEN = ['undo latest', 'undo undoing', 'undo older', 'merge', 'part', 'former login'];

const originOf = ({ era }) => (era % 2 ? 'other' : 'ent');
const journalOf = ({ uai }) => site.cli('school', 'journal', uai);

let site;
beforeAll(async () => {
  site = await Site.start();
});

/** What must be true, kept from what the test itself did. */
class World {
  schools = [];
  /** The child who has each login now. */
  children = Array.from({ length: SLOTS }, (_, rank) => NAMES[2 * rank]);
  childOf = new Map();
  /** The first name under which each account was opened. */
  openedFor = new Map();
  /** The account of each result. */
  results = new Map();
  happened = new Set();
  serial = 0;
  accounts = new Set();
  /** As `UAI id`: the account was opened by that school, or confirmed there. */
  entitled = new Set();

  rowOf(school, rank) {
    return [`${this.schools[0].uai}.${rank}.${school.era}`, ...this.children[rank].split(' '), '5e A'];
  }

  async import({ school, slots, whole, undoings, replace = false }) {
    const rows = slots.map((rank) => this.rowOf(school, rank));
    const options = [
      '--origin',
      originOf(school),
      ...(whole ? ['--whole-school'] : []),
      ...(replace ? ['--replace-logins'] : []),
    ];
    const { warnings, errors } = await importWith(site, school.uai, rows, ...options, '--dry-run');
    const answers = [...warnings.filter(({ code }) => code === 'OTHER_NAME'), ...errors].flatMap(({ line }) => [
      '--namesake',
      `${line}=new`,
    ]);
    await this.reversibly(school, undoings, async () => {
      expect(await importWith(site, school.uai, rows, ...options, ...answers)).toMatchObject({ applied: true });
      const listed = (await pupilsOf(site, school.uai)).map(({ login, lastName, firstName }) => [
        login,
        lastName,
        firstName,
        '5e A',
      ]);
      expect(listed).toEqual(expect.arrayContaining(rows));
      if (whole && !replace) expect(listed).toHaveLength(rows.length);
      if (whole) school.slots.clear();
      for (const rank of slots) school.slots.add(rank);
    });
  }

  newEnt({ school, undoings }) {
    school.era++;
    const slots = [...school.slots];
    school.slots.clear();
    return slots.length && this.import({ school, slots, whole: false, undoings, replace: true });
  }

  passLoginOn(rank) {
    this.children[rank] = NAMES[2 * rank + 1];
    for (const { slots } of this.schools) slots.delete(rank);
  }

  giveLoginAgain({ school, slot: rank, undoings }) {
    this.passLoginOn(rank);
    return this.import({ school, slots: [rank], whole: false, undoings });
  }

  /** The ENT gives a login again, and the child comes before any school has heard of it. */
  comeEarly({ school, named }) {
    const rank = [...school.slots].find((candidate) => this.children[candidate] === NAMES[2 * candidate]);
    if (rank === undefined) return;
    this.passLoginOn(rank);
    return this.signIn({ school, slot: rank, named });
  }

  /** By a child who answers truthfully. The school lists them, or lists their login for its former holder. */
  async signIn({ school, slot: rank, named }) {
    const [[login, nom, prenom], child, browser] = [this.rowOf(school, rank), this.children[rank], site.visitor()];
    const isListed = school.slots.has(rank);
    if (!isListed) {
      if (!(await this.usable(school)).some((row) => row.login === login && row.prenom !== prenom)) return;
      this.happened.add('former login');
    }
    let page = await browser.signIn(
      pupil(login, { nom, prenom, structures: named ? school.uai : [] }),
      originOf(school),
    );
    const vouched = named && isListed ? [school.uai] : [];
    while (page.name === 'which-school') {
      const [asked] = page.form('/which-school').fields.uai;
      const isTrue =
        this.schools.some(({ uai, slots }) => uai === asked && slots.has(rank)) && page.text.includes(prenom);
      if (isTrue) vouched.push(asked);
      page = await browser.submit(page, '/which-school', { answer: isTrue ? 'yes' : 'no' });
    }
    if (!(named && isListed) && !page.ticket) return expect(page.name).toBe('waiting');
    expect(page.name).toBe('application');
    const { user, uai: told, prenom: greeted } = await site.redeem(page.ticket);
    for (const uai of vouched) this.entitled.add(`${uai} ${user}`);
    expect(told.filter((uai) => !this.entitled.has(`${uai} ${user}`))).toEqual([]);
    expect([greeted, this.openedFor.get(user) ?? prenom]).toEqual([prenom, prenom]);
    expect(this.childOf.get(user) ?? child).toBe(child);
    this.childOf.set(user, child);
    await this.work(user);
  }

  async work(id, at?: Date) {
    await recordResult(site, id);
    const [{ latest }] = await site.sql('SELECT MAX(id) AS latest FROM resultat');
    const date = (at ?? new Date('2020-01-01')).toISOString().slice(0, 19).replace('T', ' ');
    await site.sql('UPDATE resultat SET obtenu_le = ? WHERE id = ?', [date, latest]);
    this.results.set(latest, id);
    return latest;
  }

  async remove({ school, slot: rank, undoings }) {
    const found = (await pupilsOf(site, school.uai)).find(({ login }) => login === this.rowOf(school, rank)[0]);
    if (!found) return;
    await this.reversibly(school, undoings, async () => {
      await school.teacher.submit(
        await school.teacher.open(`/schools/${school.uai}/pupils/${found.id}/remove`),
        '/remove',
      );
      school.slots.delete(rank);
    });
  }

  async restore({ school, undoings }) {
    const before = await pupilsOf(site, school.uai, '--left');
    await this.reversibly(school, undoings, async () => {
      const { notRestored } = await site.cli('pupil', 'restore', '--school', school.uai, '--all');
      const expected = before.map(({ id }) => id).filter((id) => !notRestored.includes(id));
      expect((await pupilsOf(site, school.uai)).map(({ id }) => id)).toEqual(expect.arrayContaining(expected));
    });
  }

  /** A child comes under a second login, is taken for a new pupil, and works before anyone notices. */
  async merge({ school, slot: rank, undoings }) {
    const kept = await this.someoneEnrolled(school, rank);
    if (!kept) return;
    const twin = await this.admit(school, kept, '--new');
    await this.work(twin.id);
    await this.reversibly(school, undoings, async () => {
      await site.cli('pupil', 'merge', twin.id, '--into', kept.id, '--school', school.uai);
      for (const [result, id] of this.results) if (id === twin.id) this.results.set(result, kept.id);
      expect((await twin.enter()).user).toBe(kept.id);
    });
    this.happened.add('merge');
  }

  /** A teacher takes a newcomer for a pupil of the school, and the newcomer works before anyone notices. */
  async part({ school, slot: rank, undoings }) {
    const first = await this.someoneEnrolled(school, rank);
    if (!first) return;
    const second = await this.admit(school, { nom: 'Intrus', prenom: `Max${++this.serial}` }, '--as', first.id);
    expect(second.id).toBe(first.id);
    // Results are dated to the second. This one is backdated below, or the next parting could claim it.
    const result = await this.work(first.id, new Date(Date.now() + 1000));
    await this.reversibly(school, undoings, async () => {
      const { id } = await site.cli('pupil', 'split', first.id, '--school', school.uai, '--entry', second.entry);
      this.results.set(result, id);
      expect(await this.usable(school)).toContainEqual(first);
    });
    await site.sql("UPDATE resultat SET obtenu_le = '2020-01-01 00:00:00' WHERE id = ?", [result]);
    this.happened.add('part');
  }

  /** Someone waits under a new login, and is let in with this answer. */
  async admit(school, { nom, prenom }, ...answer) {
    const [login, origin] = [`${school.uai}.extra${++this.serial}`, originOf(school)];
    const come = () => enter(site, login, { nom, prenom, structures: school.uai, classes: '5e A' }, origin);
    expect(await come()).toBe('waiting');
    const { id, entry } = await site.cli(
      'pupil',
      'admit',
      login,
      '--school',
      school.uai,
      '--origin',
      origin,
      ...answer,
    );
    expect((await come()).user).toBe(id);
    await this.check();
    return { id, entry, enter: come };
  }

  /** Does something, then undoes the latest entry several times: the school must go back and forth exactly. */
  async reversibly(school, undoings, act) {
    if (!undoings) return act();
    const [[previous], before] = [await journalOf(school), await this.stateOf(school)];
    await act();
    await this.check();
    const [states, [entry]] = [[before, await this.stateOf(school)], await journalOf(school)];
    if (entry?.id === previous?.id || !entry.count) return;
    for (let [done, latest] = [0, entry]; done < undoings; done++) {
      latest = await site.cli('school', 'undo', school.uai, latest.id);
      expect(await this.stateOf(school)).toEqual(states[done % 2]);
      this.happened.add(done ? 'undo undoing' : 'undo latest');
    }
    expect((await journalOf(school)).find(({ id }) => id === entry.id).undone).toBe(undoings % 2 === 1);
    await this.catchUp(school);
  }

  /** Any entry but the latest, for the pupils who have not changed since. */
  async undoOlder({ school, age }) {
    const entries = (await journalOf(school)).slice(1);
    const entry = entries[age % entries.length];
    if (!entry) return;
    const before = await this.stateOf(school);
    const { errors, id } = await site.json('school', 'undo', school.uai, entry.id, '--rest');
    if (!id) return expect([errors[0].code, await this.stateOf(school)]).toEqual(['CHANGED_SINCE', before]);
    const stored = await this.storedResults();
    const movesResults = ['pupil.merged', 'pupil.split'].includes(entry.details.action ?? entry.action);
    expect(movesResults ? [...stored.keys()] : stored).toEqual(movesResults ? [...this.results.keys()] : this.results);
    await this.catchUp(school);
    this.happened.add('undo older');
  }

  /** Learns whom the school lists after an undoing, and where the results are. */
  async catchUp(school) {
    const listed = (await this.usable(school)).map(({ login, nom, prenom }) => [login, nom, prenom, '5e A'].join());
    school.slots = new Set(
      [...this.children.keys()].filter((rank) => listed.includes(this.rowOf(school, rank).join())),
    );
    this.results = await this.storedResults();
  }

  /** The pupils in the school's lists who still have their login. */
  usable({ uai }) {
    return site.sql(
      `SELECT eleve_id AS id, login, nom, prenom, etat FROM scolarite
       WHERE uai = ? AND cle IS NOT NULL AND etat NOT IN ('left', 'merged') ORDER BY login`,
      [uai],
    );
  }

  async someoneEnrolled(school, rank) {
    const logins = [...school.slots].map((listed) => this.rowOf(school, listed)[0]);
    const pupils = (await this.usable(school)).filter(
      ({ etat, login }) => etat === 'enrolled' && logins.includes(login),
    );
    return pupils[rank % pupils.length];
  }

  /** All that an undoing must bring back. */
  async stateOf({ uai }) {
    const list = async (...options) =>
      (await pupilsOf(site, uai, ...options))
        .map(({ id, login, origin, lastName, firstName, className, confirmed }) =>
          [id, login, origin, lastName, firstName, className, confirmed].join(),
        )
        .sort();
    return {
      pupils: await list(),
      leavers: await list('--left'),
      inscription: await site.sql(
        'SELECT eleve_id, uai, classe_id, nom, prenom FROM inscription WHERE uai = ? ORDER BY eleve_id',
        [uai],
      ),
      merges: await site.sql('SELECT * FROM eleve_fusion ORDER BY ancien_id'),
      results: await this.storedResults(),
    };
  }

  /** The only step that may cost results: those of this school's leavers whom no school has confirmed besides. */
  async purge({ school }) {
    const other = this.schools.find((candidate) => candidate !== school);
    const held = [...(await pupilsOf(site, other.uai)), ...(await pupilsOf(site, other.uai, '--left'))];
    const leavers = await pupilsOf(site, school.uai, '--left');
    await letDaysPass(site, school.uai, 91);
    const stored = new Set((await this.storedResults()).values());
    for (const { id } of leavers) {
      const elsewhere = held.find((candidate) => candidate.id === id);
      if (!elsewhere) expect(stored.has(id)).toBe(false);
      if (elsewhere?.confirmed || stored.has(id)) continue;
      for (const [result, owner] of this.results) if (owner === id) this.results.delete(result);
    }
  }

  async storedResults() {
    const rows = await site.sql('SELECT id, eleve_id FROM resultat ORDER BY id');
    return new Map<number, string>(rows.map((row) => [row.id, row.eleve_id]));
  }

  async check() {
    expect(await this.storedResults()).toEqual(this.results);
    // An account that no school can see would expire, and its results with it.
    const unseen = `SELECT id FROM resultat r
      WHERE NOT EXISTS (SELECT 1 FROM scolarite s WHERE s.eleve_id = r.eleve_id AND s.etat <> 'merged')`;
    expect(await site.sql(unseen)).toEqual([]);
    for (const { eleve_id: id, prenom } of await site.sql('SELECT eleve_id, prenom FROM inscription'))
      if (!this.openedFor.has(id)) this.openedFor.set(id, prenom);
    for (const { uai } of this.schools) {
      for (const id of await enrolledAt(site, uai)) {
        if (!this.accounts.has(id)) this.entitled.add(`${uai} ${id}`);
        this.accounts.add(id);
        expect(this.entitled).toContain(`${uai} ${id}`);
      }
    }
  }
}

const SEEDS = Array.from({ length: Number(process.env.RANDOM_YEARS ?? 3) }, (_, rank) => rank + 1);

test.each(SEEDS)(
  'random years lose no result before its time, and give no school or child what is not theirs (seed %i)',
  async (seed) => {
    const world = new World();
    await site.sql('DELETE FROM resultat');
    for (const uai of [newUai(), newUai()])
      world.schools.push({ uai, era: 0, slots: new Set(), teacher: await entTeacher(site, `t${uai}`, [uai]) });
    for (const [rank, { kind, ...values }] of (
      fc.sample(STEP, { seed, numRuns: 4 * STEPS, unbiased: true }) as any[]
    ).entries()) {
      if (rank >= STEPS && world.happened.size === MUST_HAPPEN.length) break;
      try {
        await world[kind]({ ...values, school: world.schools[values.school] });
        await world.check();
      } catch (error) {
        error.message = `step ${rank}, ${kind} ${JSON.stringify(values)}: ${error.message}`;
        throw error;
      }
    }
    expect(world.happened).toEqual(new Set(MUST_HAPPEN));
    expect(world.childOf.size).toBeGreaterThan(0);
  },
);
