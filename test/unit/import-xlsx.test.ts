import { xlsx, type Cell } from '../support/pupil-files';
import { accepted, codes, preview, pupilsOf } from '../support/pupil-import';

const HEADER = ['Login', 'Nom', 'Prénom', 'Classe'];
const LIST = [HEADER, ['lroy', 'Roy & Gay', 'Léa', '3E1']];
const PUPILS = ['lroy|Roy & Gay|Léa|3E1'];
const withCells = (login: Cell, className: Cell) => xlsx({ Liste: [HEADER, [login, 'Roy', 'Léa', className]] });

test.each([
  ['shared strings', xlsx({ Liste: LIST })],
  ['inline strings', xlsx({ Liste: LIST }, { inline: true })],
  ['a margin', xlsx({ Liste: LIST.map((cells) => ['', ...cells]) })],
  ['CSV lines in column A', xlsx({ Liste: LIST.map((cells) => [cells.join(',')]) })],
  ['empty and hidden sheets', xlsx({ Vide: [], '.Ancienne': LIST, Liste: LIST })],
])('%s', async (_name, file) => {
  expect(await accepted(file)).toEqual(PUPILS);
});

test.each<[string, Cell, string]>([
  ['zero-padded number', [71, 'fourDigits'], '0071'],
  ['long number', [12345678901234, 'general'], '12345678901234'],
  ['formula', { xml: 't="str"><f>LOWER(B2)</f><v>roy</v>' }, 'roy'],
  ['text in two styles', { xml: 't="inlineStr"><is><r><t>l</t></r><r><t>roy</t></r></is>' }, 'lroy'],
])('a %s is read as the sheet shows it', async (_name, cell, login) => {
  expect(await accepted(withCells(cell, [301, 'general']))).toEqual([`${login}|Roy|Léa|301`]);
});

test.each([
  ['3E1 stored as 30', withCells('lroy', [30, 'scientific'])],
  ['6-1 stored as a date', withCells('lroy', [46028, 'date'])],
  ['a date stored as text', withCells('lroy', { xml: 't="d"><v>2026-01-06T00:00:00Z</v>' })],
  ['a number of over fifteen digits', withCells([1.23456789012345e17, 'general'], '6A')],
  ['a formula error', withCells({ xml: 't="e"><v>#REF!</v>' }, '6A')],
])('%s is damage', async (_name, file) => {
  expect(codes((await preview(file)).errors)).toEqual(['SPREADSHEET_DAMAGE 2']);
});

test('lines are the rows of the sheet', async () => {
  const { rows } = await preview(xlsx({ Liste: [['Rentrée'], [], [], ...LIST] }));
  expect(rows.map(({ line }) => line)).toEqual([5]);
});

test('a sheet of notes is left aside, with a warning', async () => {
  const review = await preview(xlsx({ Notice: [['À lire']], Liste: LIST }));
  expect(pupilsOf(review)).toEqual(PUPILS);
  expect(review.warnings[0]?.message).toContain('Notice');
});

test('two lists are refused by name', async () => {
  const { errors } = await preview(xlsx({ Sixièmes: LIST, Cinquièmes: LIST }));
  expect(errors).toMatchObject([{ code: 'WRONG_FILE', message: expect.stringMatching(/Sixièmes.*Cinquièmes/) }]);
});
