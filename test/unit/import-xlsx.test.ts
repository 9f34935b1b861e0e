import { utils, write, type WorkSheet } from '@e965/xlsx';
import type { Issue } from '../../src/import/issue';
import { odsSheets, openDocumentSheets, xlsSheets, xlsxSheets } from '../../src/import/formats/workbook';
import { filesInZip } from '../../src/import/formats/zip';
import { fods, workbookParts, xlsx, zip, type Cell } from '../support/pupil-files';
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

type Format = 'xlsx' | 'xls' | 'ods' | 'fods';
const written = (sheet: WorkSheet, bookType: Format) =>
  write(utils.book_new(sheet, 'Liste'), { type: 'buffer', bookType, cellStyles: true }) as Buffer;

async function sheetsIn(sheet: WorkSheet, format: Format) {
  const bytes = written(sheet, format);
  if (format === 'xls') return xlsSheets(bytes, []);
  if (format === 'fods') return openDocumentSheets(bytes, []);
  return (format === 'ods' ? odsSheets : xlsxSheets)(await filesInZip(bytes), []);
}

describe.each<Format>(['xlsx', 'xls', 'ods', 'fods'])('.%s', (format) => {
  test('a list is read', async () => {
    expect(await accepted(written(utils.aoa_to_sheet(LIST), format))).toEqual(PUPILS);
  });

  test('a merge is repeated down, never across', async () => {
    const sheet = utils.aoa_to_sheet([
      ['6A', null, 'Roy'],
      [null, null, 'Gay'],
    ]);
    sheet['!merges'] = [utils.decode_range('A1:B2')];
    expect(await sheetsIn(sheet, format)).toMatchObject([
      { rows: [{ cells: ['6A', '', 'Roy'] }, { cells: ['6A', '', 'Gay'] }] },
    ]);
  });
});

test.each<Format>(['xlsx', 'xls'])('formats and hidden columns of .%s', async (format) => {
  const numbers = Object.entries({ '0.00E+00': 30, 'dd/mm/yyyy': 46028, 'h:mm': 0.25, '0000': 71 });
  const sheet = utils.aoa_to_sheet([[...numbers.map(([z, v]) => ({ t: 'n', v, z })), { t: 'e', v: 0x17 }]]);
  sheet['!cols'] = [{ wch: 9 }, { wch: 9, hidden: true }];
  expect(await sheetsIn(sheet, format)).toMatchObject([
    { hiddenColumns: [1], rows: [{ cells: ['3.00E+01', '2026-01-06', '06:00', '0071', '#REF!'] }] },
  ]);
});

test('hidden rows and huge ranges in .xlsx', async () => {
  const parts = workbookParts({ Liste: LIST });
  const path = 'xl/worksheets/sheet0.xml';
  parts[path] = (parts[path] ?? '')
    .replace('<row r="2"', '<row r="2" hidden="1"')
    .replace('<sheetData>', '<dimension ref="A1:XFD1048576"/><cols><col min="4" max="999999999" hidden="1"/></cols>$&')
    .replace('</sheetData>', '$&<hyperlinks><hyperlink ref="A1:XFD1048576" location="A1"/></hyperlinks>');
  expect(await xlsxSheets(await filesInZip(zip(parts)), [])).toMatchObject([
    { hiddenColumns: [3], rows: [{ line: 1 }, { line: 2, hidden: true }] },
  ]);
});

test('what OpenDocument hides and shows', () => {
  const cell = (attributes: string, text: string) =>
    `<table:table-cell ${attributes}><text:p>${text}</text:p></table:table-cell>`;
  const cells = [
    cell('office:value-type="float" office:value="30"', '3,00E+01'),
    cell('office:value-type="float" office:value="71"', '0071'),
    cell('office:value-type="date" office:date-value="2026-01-06"', '06/01/26'),
    cell('office:value-type="time" office:time-value="PT06H01M00S"', '06:01:00'),
    cell('office:value-type="string" office:string-value="" calcext:value-type="error"', 'Err:502'),
  ].join('');
  const file = fods(`
    <table:table table:name="Ancienne" table:style-name="hidden"><table:table-row>${cells}</table:table-row></table:table>
    <table:table table:name="Liste">
      <table:table-column table:number-columns-repeated="2"/><table:table-column table:visibility="collapse"/>
      <table:table-row table:number-rows-repeated="2"/>
      <table:table-row table:visibility="filter">${cells}</table:table-row>
      <table:table-row>${cell('', 'Léa')}</table:table-row>
      <table:table-row table:number-rows-repeated="1048000"><table:table-cell table:number-columns-repeated="16384"/></table:table-row>
    </table:table>`);
  const warnings: Issue[] = [];
  expect(openDocumentSheets(Buffer.from(file), warnings)).toEqual([
    {
      name: 'Liste',
      hiddenColumns: [2],
      rows: [
        { line: 3, hidden: true, cells: ['3.00E+01', '0071', '2026-01-06', '06:01', 'Err:502'] },
        { line: 4, cells: ['Léa'] },
      ],
    },
  ]);
  expect(warnings).toMatchObject([{ code: 'ASSUMED', message: expect.stringContaining('Ancienne') }]);
});
