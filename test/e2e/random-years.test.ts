import fc from 'fast-check';
import { pupil } from '../support/ent';
import { pupilsOf, recordResult } from '../support/imports';
import { Site } from '../support/site';
import { entTeacher, newUai } from '../support/teachers';
import { enrolledAt, importWith, letDaysPass } from '../support/years';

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
const step = (kind, weight, more = {}) => ({
  weight,
  arbitrary: fc.record({ kind: fc.constant(kind), school: fc.nat(1), slot, ...more }),
});
const STEP = fc.oneof(
  step('import', 6, { slots: fc.uniqueArray(slot, { minLength: 1 }), whole: fc.boolean() }),
  step('signIn', 10, { named: fc.boolean() }),
  step('remove', 2),
  step('restore', 2),
  step('newEnt', 1),
  step('giveLoginAgain', 1),
  step('purge', 1),
);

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
  results = new Map();
  accounts = new Set();
  /** As `UAI id`: the account was opened by that school, or confirmed there. */
  entitled = new Set();

  rowOf(school, rank) {
    return [`${this.schools[0].uai}.${rank}.${school.era}`, ...this.children[rank].split(' '), '5e A'];
  }

  async import({ school, slots, whole, replace = false }) {
    const rows = slots.map((rank) => this.rowOf(school, rank));
    const options = [
      '--origin',
      school.era % 2 ? 'other' : 'ent',
      ...(whole ? ['--whole-school'] : []),
      ...(replace ? ['--replace-logins'] : []),
    ];
    const { warnings, errors } = await importWith(site, school.uai, rows, ...options, '--dry-run');
    const answers = [...warnings.filter(({ code }) => code === 'OTHER_NAME'), ...errors].flatMap(({ line }) => [
      '--namesake',
      `${line}=new`,
    ]);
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
  }

  newEnt({ school }) {
    school.era++;
    const slots = [...school.slots];
    school.slots.clear();
    return slots.length && this.import({ school, slots, whole: false, replace: true });
  }

  giveLoginAgain({ school, slot: rank }) {
    this.children[rank] = NAMES[2 * rank + 1];
    for (const { slots } of this.schools) slots.delete(rank);
    return this.import({ school, slots: [rank], whole: false });
  }

  /** By a child whom the school lists, and who answers truthfully. */
  async signIn({ school, slot: rank, named }) {
    if (!school.slots.has(rank)) return;
    const [[login, nom, prenom], child, browser] = [this.rowOf(school, rank), this.children[rank], site.visitor()];
    let page = await browser.signIn(
      pupil(login, { nom, prenom, structures: named ? school.uai : [] }),
      school.era % 2 ? 'other' : 'ent',
    );
    const vouched = named ? [school.uai] : [];
    while (page.name === 'which-school') {
      const [asked] = page.form('/which-school').fields.uai;
      const isTrue =
        this.schools.some(({ uai, slots }) => uai === asked && slots.has(rank)) && page.text.includes(prenom);
      if (isTrue) vouched.push(asked);
      page = await browser.submit(page, '/which-school', { answer: isTrue ? 'yes' : 'no' });
    }
    if (!named && !page.ticket) return expect(page.name).toBe('waiting');
    const { user, uai: told } = await site.redeem(page.ticket);
    for (const uai of vouched) this.entitled.add(`${uai} ${user}`);
    expect(told.filter((uai) => !this.entitled.has(`${uai} ${user}`))).toEqual([]);
    expect(this.childOf.get(user) ?? child).toBe(child);
    this.childOf.set(user, child);
    await recordResult(site, user);
    this.results.set(user, (this.results.get(user) ?? 0) + 1);
  }

  async remove({ school, slot: rank }) {
    const found = (await pupilsOf(site, school.uai)).find(({ login }) => login === this.rowOf(school, rank)[0]);
    if (!found) return;
    await school.teacher.submit(
      await school.teacher.open(`/schools/${school.uai}/pupils/${found.id}/remove`),
      '/remove',
    );
    school.slots.delete(rank);
  }

  async restore({ school }) {
    const before = await pupilsOf(site, school.uai, '--left');
    const { notRestored } = await site.cli('pupil', 'restore', '--school', school.uai, '--all');
    const expected = before.map(({ id }) => id).filter((id) => !notRestored.includes(id));
    expect((await pupilsOf(site, school.uai)).map(({ id }) => id)).toEqual(expect.arrayContaining(expected));
  }

  /** The only step that may cost results: those of this school's leavers whom no school has confirmed besides. */
  async purge({ school }) {
    const other = this.schools.find((candidate) => candidate !== school);
    const held = [...(await pupilsOf(site, other.uai)), ...(await pupilsOf(site, other.uai, '--left'))];
    const leavers = await pupilsOf(site, school.uai, '--left');
    await letDaysPass(site, school.uai, 91);
    const stored = await this.storedResults();
    for (const { id } of leavers) {
      const elsewhere = held.find((candidate) => candidate.id === id);
      if (!elsewhere) expect(stored.has(id)).toBe(false);
      if (!elsewhere?.confirmed && !stored.has(id)) this.results.delete(id);
    }
  }

  async storedResults() {
    const rows = await site.sql('SELECT eleve_id AS id, COUNT(*) AS results FROM resultat GROUP BY eleve_id');
    return new Map<string, number>(
      rows.filter(({ id }) => this.childOf.has(id)).map(({ id, results }) => [id, results]),
    );
  }

  async check() {
    expect(await this.storedResults()).toEqual(this.results);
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
    for (const uai of [newUai(), newUai()])
      world.schools.push({ uai, era: 0, slots: new Set(), teacher: await entTeacher(site, `t${uai}`, [uai]) });
    for (const [rank, { kind, ...values }] of (
      fc.sample(STEP, { seed, numRuns: 80, unbiased: true }) as any[]
    ).entries()) {
      try {
        await world[kind]({ ...values, school: world.schools[values.school] });
        await world.check();
      } catch (error) {
        error.message = `step ${rank}, ${kind} ${JSON.stringify(values)}: ${error.message}`;
        throw error;
      }
    }
    expect(world.childOf.size).toBeGreaterThan(0);
  },
);
