import iconv from 'iconv-lite';
import { siecle, zip, type SieclePupil } from '../support/pupil-files';
import { accepted, CLASSIC, codes, OTHER_UAI, preview } from '../support/pupil-import';

const pupil = (fields = {}, structures = ['D:6A'], id = '007'): SieclePupil => ({
  id,
  fields: { NOM_DE_FAMILLE: 'LECŒUR', PRENOM: 'Anaïs', ...fields },
  structures,
});
const XML = siecle([pupil()]);
const LATIN = iconv.encode(XML, 'iso-8859-15');

test.each([
  ['ISO-8859-15', LATIN],
  ['UTF-8 under the same declaration', XML],
  ['UTF-8 with one stray byte', Buffer.concat([Buffer.from(XML), Buffer.from('<!-- é -->', 'latin1')])],
  ['Windows-1252', iconv.encode(XML, 'windows-1252')],
  ['UTF-16', iconv.encode(`\ufeff${XML}`, 'utf-16le')],
  ['a mark and blank lines first', `\ufeff\n\n${XML}`],
  ['zipped', zip({ 'ElevesSansAdresses.xml': LATIN })],
  [
    'zipped on a Mac',
    zip({ '__MACOSX/._ElevesAvecAdresses.xml': '\0', 'a/.DS_Store': '\0', 'a/ElevesAvecAdresses.xml': LATIN }),
  ],
  ['zipped with other exports', zip({ 'Nomenclature.xml': '<BEE_NOMENCLATURES/>', 'ElevesSansAdresses.xml': LATIN })],
])('%s', async (_name, file) => {
  expect(await accepted(file, CLASSIC)).toEqual(['LECŒUR|Anaïs|6A']);
});

test('no letter is cut between two chunks of a large file', async () => {
  const file = siecle(Array.from({ length: 2000 }, (_, id) => pupil({ PRENOM: 'é'.repeat(99) }, ['D:6A'], String(id))));
  expect(new Set(await accepted(file, CLASSIC))).toEqual(new Set([`LECŒUR|${'é'.repeat(99)}|6A`]));
});

test.each([
  ['NOM in an old file', pupil({ NOM: 'ROY' }), 'ROY|Anaïs|6A'],
  ['the name in use', pupil({ NOM_USAGE: 'ROY' }), 'ROY|Anaïs|6A'],
  ['an empty name in use', pupil({ NOM_USAGE: ' ' }), 'LECŒUR|Anaïs|6A'],
  ['no first name', pupil({ PRENOM: '' }), 'LECŒUR||6A'],
  ['a group before the class', pupil({}, ['G:LATIN', 'D:5B']), 'LECŒUR|Anaïs|5B'],
  ['a leaving date to come', pupil({ DATE_SORTIE: '04/07/2999' }), 'LECŒUR|Anaïs|6A'],
  [
    'last year’s class and school',
    pupil({ SCOLARITE_AN_DERNIER: `<CODE_STRUCTURE>CM2</CODE_STRUCTURE><UAJ>${OTHER_UAI}</UAJ><NOM>École</NOM>` }),
    'LECŒUR|Anaïs|6A',
  ],
])('%s', async (_name, one, expected) => {
  expect(await accepted(siecle([one]), CLASSIC)).toEqual([expected]);
});

test.each([
  [pupil({ DATE_SORTIE: '30/06/2020' }), '30/06/2020'],
  [pupil({ DATE_SORTIE: '1/9/2020' }), '1/9/2020'],
  [pupil({ DATE_SORTIE: '2020-06-30' }), '2020-06-30'],
  [pupil({}, ['G:LATIN']), 'aucune classe'],
  [pupil({}, ['D:Inactifs']), 'Inactifs'],
])('a former pupil is skipped with the reason (%#)', async (gone, reason) => {
  const { skipped, counts } = await preview(siecle([gone, pupil({}, ['D:6A'], '8')]), CLASSIC);
  expect(skipped).toEqual([{ line: 3, code: 'LEFT_SCHOOL', message: expect.stringContaining(reason) }]);
  expect(counts.created).toBe(1);
});

test('another school year is a warning', async () => {
  expect(codes((await preview(siecle([pupil()], { year: '2018' }), CLASSIC)).warnings)).toEqual(['OTHER_YEAR']);
});

test.each([
  ['another school', siecle([pupil()], { uai: OTHER_UAI }), 'WRONG_SCHOOL'],
  ['no ELEVE_ID', siecle([pupil({}, ['D:6A'], '')]), 'MISSING_VALUE 3'],
  ['one id for two pupils', siecle([pupil(), pupil({ PRENOM: 'Tom' })]), 'DUPLICATE_LOGIN 4'],
  ['no pupil', siecle([]), 'EMPTY_FILE'],
  ['a cut file', XML.slice(0, -20), 'WRONG_FILE 6'],
])('%s is refused', async (_name, file, error) => {
  expect(codes((await preview(file, CLASSIC)).errors)).toEqual([error]);
});

test.each([
  ['BEE_RESPONSABLES', 'responsables'],
  ['BEE_NOMENCLATURES', 'nomenclature'],
  ['BEE_COMMUN', 'données communes'],
  ['STS_EDT', 'emplois du temps'],
  ['liste', 'XML inconnu'],
])('%s is named, with the export to ask for', async (root, name) => {
  const xml = `<${root}><DONNEES/></${root}>`;
  for (const file of [xml, zip({ 'export.xml': xml })]) {
    expect((await preview(file, CLASSIC)).errors[0]?.message).toMatch(new RegExp(`${name}.*ElevesSansAdresses`));
  }
});

test('an ENT import cannot use it', async () => {
  expect(codes((await preview(XML)).errors)).toEqual(['WRONG_FILE']);
});
