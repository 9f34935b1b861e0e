// @sqliteOnly: these tests are about what a command advises.
import { pupil } from '../support/ent';
import { importClassic, pupilsOf } from '../support/imports';
import { shellWords } from '../support/shell';
import { SCHOOL, Site } from '../support/site';
import { newUai } from '../support/teachers';

let site;
beforeAll(async () => {
  site = await Site.start();
  await site.importPupils([
    ['lea1', 'Roy', 'Léa', '6e A'],
    ['tom1', 'Petit', 'Tom', '6e A'],
    ['r.morel', 'Morel', 'Rose', '6e A'],
  ]);
});

async function remedyAfter(login, attributes, uai = SCHOOL) {
  await site.visitor().signIn(pupil(login, { structures: uai, ...attributes }));
  const statuses = await site.cli('pupil', 'why', ` ${login}`, '--school', uai);
  return statuses.find(({ state }) => state === 'waiting').remedy;
}

const paste = (command) => site.cli(...shellWords(command));

const accountOpenedBy = async (login, attributes) =>
  (await site.redeem((await site.visitor().signIn(pupil(login, attributes))).ticket)).user;
const idOf = async (login) => (await pupilsOf(site)).find((one) => one.login === login).id;

test('for a namesake, each of the answers is accepted', async () => {
  const [lea, tom] = [await idOf('lea1'), await idOf('tom1')];
  const [asNew, asLea] = (await remedyAfter('lea2', { nom: 'Roy', prenom: 'Léa' })).split(', or ');
  expect(asLea).toBe(`--as ${lea} for Léa Roy (6e A)`);
  await paste(asNew);
  expect(await accountOpenedBy('lea2')).not.toBe(lea);

  const remedy = await remedyAfter('tom2', { nom: 'PETIT', prenom: 'Tom' });
  await paste(remedy.replace(/--new, or (--as \S+).*/, '$1'));
  expect(await accountOpenedBy('tom2')).toBe(tom);
});

test("for a login that may be another child's", async () => {
  const [rose, remi] = [await idOf('r.morel'), { nom: 'Morel', prenom: 'Rémi' }];
  await paste((await remedyAfter('r.morel', remi)).split(', or ')[0]);
  expect(await accountOpenedBy('r.morel', remi)).not.toBe(rose);
});

test.each(["yann le floc'h", 'a$(echo b)&c', '-dash'])('the login %s can be pasted', async (login) => {
  const { id } = await paste(await remedyAfter(login, { nom: `Nom${login.length}`, prenom: login.slice(0, 4) }));
  expect(await accountOpenedBy(login)).toBe(id);
});

test('for a child whom the ENT does not name', async () => {
  const remedy = await remedyAfter('nameless', {});
  expect(remedy).toMatch(/--last-name NAME --first-name NAME$/);
  expect(await paste(remedy.replace('NAME', 'Caradec').replace('NAME', 'Gaël'))).toHaveProperty('id');
});

test('no admission is advised where it would be refused', async () => {
  const uai = newUai();
  await importClassic(site, uai, [['Petit', 'Ana', '6e A']]);
  expect(await remedyAfter('early', { nom: 'Tôt', prenom: 'Eva' }, uai)).toMatch(/^\w+ has not switched to the ENT/);

  await remedyAfter('outside', { nom: 'Loin', prenom: 'Max' });
  await site.cli('origin', 'set', 'ent', '--schools', '075');
  const [{ remedy }] = await site.cli('pupil', 'why', 'outside', '--school', SCHOOL);
  expect(remedy).toMatch(/^ent does not speak for/);
});
