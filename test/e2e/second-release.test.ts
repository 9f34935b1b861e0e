import { pupil } from '../support/ent';
import { pupilsOf, resultsOf } from '../support/imports';
import { knownOf, labomepRows, storedSite } from '../support/releases';
import { OTHER_SCHOOL, SCHOOL } from '../support/site';
import { passwordSignIn } from '../support/teachers';
import { enrolledAt, enter } from '../support/years';

const known = knownOf('1.1.0');
const { ids } = known;
const [CLASSIC_SCHOOL, THIRD_SCHOOL, UNSEEN_SCHOOL] = ['9900001W', '9900002X', '9900003Y'];
// Marius and Victor are listed on stand-in accounts, which are as good as new: nobody has ever been in them.
const OWNED = Object.values(ids).filter((id) => id !== ids.Marius && id !== ids.Victor);

async function upgraded(prepare?) {
  const site = await storedSite('1.1.0');
  await prepare?.(site);
  await site.cli('migrate');
  return site;
}

async function served(prepare?) {
  const site = await upgraded(prepare);
  for (const id of ['ent', 'other'])
    await site.cli('origin', 'set', id, '--cas-url', `${site.ent.url}/${id}`, '--ca-file', site.ent.certFile);
  await site.serve();
  return site;
}

const schoolYear = () => new Date().getUTCFullYear() - (new Date().getUTCMonth() < 7 ? 1 : 0);

/** Dates every stored sign-in and result: just inside this school year, or just before it. */
async function dateUse(site, isThisYear, accounts = Object.values(ids), { signIns = true, results = true } = {}) {
  const instant = Date.UTC(schoolYear(), 7, 1) - (isThisYear ? 0 : 1000);
  const theirs = `eleve_id IN ('${accounts.join("', '")}')`;
  for (const table of signIns ? ['inscription', 'inscription_inactive'] : [])
    await site.sql(`UPDATE ${table} SET derniere_connexion_le = ? WHERE derniere_connexion_le > 0 AND ${theirs}`, [
      instant,
    ]);
  const date = new Date(instant).toISOString().slice(0, 19).replace('T', ' ');
  if (results) await site.sql(`UPDATE resultat SET obtenu_le = ? WHERE ${theirs}`, [date]);
}

test('Labomep reads the same rows before and after', async () => {
  const site = await storedSite('1.1.0');
  expect(await labomepRows(site.sql, known)).toEqual(known.labomep);
  await site.cli('migrate');
  expect(await labomepRows(site.sql, known)).toEqual(known.labomep);
});

/** An export shows rows as they are stored, and logins are now stored otherwise, and `anotherChild` not at all. */
function asStoredNow({ pupil: [account] = [], enrolments = [], inactiveEnrolments = [], ...rest }: any) {
  if (!account) return rest;
  const withLogin = ({ origin, login, key, ...row }) => ({
    ...row,
    origin: origin ?? account.origin,
    login: login ?? account.login,
    key: key === '#' ? null : (key ?? account.key),
    ...('anotherChild' in row && { anotherChild: expect.any(Boolean) }),
  });
  return {
    ...rest,
    pupil: [account.lastHolder ? { ...account, key: `#${account.id}` } : account],
    ...(enrolments.length && { enrolments: enrolments.map(withLogin) }),
    ...(inactiveEnrolments.length && { inactiveEnrolments: inactiveEnrolments.map(withLogin) }),
  };
}

test('commands still print all that they printed', async () => {
  const site = await upgraded();
  const [outputs, expected] = [{}, {}];
  for (const [command, printed] of Object.entries(known.outputs)) {
    outputs[command] = await site.cli(...command.split(' '));
    expected[command] = command.startsWith('person export') ? asStoredNow(printed) : printed;
  }
  expect(outputs).toMatchObject(expected);
});

test('a pupil who was in both tables for one school stays enrolled', async () => {
  const site = await upgraded(({ sql }) =>
    sql('UPDATE inscription_inactive SET uai = ? WHERE eleve_id = ?', [SCHOOL, ids.Inès]),
  );
  expect(await enrolledAt(site, SCHOOL)).toContain(ids.Inès);
});

describe.each([
  ['this school year', true],
  ['before it', false],
])('with accounts last used %s', (_when, isThisYear) => {
  test('each kind of pupil gets where they got in 1.1.0', async () => {
    const site = await served((stored) => dateUse(stored, isThisYear));
    const outcomes = [];
    // In order: some follow from the one before.
    for (const { who, login, attributes, origin, answer } of known.signIns) {
      const browser = site.visitor();
      const first = await browser.signIn(pupil(login, attributes), origin);
      const { ticket, name } = answer ? await browser.submit(first, '/which-school', { answer }) : first;
      const outcome = ticket ? await site.redeem(ticket) : name;
      if (outcome.user && !OWNED.includes(outcome.user)) outcome.user = 'new';
      outcomes.push({ who, outcome });
    }
    expect(outcomes).toMatchObject(known.signIns.map(({ who, outcome }) => ({ who, outcome })));
  });
});

test.each([
  ['the ENT names that school, and sends no name', { structures: OTHER_SCHOOL }],
  ['the child says that it is his school', {}],
])("a school's word that a login is another child's still holds when %s", async (_when, attributes) => {
  const site = await served();
  const browser = site.visitor();
  const page = await browser.signIn(pupil('theo.garnier', attributes));
  const { ticket } =
    page.name === 'which-school' ? await browser.submit(page, '/which-school', { answer: 'yes' }) : page;
  const { user, ...told } = await site.redeem(ticket);
  expect([OWNED.includes(user), told]).toMatchObject([false, { prenom: 'Marius', uai: [OTHER_SCHOOL] }]);
});

describe('once served', () => {
  let site, claire;
  beforeAll(async () => {
    site = await served();
    claire = site.visitor();
    claire.cookies = new Map(Object.entries(known.teacherCookies));
  });

  test('classic and manual pupils get in with their passwords', async () => {
    const pupils = known.outputs[`pupil list --school ${CLASSIC_SCHOOL} --passwords`];
    expect(pupils).toHaveLength(3);
    for (const { id, login, password } of pupils)
      expect((await site.redeem((await passwordSignIn(site, login, password)).ticket)).user).toBe(id);
  });

  test('an open session still shows who waits, and the past imports and departures', async () => {
    expect((await claire.open(`/schools/${SCHOOL}`)).text).toMatch(/1 élève attend à l’entrée.*Morvan Noah/);
    const history = await claire.open(`/schools/${SCHOOL}/history`);
    for (const line of [
      /Import ENT, par Claire Martin 15 créés/,
      /Import classique, par Sésamath 2 créés/,
      /Réinitialisation, par Sésamath 2 élèves, avec 1 résultat/,
      /Départ, par Claire Martin Kerjean Malo/,
      /Départ, par Sésamath Blanc Léa/,
      /Rétablissement, par Sésamath Roux Jade/,
      /Changement d’identifiant ENT, par Claire Martin N’Diaye Paul/,
    ])
      expect(history.text).toMatch(line);
    const archive = await claire.open(/[^"]*deleted\.csv[^"]*/.exec(history.html)[0].replace('&#x3D;', '='));
    expect(archive.html).toMatch(/Floch;Yann;3e A;.*;Équations;8/);
    expect((await claire.open(`/schools/${THIRD_SCHOOL}/history`)).text).toMatch(
      /Retrait des comptes inutilisés.*Suppression définitive/,
    );
  });

  test('leavers come back as they were, with their results', async () => {
    await site.cli('pupil', 'restore', '--school', SCHOOL, ids.Léa, ids.Ève, ids.Yann);
    await site.cli('pupil', 'restore', '--school', OTHER_SCHOOL, ids.Rose, ids.Sacha);
    await site.cli('pupil', 'restore', '--school', UNSEEN_SCHOOL, '--all');
    expect(await enrolledAt(site, SCHOOL)).toEqual(expect.arrayContaining([ids.Léa, ids.Ève, ids.Yann]));
    expect([await resultsOf(site, ids.Léa), await resultsOf(site, ids.Ève)]).toEqual([1, 1]);
    expect((await enter(site, 'lea.blanc')).user).toBe(ids.Léa);
    expect((await enter(site, 'igor.meyer')).user).toBe(ids.Igor);
    expect((await enter(site, 'eve.moyen')).user).toBe(ids.Hugo);

    const listed = (await pupilsOf(site, OTHER_SCHOOL)).filter(({ id }) => [ids.Rose, ids.Sacha].includes(id));
    expect(listed).toMatchObject([{ confirmed: false }, { confirmed: false }]);
    expect(await enter(site, 'rose.vidal')).toBe('which-school');
    expect(await enter(site, 'sacha.noel')).toMatchObject({ user: ids.Sacha, uai: [SCHOOL] });
  });
});

describe('the first name that the ENT sends after the upgrade', () => {
  let site;
  const enterAs = (login, prenom) => enter(site, login, { structures: SCHOOL, nom: 'Autre', prenom });
  beforeAll(async () => {
    site = await served(async (stored) => {
      await dateUse(stored, false);
      await dateUse(stored, true, [ids.Zoé], { results: false });
      await dateUse(stored, true, [ids.Kim], { signIns: false });
      await stored.sql('UPDATE inscription SET derniere_connexion_le = ? WHERE eleve_id = ? AND uai = ?', [
        Date.now(),
        ids.Ana,
        OTHER_SCHOOL,
      ]);
    });
  });

  test.each([
    ['a sign-in', 'zoé.legoff', 'Zoé'],
    ['a result', 'kim.tran', 'Kim'],
    ['a sign-in at another school', 'ana.petit', 'Ana'],
  ])('is believed, once, for an account with %s this school year', async (_use, login, firstName) => {
    expect((await enterAs(login, 'Marguerite')).user).toBe(ids[firstName]);
    expect(await enterAs(login, 'Gustave')).toBe('waiting');
    expect((await enterAs(login, 'Marguerite')).user).toBe(ids[firstName]);
  });

  test.each([
    ['last used the year before', 'b.grand2'],
    ['never used', 'louis.marin'],
  ])('is doubted for an account %s', async (_use, login) => {
    expect(await enterAs(login, 'Marguerite')).toBe('waiting');
  });
});
