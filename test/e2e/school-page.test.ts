import { pupil, teacher as teacherReply } from '../support/ent';
import { importClassic, pupilsOf, recordResult, resultsOf, upload } from '../support/imports';
import { entCsv, Site } from '../support/site';
import { eventually } from '../support/system';
import { entTeacher, newUai, passwordSignIn } from '../support/teachers';

let site, uai, path, teacher;
beforeAll(async () => {
  site = await Site.start();
});
beforeEach(async () => {
  uai = newUai();
  path = `/schools/${uai}`;
  teacher = await entTeacher(site, `t${uai}`, [uai]);
});

const identity = async (reply) => site.redeem((await site.visitor().signIn(reply)).ticket);

test('the documented link leads a teacher to the page, and a pupil to the application', async () => {
  await site.importPupils([['ana', 'Petit', 'Ana', '6e A']], { uai });
  const { schoolPageLink } = await site.cli('origin', 'show', 'ent');
  expect((await site.visitor().open(schoolPageLink, { reply: teacherReply(`t${uai}`) })).url).toBe(site.url + path);
  expect((await site.visitor().open(schoolPageLink, { reply: pupil('ana') })).name).toBe('application');
});

test('pupils are listed by class, can be searched, and show whether they have signed in', async () => {
  await site.importPupils(
    [
      ['p1', 'Petit', 'Éloïse', '6e 10'],
      ['p2', 'Grand', 'Ben', '6e 9'],
    ],
    { uai },
  );
  await site.visitor().signIn(pupil('p1'));
  await eventually(async () =>
    /6e 9 1 élève 0 connecté ☆ 6e 10 1 élève 1 connecté/.test((await teacher.open(path)).text),
  );
  expect((await teacher.open(`${path}?unseen=1`)).text).toMatch(/1 élève sans connexion.*Grand Ben 6e 9 p2 Jamais/);
  for (const query of ['search=ELOISE+pet', 'class=6e+10']) {
    const { text } = await teacher.open(`${path}?${query}`);
    expect([text.includes('Petit'), text.includes('Grand')]).toEqual([true, false]);
  }
});

test('names stay text in pages and in the export, which can be imported back', async () => {
  const rows = [
    ['0042', '=1+1', '<b>Zoé</b>', '3E1'],
    ['@sum', '+33', '-Léa', '"6e; ""A"""'],
  ];
  await site.importPupils(rows, { uai });
  expect((await teacher.open(`${path}?class=3E1`)).html).toContain('&lt;b&gt;Zoé&lt;/b&gt;');
  const { html: csv, headers } = await teacher.open(`${path}/pupils.csv`);
  expect(headers['content-disposition']).toContain('attachment');
  expect(csv.split('\r\n')).toEqual([
    '\ufefflogin ENT;nom;prénom;classe;code RNE;identifiant Labomep;déjà connecté',
    `"=""0042""";'=1+1;<b>Zoé</b>;"=""3E1""";${uai};;non`,
    `'@sum;'+33;'-Léa;"6e; ""A""";${uai};;non`,
    '',
  ]);
  expect((await upload(teacher, csv, uai)).text).toContain('0 à créer 0 à modifier 2 sans changement');
});

test('a pupil added by hand, even by a double click, gets one account and a slip; a new password ends the old', async () => {
  const form = await teacher.open(`${path}/new-pupil`);
  expect((await teacher.submit(form, '/new-pupil', { lastName: 'Seul' })).status).toBe(422);
  const values = { lastName: 'N’Diaye', firstName: 'Inès', className: '4e C' };
  const [page] = await Promise.all([
    teacher.submit(form, '/new-pupil', values),
    teacher.submit(form, '/new-pupil', values),
  ]);
  const [ines, ...others] = await pupilsOf(site, uai, '--passwords');
  expect(others).toEqual([]);
  expect((await teacher.open(`${path}/slips?class=4e+C`)).text).toContain(
    `Identifiant : ${ines.login} Mot de passe : ${ines.password}`,
  );
  expect(JSON.stringify(await site.sql('SELECT * FROM eleve'))).not.toContain(ines.password);

  const { visitor } = await passwordSignIn(site, ines.login, ines.password);
  const password = /Mot de passe : (\w+)/.exec((await teacher.submit(page, '/password')).text)[1];
  expect((await visitor.open('/sso/continue')).code).toBe('SIGNED_OUT');
  expect((await passwordSignIn(site, ines.login, ines.password)).status).toBe(422);
  expect((await passwordSignIn(site, ines.login, password)).name).toBe('application');
});

test('removal says which results are at stake, and is undone from the list of leavers', async () => {
  const [{ id }] = await importClassic(site, uai, [['Petit', 'Ana', '6e A']]);
  await recordResult(site, id);
  const asked = await teacher.open(`${path}/pupils/${id}/remove`);
  expect(asked.text).toContain('pendant 90 jours. Passé ce délai, 1 résultat sera supprimé');
  await teacher.submit(asked, '/remove');
  expect([await pupilsOf(site, uai), await resultsOf(site, id)]).toEqual([[], 1]);
  await teacher.submit(await teacher.open(`${path}/left`), '/left', { pupil: id });
  expect(await pupilsOf(site, uai)).toMatchObject([{ id }]);
});

test('a pupil of two schools has one id, and nothing that one school does shows in the other', async () => {
  const first = newUai();
  await site.cli('school', 'add', first, '--name', 'Ancien collège');
  await site.importPupils([['both', 'Petit', 'Ana', '3e A']], { uai: first });
  const before = await pupilsOf(site, first);
  const [{ id }] = before;
  await recordResult(site, id);
  expect((await teacher.open(`${path}/pupils/${id}`)).code).toBe('PUPIL_NOT_FOUND');
  expect((await upload(teacher, entCsv([['both', 'PETIT', 'Anna', '2nde']], uai), uai)).text).not.toMatch(/Petit|3e A/);

  await site.importPupils([['both', 'PETIT', 'Anna', '2nde']], { uai });
  await teacher.submit(await teacher.open(`${path}/pupils/${id}`), id, { className: '2nde 4' });
  expect(await pupilsOf(site, first)).toEqual(before);
  expect(await identity(pupil('both', { structures: uai }))).toMatchObject({
    user: id,
    classe: '2nde 4',
    uai: [uai, first],
  });
  expect(await identity(pupil('both', { structures: first }))).toMatchObject({
    nom: 'Petit',
    classe: '3e A',
    uai: [first, uai],
  });

  const asked = await teacher.open(`${path}/pupils/${id}/remove`);
  expect(asked.text).toContain('Aucun résultat ne sera supprimé');
  await teacher.submit(asked, '/remove');
  expect([await resultsOf(site, id), (await identity(pupil('both'))).uai]).toEqual([1, [first]]);
});

describe('waiting pupils', () => {
  const wait = async (login, attributes = { nom: 'Morvan', prenom: 'Noah', classes: '5e B' }) => {
    const visitor = site.visitor();
    await visitor.signIn(pupil(login, { structures: uai, ...attributes }));
    return async () => JSON.parse((await visitor.open('/sso/waiting/status')).html).ready;
  };

  test('are admitted in one click, once the school has switched', async () => {
    const isReady = await wait('noah.morvan');
    const early = await teacher.open(path);
    expect(early.text).toContain('Morvan Noah, 5e B');
    const { _csrf } = (await teacher.open(`${path}/new-pupil`)).form('/new-pupil').fields;
    expect((await teacher.post(`${path}/waiting`, { _csrf, key: 'ent:noah.morvan' })).code).toBe('NOT_SWITCHED');

    await site.importPupils([['ana.petit', 'Petit', 'Ana', '6e A']], { uai });
    const page = await teacher.open(path);
    expect([page.text.includes('mauvaise colonne'), await isReady()]).toEqual([false, false]);
    expect((await teacher.submit(page, '/waiting')).text).not.toContain('attend');
    expect(await isReady()).toBe(true);
    expect(await identity(pupil('noah.morvan'))).toMatchObject({ nom: 'Morvan', prenom: 'Noah', classe: '5e B' });
  });

  test('whose name the ENT did not send are admitted once it is typed, as are those added by their login', async () => {
    await site.importPupils([['E100', 'Petit', 'Ana', '6e A']], { uai });
    const isReady = await wait('E200', {});
    const asked = await teacher.submit(await teacher.open(path), '/waiting');
    await teacher.submit(asked, '/waiting', { lastName: 'Sans', firstName: 'Nom' });
    expect(await isReady()).toBe(true);
    const add = async (login) =>
      teacher.submit(await teacher.open(`${path}/new-pupil`), '/new-pupil', {
        login,
        lastName: 'Main',
        firstName: 'Tom',
      });
    expect([(await add('E300')).status, (await add('e100')).status]).toEqual([200, 422]);
    expect((await identity(pupil('E300'))).nom).toBe('Main');
  });

  test('are dismissed from this school alone, until they try again', async () => {
    const other = newUai();
    const colleague = await entTeacher(site, `t${other}`, [other]);
    const attributes = { structures: [uai, other], nom: 'Morvan' };
    await wait('passing', attributes);
    expect(
      (await teacher.post(`${path}/waiting/dismiss`, (await teacher.open(path)).form('/waiting').fields)).text,
    ).not.toContain('Morvan');
    expect((await colleague.open(`/schools/${other}`)).text).toContain('Morvan');
    await wait('passing', attributes);
    expect((await teacher.open(path)).text).toContain('Morvan');
  });

  test('with logins unlike the imported ones point to the wrong column, and leave the list after 30 days', async () => {
    await site.importPupils([['lea.petit', 'Petit', 'Léa', '6e A']], { uai });
    await wait('0b7c3a52-6f1e-4d0a-9c55-2f4be1a7d9e3');
    expect((await teacher.open(path)).text).toMatch(/mauvaise colonne.*0b7c3a52.*lea\.petit/);
    await site.sql('UPDATE eleve_attente SET expire_le = expire_le - ?', [30 * 86_400_000 + 1]);
    expect((await teacher.open(path)).text).not.toContain('Morvan');
  });
});
