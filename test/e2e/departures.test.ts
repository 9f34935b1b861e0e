import { pupil } from '../support/ent';
import { confirm, importClassic, pupilsOf, recordResult, resultsOf, upload } from '../support/imports';
import { entCsv, Site } from '../support/site';
import { eventually } from '../support/system';
import { addressOf, entTeacher, newUai, passwordSignIn } from '../support/teachers';
import { DAY, enrolledAt, enter, firstNamesAt, importWith, letDaysPass } from '../support/years';

let site, uai, path, teacher, ana, ben, eve, ids;
beforeAll(async () => {
  site = await Site.start();
});
beforeEach(async () => {
  uai = newUai();
  path = `/schools/${uai}`;
  teacher = await entTeacher(site, `t${uai}`, [uai]);
  [ana, ben, eve] = [
    ['Petit', 'Ana', '6e A'],
    ['Grand', 'Ben', '6e A'],
    ['Moyen', 'Ève', '3e B'],
  ].map((row, n) => [`${uai}.${n}`, ...row]);
  await site.importPupils([ana, ben, eve], { uai });
  ids = Object.fromEntries((await pupilsOf(site, uai)).map(({ firstName, id }) => [firstName, id]));
  for (const id of Object.values(ids)) await recordResult(site, id);
});

test('a plain import names the absent, who stay', async () => {
  const report = await importWith(site, uai, [ana, ben]);
  expect(report).toMatchObject({
    left: 0,
    absent: 1,
    absentPupils: [{ id: ids.Ève, firstName: 'Ève', leaves: false }],
  });
  expect((await upload(teacher, entCsv([ana, ben], uai), uai)).text).toMatch(/1 élève absent du fichier.*Moyen Ève/);
  expect(await firstNamesAt(site, uai)).toHaveLength(3);
});

test('a leaver is out of the lists and of their session, until a later file brings them back', async () => {
  const browser = site.visitor();
  await browser.signIn(pupil(eve[0]));
  expect(await importWith(site, uai, [ana, ben], '--whole-school')).toMatchObject({ left: 1 });
  expect([await firstNamesAt(site, uai, '--left'), (await enrolledAt(site, uai)).length]).toEqual([['Ève'], 2]);
  expect([(await browser.open('/sso/continue')).code, await enter(site, eve[0])]).toEqual(['SIGNED_OUT', 'waiting']);

  expect(await importWith(site, uai, [eve])).toMatchObject({ created: 0, updated: 1, restored: 1 });
  expect([(await enter(site, eve[0])).user, await resultsOf(site, ids.Ève)]).toEqual([ids.Ève, 1]);
  expect((await teacher.open(`${path}/history`)).text).toMatch(
    /Import ENT, par Sésamath 0 créé, 1 modifié.*Import ENT, par Sésamath .* 1 parti, avec 1 résultat/,
  );
});

test('pupils added by hand stay, with or without an ENT login', async () => {
  for (const values of [{ firstName: 'Tom' }, { firstName: 'Maud', login: `hand${uai}` }])
    await teacher.submit(await teacher.open(`${path}/new-pupil`), '/new-pupil', { lastName: 'Tardif', ...values });
  await importWith(site, uai, [ana], '--whole-school');
  expect(await firstNamesAt(site, uai)).toEqual(['Ana', 'Maud', 'Tom']);
});

test('the page needs the UAI typed when most of the school would leave, and its history undoes that', async () => {
  const preview = await upload(teacher, entCsv([ana], uai), uai);
  expect((await confirm(teacher, preview, { absent: 'leave' })).status).toBe(422);
  expect(await firstNamesAt(site, uai)).toHaveLength(3);
  const history = await confirm(teacher, preview, { absent: 'leave', confirmUai: uai });
  expect(await firstNamesAt(site, uai)).toEqual(['Ana']);

  const [link, at] = /[^"]*left\?at=(\d+)/.exec(history.html);
  expect((await teacher.submit(await teacher.open(link), '/left', { at })).text).toContain('2 élèves sont rétablis');
  expect((await enrolledAt(site, uai)).sort()).toEqual(Object.values(ids).sort());
});

test('nobody leaves who was not in the preview', async () => {
  const preview = await upload(teacher, entCsv([ana, ben], uai), uai);
  await site.importPupils([[`late${uai}`, 'Tardif', 'Tom', '6e A']], { uai });
  expect((await confirm(teacher, preview, { absent: 'leave' })).status).toBe(409);
  expect(await firstNamesAt(site, uai, '--left')).toEqual([]);
});

test('results go after 90 days and not before, unless another school has the pupil', async () => {
  const lycee = newUai();
  await importWith(site, lycee, [[eve[0], 'Moyen', 'Ève', '2nde 1']]);
  await importWith(site, uai, [ana], '--whole-school');
  await letDaysPass(site, uai, 89);
  expect(await firstNamesAt(site, uai, '--left')).toEqual(['Ben', 'Ève']);
  await letDaysPass(site, uai, 2);
  expect([await pupilsOf(site, uai, '--left'), await resultsOf(site, ids.Ben)]).toEqual([[], 0]);
  expect([(await enter(site, eve[0], { structures: lycee })).user, await resultsOf(site, ids.Ève)]).toEqual([
    ids.Ève,
    1,
  ]);
});

test('the delay is a setting, and erasure does not wait for it', async () => {
  site.env.DEPARTURE_RETENTION_DAYS = '10';
  await importWith(site, uai, [ana, ben], '--whole-school');
  delete site.env.DEPARTURE_RETENTION_DAYS;
  const [{ leftAt, purgeAt }] = await pupilsOf(site, uai, '--left');
  expect(Date.parse(purgeAt) - Date.parse(leftAt)).toBe(10 * DAY);
  await site.cli('person', 'erase', eve[0], '--origin', 'ent', '--confirm');
  expect([await pupilsOf(site, uai, '--left'), await resultsOf(site, ids.Ève)]).toEqual([[], 0]);
});

test('a switch to the ENT is undone, passwords included', async () => {
  const school = newUai();
  const [lea] = await importClassic(site, school, [['Roy', 'Léa', '6A']]);
  await site.cli('school', 'reset', school, '--confirm', school);
  expect((await passwordSignIn(site, lea.login, lea.password)).status).toBe(422);
  await importWith(site, school, [[`lea${school}`, 'Roy', 'Léa', '6A']], '--replace-logins');
  const [fresh] = await pupilsOf(site, school);
  expect(fresh.id).not.toBe(lea.id);

  const colleague = await entTeacher(site, `t${school}`, [school]);
  await colleague.submit(await colleague.open(`/schools/${school}/pupils/${fresh.id}/remove`), '/remove');
  await site.cli('pupil', 'restore', '--school', school, lea.id);
  expect((await site.redeem((await passwordSignIn(site, lea.login, lea.password)).ticket)).user).toBe(lea.id);
  expect((await site.cli('school', 'show', school)).mode).toBe('classic');
});

test("`pupil restore` refuses to guess, and another school's leaver", async () => {
  await importWith(site, uai, [ana, ben], '--whole-school');
  const other = newUai();
  await site.cli('school', 'add', other, '--name', 'Autre');
  expect((await site.json('pupil', 'restore', '--school', uai)).errors[0].code).toBe('USAGE');
  expect((await site.json('pupil', 'restore', '--school', other, ids.Ève)).errors[0].code).toBe('NOT_FOUND');
});

test('those seen neither at a sign-in nor in a file are retired, after a dry run, and their teachers are told', async () => {
  await site.sql('UPDATE scolarite SET vu_le = vu_le - ? WHERE uai = ?', [400 * DAY, uai]);
  await importWith(site, uai, [ana]);
  await enter(site, ben[0]);
  await eventually(async () => (await pupilsOf(site, uai)).some(({ signedIn }) => signedIn));
  const retire = (daysAgo, ...more) =>
    site.json(
      'pupil',
      'retire',
      '--unseen-since',
      new Date(Date.now() - daysAgo * DAY).toISOString().slice(0, 10),
      ...more,
    );
  expect((await retire(-2)).errors[0].code).toBe('USAGE');
  expect(await retire(365, '--dry-run')).toEqual({
    left: 1,
    applied: false,
    schools: [{ uai, pupils: 1, results: 1 }],
  });
  expect(await firstNamesAt(site, uai, '--left')).toEqual([]);
  await retire(365);
  expect(await firstNamesAt(site, uai, '--left')).toEqual(['Ève']);
  await eventually(() =>
    site.smtp.unread(addressOf(`t${uai}`.toLowerCase())).some(({ text }) => text.includes('soit 1 élève.')),
  );
});
