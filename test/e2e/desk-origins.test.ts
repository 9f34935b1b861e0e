import { readFileSync } from 'node:fs';
import { click, linksTo, operatorAt, referenceOn, search } from '../support/desk';
import { FAILURE, person, pupil, teacher } from '../support/ent';
import { pupilsOf } from '../support/imports';
import { SCHOOL, Site } from '../support/site';
import { eventually, freePort } from '../support/system';
import { request } from '../support/visitor';

const DAY = 86_400_000;
const TOKEN = 'a token for the scraper';
const MAINTENANCE = { status: 503, body: '<html>Maintenance</html>' };
let site, desk;

beforeEach(async () => {
  site = await Site.start({ env: { METRICS_TOKEN: TOKEN } });
  await site.importPupils([['zoe', 'Le Goff', 'Zoé', '6e A']]);
  desk = await operatorAt(site, 'desk1');
});

/** What is noted in memory reaches the database within a second. */
const shown = (reference) => eventually(() => site.cli('sign-in', 'show', reference));
const untilPageSays = (path, text) =>
  eventually(async () => {
    const page = await desk.open(path);
    expect(page.text).toMatch(text);
    return page;
  });

describe('a reference', () => {
  test('gives the time, the ENT, the cause and the advice, however it is copied', async () => {
    const before = Date.now();
    const reference = referenceOn(await site.visitor().signIn(MAINTENANCE));
    const found = await shown(reference);
    expect(found).toMatchObject({ origin: 'ent', code: 'ENT_NOT_CAS', advice: expect.stringContaining('maintenance') });
    expect([Date.parse(found.at) >= before, found.detail]).toEqual([true, expect.stringContaining('503')]);

    const copies = [reference.toUpperCase().replaceAll('0', 'O'), `ENT_NOT_CAS, référence\u00a0${reference}.`];
    for (const copy of copies) {
      expect(await site.cli('sign-in', 'show', copy)).toEqual(found);
      expect((await search(desk, copy)).text).toMatch(/autre chose qu’une réponse CAS.*côté de l’ENT.*Mon ENT.*503/);
    }
  });

  test('is kept for every kind of error page, and names nobody', async () => {
    const blocked = Object.assign(site.visitor(), { keepsCookies: false });
    const { link } = await site.cli('origin', 'test', 'ent');
    const pages = [
      await site.visitor().signIn(person('anne.legoff', { profile: 'National_2', nom: 'Le Goff' })),
      await blocked.signIn(pupil('zoe')),
      await site.visitor().open(link, { reply: { body: FAILURE } }),
      await site.visitor().open('/sso/login.php?origin=nowhere&application=labomep'),
      await site.visitor().open(`/schools/${SCHOOL}?search=goff`),
      await site.visitor().open('/goff'),
    ];
    for (const page of pages) {
      expect((await shown(referenceOn(page))).code).toBe(page.code);
      expect((await search(desk, referenceOn(page))).name).toBe('desk-incident');
    }
    expect(new Set(pages.map(({ code }) => code)).size).toBe(pages.length);
    expect(JSON.stringify(await site.sql('SELECT * FROM incident'))).not.toMatch(/goff|zoe|ST-/i);
  });

  test('of a sign-in that worked leads to the person, and counts as a look', async () => {
    await site.visitor().signIn(pupil('zoe'));
    const [[{ reference }], [{ id }]] = [await site.sql('SELECT reference FROM visite'), await pupilsOf(site)];
    expect(await shown(reference)).toMatchObject({ code: null, outcome: 'pupil', account: id });
    const page = await search(desk, reference);
    const { audit } = await site.cli('person', 'export', id);
    expect(audit).toContainEqual(expect.objectContaining({ details: { page: 'sign-in' } }));
    expect((await click(desk, page, 'Voir cette personne')).text).toContain('Zoé Le Goff');
  });

  test('that is unknown is said to be, unless it is a login', async () => {
    expect((await site.json('sign-in', 'show', '6921bdca2e30')).errors).toMatchObject([{ code: 'NOT_FOUND' }]);
    expect((await site.json('sign-in', 'show', '6921')).errors).toMatchObject([{ code: 'USAGE' }]);
    expect((await search(desk, '6921bdca2e30')).name).toBe('desk-unknown-reference');
    await site.importPupils([['6921bdca2e30', 'Roy', 'Léa', '6e A']]);
    expect((await search(desk, '6921bdca2e30')).text).toContain('Léa Roy');
  });

  test('is saved by an instance that stops at once, and a flood of one error hides no other', async () => {
    const { url, stop } = await site.serve({ port: await freePort() });
    for (let round = 0; round < 31; round++) await Promise.all(Array.from({ length: 100 }, () => request(`${url}/x`)));
    const reference = referenceOn(await request(`${url}/teacher`));
    await stop();
    expect(await site.cli('sign-in', 'show', reference)).toMatchObject({ code: 'SIGNED_OUT' });
    // The flood may have run into the next hour, which has its own limit.
    const counts = await site.sql(
      "SELECT COUNT(*) AS kept FROM incident WHERE code = 'PAGE_NOT_FOUND' GROUP BY fait_le - fait_le % 3600000",
    );
    expect(Math.max(...counts.map(({ kept }) => Number(kept)))).toBeLessThanOrEqual(3000);
  });
});

describe("an origin's health", () => {
  test("adds up every instance's outcomes and delays, and says whose fault the failures are", async () => {
    const { url } = await site.serve({ port: await freePort() });
    for (const reply of [{ ...pupil('zoe'), delay: 600 }, MAINTENANCE, MAINTENANCE]) await site.visitor().signIn(reply);
    const visitor = site.visitor();
    const service = new URL((await visitor.send(site.link())).headers.location).searchParams.get('service');
    await visitor.send(site.ent.issue(service, MAINTENANCE).url.replace(site.url, url));
    for (let count = 0; count < 4; count++)
      await site.visitor().signIn(person('mum', { profile: 'National_2' }), 'other');

    const page = await untilPageSays('/support/origins/ent', /3 connexions sur 4 ont échoué.*côté de l’ENT/);
    expect(page.text).toMatch(/réponse CAS 3 3 3 Entrée comme élève 1 1 1/);
    expect(Number(/Délai moyen de l’ENT ([\d ]+) ms/.exec(page.text)[1].replace(' ', ''))).toBeGreaterThanOrEqual(150);
    await untilPageSays('/support/origins', /Mon ENT en panne 3 sur 4.*other 0 sur 4/);
    expect(linksTo(await desk.open('/support'), 'Mon ENT')).toEqual(['/support/origins/ent']);

    await site.sql('UPDATE ent_activite SET debut = debut - ?', [2 * DAY]);
    await untilPageSays('/support/origins/ent', /Personne n’est revenu.*réponse CAS 0 0 3/);
  });

  test('counts the sign-ins that fail on our side too', async () => {
    await site.sql('ALTER TABLE visite RENAME TO elsewhere');
    for (let count = 0; count < 3; count++)
      expect((await site.visitor().signIn(pupil('zoe'))).code).toBe('INTERNAL_ERROR');
    await untilPageSays('/support/origins/ent', /3 connexions sur 3 ont échoué.*La cause est chez nous/);
  });

  test("its certificate's expiry comes from sign-ins and from checks, and is a metric while it is enabled", async () => {
    const expiries = async () => {
      const { html } = await request(`${site.url}/metrics`, { headers: { authorization: `Bearer ${TOKEN}` } });
      const lines = [...html.matchAll(/^labomep_ent_certificate_expiry_timestamp_seconds\{origin="(\w+)"\} (\d+)/gm)];
      return Object.fromEntries(lines.map(([, id, seconds]) => [id, Math.round((seconds * 1000 - Date.now()) / DAY)]));
    };
    expect(await expiries()).toEqual({});
    await site.visitor().signIn(pupil('zoe'));
    await eventually(async () => (await expiries()).ent);
    await site.cli('origin', 'check', 'other');
    expect(await expiries()).toEqual({ ent: 90, other: 90 });
    await site.cli('origin', 'disable', 'other');
    expect(await expiries()).toEqual({ ent: 90 });

    await site.sql('UPDATE ent_certificat SET valide_jusqu_au = ?', [Date.now() + 3 * DAY]);
    const warned = await untilPageSays('/support/origins/ent', /Son certificat expire le/);
    const checked = await desk.submit(warned, '/check');
    expect(checked.text).toContain('Son serveur répondait correctement');
    expect(checked.text).not.toContain('Son certificat expire');
  });

  test('an expiry that could not be saved is saved at a later sign-in', async () => {
    await site.sql('ALTER TABLE ent_certificat RENAME TO elsewhere');
    await site.visitor().signIn(pupil('zoe'));
    await eventually(() => site.server.logs().some(({ job }) => job === 'save-certificate'));
    await site.sql('ALTER TABLE elsewhere RENAME TO ent_certificat');
    await site.visitor().signIn(pupil('zoe'));
    expect((await untilPageSays('/support/origins/ent', /Valable jusqu’au/)).status).toBe(200);
  });

  test('`origin check --all` checks each enabled origin, and fails if one does', async () => {
    expect(await site.cli('origin', 'check', '--all')).toMatchObject([
      { id: 'ent', ok: true },
      { id: 'other', ok: true },
    ]);
    await site.cli('origin', 'add', 'down', '--cas-url', `https://127.0.0.1:${await freePort()}/cas`);
    const { status, stdout } = await site.run('origin', 'check', '--all');
    expect([status, stdout]).toEqual([
      1,
      expect.stringMatching(/down +FAILED.*\nent +ok +\d{4}-.*down: Nothing listens/s),
    ]);
    expect((await desk.submit(await desk.open('/support/origins/down'), '/check')).text).toContain('répond : non');

    await site.cli('origin', 'disable', 'down');
    expect((await site.run('origin', 'check', '--all')).status).toBe(0);
    for (const args of [[], ['ent', '--all']])
      expect((await site.json('origin', 'check', ...args)).errors).toMatchObject([{ code: 'USAGE' }]);
  });
});

describe('connecting an ENT', () => {
  const isOffered = async (name) => (await site.visitor().open('/cas/login')).text.includes(name);

  test('an admin adds it closed, has it tested, and opens it in two steps', async () => {
    const admin = await operatorAt(site, 'admin1', 'admin');
    const form = await admin.open('/support/origins/-new');
    const ca = readFileSync(site.ent.certFile, 'utf8');
    const fields = { name: 'ENT du Ponant', id: 'ponant', schools: '035', url: `${site.ent.url}/ponant`, ca };
    const refused = await admin.submit(form, '/-new', {
      ...fields,
      schools: '',
      url: 'http://example.org',
      ca: 'x',
    });
    expect([refused.status, refused.html.match(/aria-invalid/g).length]).toEqual([422, 3]);
    expect((await admin.submit(form, '/-new', { ...fields, id: 'ENT' })).text).toContain('a déjà ce code');

    const added = await admin.submit(form, '/-new', fields);
    expect(await site.cli('origin', 'show', 'ponant')).toMatchObject({ enabled: false, schools: ['035'] });
    const letter = await click(admin, added, 'lettre');
    const { link: signInLink, servicePattern } = await site.cli('origin', 'show', 'ponant');
    for (const text of [signInLink, servicePattern, 'pendant 7 jours']) expect(letter.text).toContain(text);
    const [testLink] = /http\S+page=test\S+/.exec(letter.text);
    const reply = teacher('prof1', { structures: SCHOOL, nom: 'Kerbrat' });
    const report = await eventually(async () => {
      const page = await site.visitor().open(testLink, { reply });
      return page.name === 'origin-test' && page;
    });
    expect(report.text).toContain('peut lire cette page jusqu’au');
    const result = await click(desk, await desk.open('/support/origins/ponant'), 'Essai d’un professeur');
    expect(result.text).toMatch(/prof1.*Kerbrat/);

    const hidden = await admin.submit(added, '/opening', { opening: 'hidden' });
    await eventually(async () => (await site.visitor().signIn(reply, 'ponant')).name === 'onboarding');
    expect(await isOffered('Ponant')).toBe(false);
    await admin.submit(hidden, '/opening', { opening: 'listed' });
    await eventually(() => isOffered('Ponant'));
    const changes = await site.cli('audit', 'list', '--person', 'operator:admin1');
    expect(changes.filter(({ action }) => action.startsWith('origin.'))).toHaveLength(3);
  });

  test('an admin removes one that is closed and unused, and its past goes with it', async () => {
    const admin = await operatorAt(site, 'admin1', 'admin');
    const remove = async (id) => {
      const closed = await admin.submit(await admin.open(`/support/origins/${id}`), '/opening', { opening: 'closed' });
      return admin.submit(closed, '/remove');
    };
    await site.visitor().signIn(MAINTENANCE, 'other');
    await untilPageSays('/support/origins/other', /Connexions.*Dernières pages d’erreur/);
    expect([(await remove('ent')).status, (await remove('other')).text]).toEqual([
      409,
      expect.stringContaining('est supprimé'),
    ]);
    await site.addOrigin('other');
    expect((await desk.open('/support/origins/other')).text).not.toContain('réponse CAS');
  });

  test("an OpenID origin's secret is sealed, and never shown again", async () => {
    const admin = await operatorAt(site, 'admin1', 'admin');
    const form = await admin.open('/support/origins/-new');
    const fields = { name: 'N', id: 'n', schools: '035', protocol: 'oidc', url: site.ent.url, clientSecret: 's3cret!' };
    const refused = await admin.submit(form, '/-new', fields);
    const letter = await click(admin, await admin.submit(form, '/-new', { ...fields, clientId: 'lab' }), 'lettre');
    expect([refused.status, letter.text]).toEqual([422, expect.stringContaining(`${site.url}/sso/callback/n`)]);
    expect(refused.html + letter.html + JSON.stringify(await site.sql('SELECT * FROM serveur_cas'))).not.toContain(
      's3cret',
    );
    expect((await site.run('origin', 'test', 'n', '--letter')).stdout).toMatch(/^Bonjour.*redirect URI.*page=test/s);
  });

  test("a test's result is the tester's data: exported with the looks at it, erased, and gone after a week", async () => {
    const { link } = await site.cli('origin', 'test', 'ent');
    for (const login of ['zoe', 'stranger'])
      await site.visitor().open(link, { reply: pupil(login, { surnom: login }) });
    expect(await site.cli('origin', 'results', 'ent')).toMatchObject([{ login: 'stranger' }, { login: 'zoe' }]);
    expect((await site.run('origin', 'results', 'ent')).stdout).toMatch(/surnom +stranger.*2 tests/s);

    await click(desk, await desk.open('/support/origins/ent'), 'Essai d’un élève');
    expect(await site.cli('person', 'export', 'stranger', '--origin', 'ent')).toMatchObject({
      originTests: [{ report: { login: 'stranger' } }],
      audit: [{ actor: 'operator:desk1', details: { page: 'origin-test' } }],
    });
    await site.cli('person', 'erase', (await pupilsOf(site))[0].id, '--confirm');
    const [{ at, expiresAt }, ...others] = await site.cli('origin', 'results', 'ent');
    expect([Date.parse(expiresAt) - Date.parse(at), others]).toEqual([7 * DAY, []]);
    await site.sql('UPDATE ent_test SET expire_le = 1');
    expect(await site.cli('origin', 'results', 'ent')).toEqual([]);
  });

  test('a reply too long to keep is shown whole, and kept in part', async () => {
    const attributes = Object.fromEntries(Array.from({ length: 400 }, (_, rank) => [`a${rank}`, '😀'.repeat(300)]));
    const { link } = await site.cli('origin', 'test', 'ent');
    expect((await site.visitor().open(link, { reply: pupil('zoe', attributes) })).text).toContain('a399');
    const kept = await click(desk, await desk.open('/support/origins/ent'), 'Essai');
    expect(kept.text).toMatch(/seul le début.*a1 /);
  });
});
