import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pupil } from '../support/ent';
import { confirm, importClassic, pupilsOf, recordResult, upload } from '../support/imports';
import { entCsv, OTHER_SCHOOL, SCHOOL, Site } from '../support/site';
import { eventually } from '../support/system';
import {
  addressOf,
  entTeacher,
  followLink,
  identityOf,
  newUai,
  passwordSignIn,
  signUp,
  validate,
} from '../support/teachers';

const EXPIRING = [
  'session',
  'demande_compte',
  'jeton',
  'courriel',
  'limite',
  'eleve_attente',
  'archive',
  'historique',
  'historique_eleve',
  'journal',
];
const LASTING = ['eleve', 'scolarite', 'resultat', 'professeur', 'professeur_ent', 'affectation'];
let site;
beforeAll(async () => {
  site = await Site.start();
});

const everything = async () =>
  JSON.stringify(await Promise.all([...EXPIRING, ...LASTING].map((table) => site.sql(`SELECT * FROM ${table}`))));

test('a pupil is exported and erased from every school, and nobody else is', async () => {
  const rows = [
    ['gwen', 'Kerbrat', 'Gwenaëlle', '6e A'],
    ['ana', 'Petit', 'Ana', '6e A'],
  ];
  for (const uai of [SCHOOL, OTHER_SCHOOL]) await site.importPupils(rows, { uai });
  const [{ id }] = await pupilsOf(site);
  await recordResult(site, id);
  await site.visitor().signIn(pupil('gwen', { structures: [SCHOOL, OTHER_SCHOOL] }));

  const data = await site.cli('person', 'export', 'GWEN', '--origin', 'ent');
  expect(data).toMatchObject({
    pupil: [{ id, login: 'gwen' }],
    enrolments: [{ lastName: 'Kerbrat', className: '6e A' }, { lastName: 'Kerbrat' }],
    results: [{ resource: 'Fractions', obtainedAt: '2026-10-05T08:30:00.000Z' }],
    sessions: [{ subject: id }],
  });
  expect(JSON.stringify(data)).not.toMatch(/Petit|Digest/);

  expect((await site.run('person', 'erase', id)).stderr).toMatch(/would erase .*results \(1\)/);
  expect(await everything()).toContain('Kerbrat');
  await site.cli('person', 'erase', id, '--confirm');
  expect(await everything()).not.toMatch(/Kerbrat|gwen|Fractions/);
  const sqliteFiles = readdirSync(site.folder).filter((name) => name.startsWith('connector.sqlite'));
  expect(sqliteFiles.filter((name) => readFileSync(join(site.folder, name)).includes('Kerbrat'))).toEqual([]);
  expect(await pupilsOf(site)).toMatchObject([{ login: 'ana' }]);
  expect((await site.run('person', 'export', 'gwen', '--origin', 'ent')).stderr).toMatch(/^NOT_FOUND/);
});

test('a teacher is exported without the password, and erased with links and mail', async () => {
  await entTeacher(site, 'tanguy');
  const data = await site.cli('person', 'export', addressOf('tanguy'));
  expect(data).toMatchObject({
    teacher: [{ login: 'tanguy' }],
    entLinks: [{ origin: 'ent' }],
    schools: [{ uai: SCHOOL }],
    mails: [{}],
  });
  expect(JSON.stringify(data)).not.toContain('argon2');
  await site.cli('person', 'erase', 'tanguy', '--confirm');
  expect(await everything()).not.toContain('tanguy');
  expect(await identityOf(site, 'tanguy')).toBe('onboarding');
});

test('people without an account are erased too: waiting, signing up, or archived', async () => {
  const uai = newUai();
  await site.cli('school', 'add', uai, '--name', 'Collège');
  const [{ login }] = await importClassic(site, uai, [['Floch', 'Yann', '3e A']]);
  await site.cli('school', 'reset', uai, '--confirm', uai);
  await site.visitor().signIn(pupil('maiwenn', { structures: uai }));
  await signUp(site, 'erwan');
  for (const person of [[login], ['maiwenn', '--origin', 'ent'], ['erwan', '--origin', 'ent']])
    await site.cli('person', 'erase', ...person, '--confirm');
  expect(await everything()).not.toMatch(/Floch|maiwenn|erwan/);
});

test('the audit trail tells links, approvals, imports, resets and removals, by id alone', async () => {
  const uai = newUai();
  const teacher = await entTeacher(site, 'audited', [uai]);
  await signUp(site, 'applicant', { uai });
  await validate(site, 'applicant');
  await site.smtp.next(addressOf('audited'));
  await followLink(site, (await site.smtp.next(addressOf('audited'))).link);
  await importClassic(site, uai, [['Floch', 'Yann', '3e A']]);
  await confirm(teacher, await upload(teacher, entCsv([['yann', 'Floch', 'Yann', '3e A']], uai), uai), {
    confirmUai: uai,
  });
  await teacher.submit(
    await teacher.open(`/schools/${uai}/pupils/${(await pupilsOf(site, uai))[0].id}/remove`),
    '/remove',
  );

  const { user } = await identityOf(site, 'audited');
  const actions = async (...filter) =>
    (await site.cli('audit', 'list', ...filter)).map(({ action }) => action).reverse();
  expect(await actions('--person', user)).toEqual([
    'teacher.linked',
    'school.approved',
    'school.reset',
    'pupils.imported',
    'pupil.removed',
  ]);
  expect(await actions('--school', uai, '--limit', '1')).toEqual(['pupil.removed']);
  expect(await actions('--since', '2999-01-01')).toEqual([]);
  expect((await site.run('audit', 'list')).stdout).not.toMatch(/Floch|yann|Martin|ac-rennes/);
});

test('whatever has expired is purged, with its tickets, and nothing else', async () => {
  await signUp(site, 'abandoned');
  await passwordSignIn(site, 'nobody');
  await site.visitor().signIn(pupil('left', { structures: SCHOOL }));
  await site.redeem((await site.visitor().signIn(pupil('ana', { structures: SCHOOL }))).ticket);
  await site.server.stop();
  await site.sql(
    "INSERT INTO archive (uai, eleve_id, login, nom, prenom, classe, supprime_le, expire_le) VALUES ('', '', '', '', '', '', 1, 1)",
  );
  const counts = (tables) =>
    Promise.all(tables.map(async (table) => (await site.sql(`SELECT * FROM ${table}`)).length));
  const lasting = await counts(LASTING);
  expect(await counts([...EXPIRING, 'ticket'])).not.toContain(0);
  for (const table of EXPIRING) await site.sql(`UPDATE ${table} SET expire_le = 1`);
  await site.cli('origin', 'disable', 'other');

  await site.serve();
  await eventually(async () => String(await counts([...EXPIRING, 'ticket'])) === '0,0,0,0,0,0,0,0,0,1,0');
  expect(await site.cli('audit', 'list')).toMatchObject([{ action: 'origin.changed' }]);
  expect(await counts(LASTING)).toEqual(lasting);
});

test('the audit trail is filtered by any name of a teacher, and refuses a bad UAI', async () => {
  await entTeacher(site, 'filtered', [newUai()]);
  for (const name of ['filtered', addressOf('filtered')])
    expect(await site.cli('audit', 'list', '--person', name)).toMatchObject([{ action: 'teacher.linked' }]);
  expect((await site.json('audit', 'list', '--school', 'nonsense')).errors).toMatchObject([{ code: 'USAGE' }]);
});
