import { gzipSync } from 'node:zlib';
import { MAX_BYTES, MAX_PUPILS } from '../../src/import/formats/limits';
import { siecle, workbookParts, zip } from '../support/pupil-files';
import { accepted, CLASSIC, preview } from '../support/pupil-import';

const CSV = 'Nom;Prénom\nRoy;Léa\n';
const list = (length: number) => Array.from({ length }, (_, index) => `e.${index};Roy;Léa;6A\n`).join('');
const latin1 = (text: string) => Buffer.from(text, 'latin1');

test.each([
  [latin1('%PDF-1.7'), 'PDF'],
  [latin1('\xd0\xcf\x11\xe0\xa1\xb1'), '.xls'],
  [latin1('\x89PNG\r\n'), 'image'],
  [latin1('\x7fELF\x02\x01\x01\0\0\0\0\0'), 'format inconnu'],
  [gzipSync(CSV), 'gzip'],
  ['<html><body>Connexion</body></html>', 'page web'],
  [zip({ mimetype: 'application/vnd.oasis.opendocument.spreadsheet' }), '.ods'],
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
