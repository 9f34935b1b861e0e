import { gzipSync } from 'node:zlib';
import { utils, write } from '@e965/xlsx';
import { parseNameCell } from '../../src/import/columns/name-cell';
import { MAX_BYTES, MAX_PUPILS } from '../../src/import/formats/limits';
import * as library from '../../src/import/formats/workbook-library';
import { fods, siecle, workbookParts, zip } from '../support/pupil-files';
import { accepted, CLASSIC, preview } from '../support/pupil-import';

const CSV = 'Nom;Prénom\nRoy;Léa\n';
const list = (length: number) => Array.from({ length }, (_, index) => `e.${index};Roy;Léa;6A\n`).join('');
const repeated = (rows: number, columns: number) =>
  fods(
    `<table:table table:name="A"><table:table-row table:number-rows-repeated="${rows}"><table:table-cell table:number-columns-repeated="${columns}"><text:p>a</text:p></table:table-cell></table:table-row></table:table>`,
  );
const PARTS = workbookParts({ Liste: [] });
const sheet = (rows: string, text = 'Roy') =>
  zip({
    ...PARTS,
    'xl/sharedStrings.xml': `<sst><si><t>${text}</t></si></sst>`,
    'xl/worksheets/sheet0.xml': `<worksheet><sheetData>${rows}</sheetData></worksheet>`,
  });
const latin1 = (text: string) => Buffer.from(text, 'latin1');

test.each([
  [latin1('%PDF-1.7'), 'PDF'],
  [latin1('\xd0\xcf\x11\xe0\xa1\xb1'), 'abîmé'],
  [Buffer.concat([latin1('\xd0\xcf\x11\xe0'), Buffer.from('WordDocument\0', 'utf16le')]), '.doc'],
  [Buffer.concat([latin1('\xd0\xcf\x11\xe0'), Buffer.from('EncryptedPackage\0', 'utf16le')]), 'mot de passe'],
  [latin1('\x89PNG\r\n'), 'image'],
  [latin1('\x7fELF\x02\x01\x01\0\0\0\0\0'), 'format inconnu'],
  [gzipSync(CSV), 'gzip'],
  ['<html><body>Connexion</body></html>', 'page web'],
  [zip({ mimetype: 'application/vnd.oasis.opendocument.text' }), '.odt'],
  [
    zip({
      mimetype: 'application/vnd.oasis.opendocument.spreadsheet',
      'META-INF/manifest.xml': '<manifest:encryption-data/>',
    }),
    'mot de passe',
  ],
  [zip({ '[Content_Types].xml': '<Types/>', 'word/document.xml': '<document/>' }), 'document Office'],
  [zip({ '6A.csv': CSV, '6B.csv': CSV }), 'plusieurs fichiers'],
  [zip({ 'liste.zip': zip({ 'liste.csv': CSV }) }), 'liste.zip'],
  [zip({ 'liste.csv': CSV }).subarray(0, 50), 'abîmée'],
])('a wrong format is named (%#)', async (file, name) => {
  expect((await preview(file, CLASSIC)).errors).toMatchObject([
    { code: 'WRONG_FILE', message: expect.stringContaining(name) },
  ]);
});

test('a zipped CSV is read', async () => {
  expect(await accepted(zip({ 'liste.csv': CSV }), CLASSIC)).toEqual(['Roy|Léa|']);
});

test('the largest list is read', async () => {
  expect(await accepted(list(MAX_PUPILS))).toHaveLength(MAX_PUPILS);
});

test('a sheet saved with all its empty rows is read', async () => {
  expect(await accepted(list(1) + ';;;\r\n'.repeat(1_048_575))).toHaveLength(1);
});

test.each<[string, () => string | Buffer, string]>([
  ['nothing', () => '', 'EMPTY_FILE'],
  ['empty rows', () => '\ufeff;;\n \n', 'EMPTY_FILE'],
  ['a header alone', () => 'Login;Nom;Prénom', 'EMPTY_FILE'],
  ['one pupil too many', () => list(MAX_PUPILS + 1), 'TOO_MANY_PUPILS'],
  ['one byte too many', () => Buffer.alloc(MAX_BYTES + 1), 'FILE_TOO_LARGE'],
  ['a zip bomb', () => zip({ 'liste.csv': Buffer.alloc(MAX_BYTES + 1) }), 'FILE_TOO_LARGE'],
  ['a zip that hides its size', () => zip({ 'liste.csv': list(9000) }, { declaredSize: 100 }), 'WRONG_FILE'],
  ['millions of accented lines', () => Buffer.alloc(MAX_BYTES, latin1('é\n')), 'TOO_MANY_PUPILS'],
  ['millions of empty lines', () => Buffer.alloc(MAX_BYTES, '\r'), 'TOO_MANY_PUPILS'],
  ['one endless line', () => Buffer.alloc(MAX_BYTES, 'Ã©'), 'WRONG_FILE'],
  ['thousands of columns', () => 'a;'.repeat(5000), 'WRONG_FILE'],
  ['a workbook that hides its size', () => zip(workbookParts({ Liste: [['a']] }), { declaredSize: 100 }), 'WRONG_FILE'],
  ['a row repeated without end', () => repeated(1e9, 3), 'TOO_MANY_PUPILS'],
  ['a cell repeated without end', () => repeated(1, 1e9), 'WRONG_FILE'],
  ['too many repeated cells', () => repeated(100_000, 100), 'TOO_MANY_PUPILS'],
  ['objects that are never closed', () => fods('<draw:object>'.repeat(500_000)), 'WRONG_FILE'],
  ['comments that are never closed', () => fods('<!--'.repeat(500_000)), 'WRONG_FILE'],
  ['a tag of endless attributes', () => sheet(`<row><c${' t="d"'.repeat(500_000)}/></row>`), 'WRONG_FILE'],
  [
    'one long text in every cell',
    () => sheet('<row><c t="s"><v>0</v></c></row>'.repeat(2000), 'a'.repeat(30_000)),
    'FILE_TOO_LARGE',
  ],
  [
    'one sheet listed without end',
    () => zip({ ...PARTS, 'xl/workbook.xml': PARTS['xl/workbook.xml']!.replace(/<sheet .*?>/, '$&'.repeat(100)) }),
    'WRONG_FILE',
  ],
  ['deep nesting', () => `<BEE_ELEVES>${'<a>'.repeat(100_000)}`, 'WRONG_FILE'],
  ['entities', () => siecle([]).replace('\n', '<!DOCTYPE BEE_ELEVES [<!ENTITY a "b">]>'), 'WRONG_FILE'],
  [
    'deep nesting in a sheet',
    () => zip({ ...workbookParts({ Liste: [] }), 'xl/worksheets/sheet0.xml': '<a>'.repeat(100_000) }),
    'WRONG_FILE',
  ],
])('%s', async (_name, file, code) => {
  expect((await preview(file())).errors).toMatchObject([{ code }]);
});

describe('a workbook is counted before it is parsed', () => {
  afterEach(() => jest.restoreAllMocks());
  const odsRow = '<table:table-row><table:table-cell><text:p>a</text:p></table:table-cell></table:table-row>';
  const xls = () => {
    const book = utils.book_new();
    const rows = utils.aoa_to_sheet(Array(51_000).fill([1]), { dense: true });
    for (const name of ['A', 'B']) utils.book_append_sheet(book, rows, name);
    return write(book, { type: 'buffer', bookType: 'xls' }) as Buffer;
  };

  test.each<[string, () => string | Buffer]>([
    ['xlsx', () => sheet('<row><c t="s"><v>0</v></c></row>'.repeat(120_000))],
    ['xlsx, inline', () => sheet('<x:row><x:c t="inlineStr"><x:is><x:t>a</x:t></x:is></x:c></x:row>'.repeat(120_000))],
    ['ods', () => fods(`<table:table table:name="A">${odsRow.repeat(120_000)}</table:table>`)],
    ['ods, repeated', () => repeated(120_000, 1)],
    ['ods, in sheets', () => fods(`<table:table table:name="A">${odsRow}</table:table>`.repeat(501))],
    ['xls', xls],
  ])('%s', async (_name, file) => {
    const parse = jest.spyOn(library, 'parseWorkbook');
    expect((await preview(file())).errors).toMatchObject([{ code: 'TOO_MANY_PUPILS' }]);
    expect(parse).not.toHaveBeenCalled();
  });

  test('rows that hold only formats or empty results do not count', async () => {
    const parse = jest.spyOn(library, 'parseWorkbook');
    const empty = '<row><c s="1"/><c t="str"><f>A1</f><v></v></c></row>'.repeat(101_000);
    const file = sheet(`<row><c t="s"><v>0</v></c></row>${empty}`, 'ROY Léa');
    expect(await accepted(file, CLASSIC)).toEqual(['ROY|Léa|']);
    expect(parse).toHaveBeenCalledTimes(1);
  });
});

test.each(['!', '()', ' (a)*'])('a run of %s is a note only at the end of a name', (mark) => {
  const run = mark.repeat(45);
  expect([parseNameCell(`Roy${run}`).name, parseNameCell(`Roy${run}x`).name]).toEqual(['Roy', `Roy${run}x`]);
});
