import { largeSchool } from '../../src/demo/large-school';
import { reach, startChromium, tabOf } from '../support/chromium';
import { fill, press, textOf } from '../support/demo';
import { person, pupil } from '../support/ent';
import { pupilsOf, resultsOf } from '../support/imports';
import { inspect } from '../support/inspect';
import { entCsv, OTHER_SCHOOL, SCHOOL, Site } from '../support/site';
import { entTeacher } from '../support/teachers';
import { enter } from '../support/years';

const PATH = `/schools/${SCHOOL}`;
const MORE = [
  ['louise.k', 'Kervella', 'Louise', '4e A'],
  ['gael.r', 'Rozec', 'Gaël', '4e A'],
  ['ana.p', 'Pennec', 'Anaëlle', '3e B'],
  ['jean.d', 'Dupond', 'Jean-Loup', '5e A'],
  ['jean.d2', 'Dupont', 'Jean-Loup', '5e A'],
];
let site, tab, ids;
beforeAll(async () => {
  site = await Site.start();
  await site.importPupils([...largeSchool(), ...MORE]);
  ids = Object.fromEntries((await pupilsOf(site)).map(({ login, id }) => [login, id]));
  tab = await tabOf(await startChromium(), await entTeacher(site, 'claire', [SCHOOL]));
});

const arrive = (login, nom, prenom, classes: any = []) =>
  enter(site, login, { structures: SCHOOL, nom, prenom, classes });
const work = (id, seconds) =>
  site.sql("INSERT INTO resultat (eleve_id, ressource, score, obtenu_le) VALUES (?, 'Aires', 8, ?)", [
    id,
    new Date(Date.now() + seconds * 1000).toISOString().slice(0, 19).replace('T', ' '),
  ]);
const state = async () =>
  (await pupilsOf(site)).map(({ id, login, lastName, className }) => [id, login, lastName, className]);

async function act(name, notice) {
  await press(tab, name);
  await tab.getByText(notice).waitFor();
}

async function search(words) {
  await tab.goto(PATH);
  await fill(tab, { 'Rechercher un élève': words });
  await press(tab, 'Chercher');
  await reach(tab, 'pupils');
}

test('a login given to a new child waits, and the teacher says who it is', async () => {
  await work(ids['ana.p'], -60);
  expect(await arrive('ana.p', 'Quéméner', 'Hugo', '6e C')).toBe('waiting');
  await tab.goto(PATH);
  await inspect(tab, 'school', 'doubt');
  expect(await textOf(tab)).toMatch(/Hugo Quéméner \(6e C\).*ana\.p.*Anaëlle Pennec \(3e B\)/s);
  await act('C’est un autre enfant', 'Hugo Quéméner peut entrer');
  const { user } = await arrive('ana.p', 'Quéméner', 'Hugo', '6e C');
  expect([await resultsOf(site, user), await resultsOf(site, ids['ana.p'])]).toEqual([0, 1]);
});

test('a new login with the name of a pupil who still comes raises a question, and that of a twin does not', async () => {
  await arrive('gaelle.r', 'Rozec', 'Gaëlle', '4e B');
  await tab.goto(PATH);
  await act('Admettre gaelle.r', 'Gaëlle Rozec peut entrer');

  await arrive('gael.r2', 'Rozec', 'Gaël', '4e A');
  await tab.goto(PATH);
  await press(tab, 'Admettre gael.r2');
  await tab.getByLabel('C’est Gaël Rozec').check();
  await act('Admettre', 'Gaël Rozec peut entrer');
  expect((await arrive('gael.r2', 'Rozec', 'Gaël')).user).toBe(ids['gael.r']);
  expect((await arrive('gaelle.r', 'Rozec', 'Gaëlle')).user).not.toBe(ids['gael.r']);
});

test('Louis, taken for Louise, is parted from her with his own results', async () => {
  await work(ids['louise.k'], -60);
  await arrive('louis.k', 'Kervella', 'Louis', '4e B');
  // No page offers Louise, who still comes, so it takes a command to make this mistake.
  await site.cli('pupil', 'admit', 'louis.k', '--school', SCHOOL, '--origin', 'ent', '--as', ids['louise.k']);
  for (const seconds of [60, 120]) await work(ids['louise.k'], seconds);

  await search('kervella');
  await press(tab, 'Kervella Louis');
  await inspect(tab, 'pupil', 'pupil-history');
  await press(tab, 'Ce n’est pas le même élève');
  await inspect(tab, 'split');
  expect(await textOf(tab)).toContain('2 résultats obtenus depuis');
  await act('Séparer les deux élèves', 'sont séparés');
  const [louise, louis] = [
    await arrive('louise.k', 'Kervella', 'Louise'),
    await arrive('louis.k', 'Kervella', 'Louis'),
  ];
  expect([louise.user, louise.classe, await resultsOf(site, louise.user), await resultsOf(site, louis.user)]).toEqual([
    ids['louise.k'],
    '4e A',
    1,
    2,
  ]);
});

test('a wrong import shows what it changed, and is undone around a pupil who has changed since', async () => {
  const before = await state();
  const wrong = largeSchool()
    .slice(0, 200)
    .map(([login, lastName, firstName]) => [login, lastName, firstName, 'ULIS']);
  await tab.goto(`${PATH}/import`);
  await tab
    .getByLabel('Fichier')
    .setInputFiles({ name: 'a.csv', mimeType: 'text/csv', buffer: Buffer.from(entCsv(wrong)) });
  await press(tab, 'Voir l’aperçu');
  await tab.getByRole('button', { name: 'Importer', exact: true }).click();
  await act('Annuler cet import', 'C’est annulé pour 200 élèves');
  expect(await state()).toEqual(before);

  await press(tab, 'Refaire l’action');
  await tab.getByText('Action refaite (Import)').waitFor();
  await site.importPupils([[...wrong[0].slice(0, 3), '4e G']]);
  await tab.goto(`${PATH}/history`);
  await inspect(tab, 'history', 'journal');
  await tab.getByRole('button', { name: 'Annuler l’action' }).nth(1).click();
  await inspect(tab, 'history-entry');
  expect(await textOf(tab)).toContain('1 élève a changé depuis');
  await act('Annuler pour les 199 autres', 'C’est annulé pour 199 élèves');
  const others = (rows) => rows.filter(([, login]) => login !== wrong[0][0]);
  expect(others(await state())).toEqual(others(before));
});

test.each([
  [
    'a move',
    async () => {
      for (const rank of [0, 1, 2]) await tab.locator('[name=pupil]').nth(rank).check();
      await tab.getByLabel('Déplacer vers').selectOption('4e B');
      await act('Déplacer', 'sont maintenant en 4e B');
    },
  ],
  [
    'a renaming',
    async () => {
      await fill(tab, { 'Nouveau nom': '5e Rubis' });
      await act('Renommer', 's’appelle maintenant');
    },
  ],
  [
    'a merge of classes',
    async () => {
      await tab.getByLabel('Réunir cette classe').selectOption('5e C');
      await act('Fusionner', 'ont rejoint');
    },
  ],
])('%s is undone from its notice', async (_what, mistake) => {
  const before = await state();
  await tab.goto(`${PATH}?class=5e B`);
  await mistake();
  expect(await state()).not.toEqual(before);
  await act('Annuler cette action', 'C’est annulé');
  expect(await state()).toEqual(before);
});

test('a login under which another child waits needs a confirmation, and the old one stays in sight', async () => {
  const [login] = largeSchool()[400];
  await arrive('maelys.t', 'Tanguy-Riou', 'Maëlys', '6e A');
  await tab.goto(`${PATH}/pupils/${ids[login]}`);
  await tab.getByText('Son identifiant a changé').click();
  await fill(tab, { 'Nouvel identifiant': 'maelys.t' });
  await act('Changer l’identifiant', 'Rien n’est encore changé');
  await inspect(tab, 'pupil', 'login-of-another');
  await tab.getByLabel('le même enfant').check();
  await act('Changer l’identifiant', 'L’identifiant est changé');
  expect(await textOf(tab)).toContain(`${login} → maelys.t`);
  await act('Annuler cette action', 'C’est annulé');
  expect([(await enter(site, login)).user, await arrive('maelys.t', 'Tanguy-Riou', 'Maëlys')]).toEqual([
    ids[login],
    'waiting',
  ]);
});

test('a mistaken "Non" shows, and the question is asked again', async () => {
  const row = ['yuna.l', 'Larvor', 'Yuna', '6e A'];
  for (const uai of [OTHER_SCHOOL, SCHOOL]) await site.importPupils([row], { uai });
  const yuna = site.visitor();
  await yuna.submit(await yuna.signIn(pupil('yuna.l')), '/which-school', { answer: 'no' });
  await tab.goto(PATH);
  await tab.getByText('1 élève a répondu').click();
  await inspect(tab, 'school', 'declined');
  await act('Reposer la question', 'lui sera reposée');
  expect(await enter(site, 'yuna.l')).toBe('which-school');
});

test('two accounts of one child are merged from his page', async () => {
  await work(ids['jean.d2'], 0);
  await tab.goto(`${PATH}/pupils/${ids['jean.d']}`);
  await press(tab, 'réunir les deux comptes');
  await inspect(tab, 'merge');
  await act('Réunir les deux comptes', 'n’en font plus qu’un');
  expect([(await enter(site, 'jean.d2')).user, await resultsOf(site, ids['jean.d'])]).toEqual([ids['jean.d'], 1]);
});

test('the search says why a child cannot get in', async () => {
  await site
    .visitor()
    .signIn(person('m.pennec', { profile: 'National_2', structures: SCHOOL, nom: 'Pennec', prenom: 'Marc' }));
  await arrive('typo', 'Pennec', 'Tugdual', '6e B');
  await search('pennec');
  await inspect(tab, 'pupils', 'kept-out');
  expect(await textOf(tab)).toMatch(/Marc Pennec.*refusée.*Tugdual Pennec.*attend.*Anaëlle Pennec.*a quitté/s);
});
