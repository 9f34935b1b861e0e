// A login can lead to another child than the one who is asked about. The desk and the commands must not follow it.
import { click, operatorAt, search } from '../support/desk';
import { pupil } from '../support/ent';
import { pupilsOf, recordResult } from '../support/imports';
import { shellWords } from '../support/shell';
import { OTHER_SCHOOL, SCHOOL, Site } from '../support/site';

const ZOE = { structures: SCHOOL, nom: 'Le Goff', prenom: 'Zoé' };
const YANN = { structures: SCHOOL, nom: 'Abgrall', prenom: 'Yann' };

const comes = (site, login, attributes) => site.visitor().signIn(pupil(login, attributes));

/** In each, Zoé has an account and a result, and Yann has none. He has her login, or the one that she had. */
const SITUATIONS = {
  'waits under her login': (site) => comes(site, 'x1', YANN),
  'is listed under her login by another school': (site) =>
    site.importPupils([['x1', 'Abgrall', 'Yann', '3e A']], { uai: OTHER_SCHOOL }),
  async 'waits under her former login'(site, id) {
    await comes(site, 'x2', ZOE);
    await site.cli('pupil', 'admit', 'x2', '--school', SCHOOL, '--origin', 'ent', '--as', id);
    await comes(site, 'x1', YANN);
  },
};

const WAYS = {
  async 'at the desk'(site) {
    const admin = await operatorAt(site, 'admin1', 'admin');
    const page = await click(admin, await search(admin, 'yann abgrall'), 'Yann Abgrall');
    expect(page.text).not.toContain('Zoé');
    const { html: exported } = await click(admin, page, 'Télécharger');
    const preview = await click(admin, page, 'Effacer');
    expect(preview.text).toMatch(/Personne sans compte Yann Abgrall.*0 résultat/);
    await admin.submit(preview, '/erase', { name: 'Yann Abgrall' });
    return exported;
  },

  async 'by the command that is advised'(site) {
    const [{ message }] = (await site.json('person', 'erase', 'Yann Abgrall', '--confirm')).errors;
    const args = shellWords(/give (.*) for Yann Abgrall/.exec(message)[1]);
    const exported = JSON.stringify(await site.cli('person', 'export', ...args));
    expect((await site.run('person', 'erase', ...args, '--confirm')).stdout).toContain('about Yann Abgrall');
    return exported;
  },
};

const CASES = Object.keys(SITUATIONS).flatMap((situation) => Object.keys(WAYS).map((way) => [situation, way]));

test.each(CASES)('Yann %s: he is exported and erased %s, and she is left whole', async (situation, way) => {
  const site = await Site.start();
  await comes(site, 'x1', ZOE);
  await site.importPupils([['x1', 'Le Goff', 'Zoé', '6e A']]);
  const [{ id }] = await pupilsOf(site);
  await comes(site, 'x1', ZOE);
  await recordResult(site, id);
  await SITUATIONS[situation](site, id);
  const zoesData = async () => ({ ...(await site.cli('person', 'export', id)), audit: undefined });
  const before = await zoesData();

  const exported = await WAYS[way](site);
  expect(exported).toContain('Abgrall');
  expect(exported).not.toMatch(/Goff|Fractions/);
  expect([await site.cli('find', 'abgrall'), await zoesData()]).toEqual([[], before]);
  for (const table of ['scolarite', 'eleve_attente', 'visite', 'session', 'historique_eleve'])
    expect(JSON.stringify(await site.sql(`SELECT * FROM ${table}`))).not.toContain('Abgrall');
});

test('a test goes with the child who made it, and not with their former login', async () => {
  const site = await Site.start();
  await site.importPupils([['x1', 'Le Goff', 'Zoé', '6e A']]);
  const [{ id }] = await pupilsOf(site);
  const { link } = await site.cli('origin', 'test', 'ent');
  await site.visitor().open(link, { reply: pupil('x1', ZOE) });
  await SITUATIONS['waits under her former login'](site, id);
  await site.visitor().open(link, { reply: pupil('x1', YANN) });

  expect((await site.cli('person', 'export', id)).originTests).toMatchObject([
    { report: { details: { firstName: 'Zoé' } } },
  ]);
  await site.cli('person', 'erase', id, '--confirm');
  const results = await site.cli('origin', 'results', 'ent');
  expect([results.length, JSON.stringify(results)]).toEqual([1, expect.stringContaining('Yann')]);
  expect((await site.json('person', 'export', 'x1', '--origin', 'ent', '--name', 'Zoé Le Goff')).errors).toHaveLength(
    1,
  );
});
