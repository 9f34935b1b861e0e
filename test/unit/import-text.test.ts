import iconv from 'iconv-lite';
import { accepted, CLASSIC, codes, OTHER_UAI, preview, pupilsOf, UAI } from '../support/pupil-import';

const PUPILS = ['c.faure|Faure|Chloé|6e 2', '0071|Lecœur|Anaïs|3E1', 'e.dalmeida|D’Almeida|Éloïse|4e B'];
const HEADER = 'Identifiant ENT;Nom;Prénom;Classe;RNE\n';
const BODY = PUPILS.map((pupil) => `${pupil.replaceAll('|', ';')};${UAI}\n`).join('');
const row = (cells: string) => `${cells};${UAI}\n`;
const eachCell = (text: string, form: string) => text.replace(/[^;\n]+/g, form);

const SAVED_AS: Record<string, (text: string) => string | Buffer> = {
  'UTF-8': (text) => text,
  'UTF-8 with its mark': (text) => `\ufeff${text}`,
  'UTF-16LE with its mark': (text) => iconv.encode(`\ufeff${text}`, 'utf-16le'),
  'UTF-16BE with its mark': (text) => iconv.encode(`\ufeff${text}`, 'utf-16be'),
  'UTF-16LE': (text) => iconv.encode(text, 'utf-16le'),
  'UTF-16BE': (text) => iconv.encode(text, 'utf-16be'),
  'Windows-1252': (text) => iconv.encode(text, 'windows-1252'),
  'Mac Roman': (text) => iconv.encode(text, 'macintosh'),
  'half UTF-8, half Windows-1252': (text) =>
    Buffer.concat([Buffer.from(text.slice(0, -30)), iconv.encode(text.slice(-30), 'windows-1252')]),
  'UTF-8 reopened as Windows-1252': (text) => iconv.decode(Buffer.from(text), 'windows-1252'),
  'decomposed accents': (text) => text.normalize('NFD'),
  commas: (text) => text.replaceAll(';', ','),
  tabs: (text) => text.replaceAll(';', '\t'),
  'a declared separator': (text) => `sep=|\n${text.replaceAll(';', '|')}`,
  CRLF: (text) => text.replaceAll('\n', '\r\n'),
  CR: (text) => text.replaceAll('\n', '\r'),
  'no last line end': (text) => text.trimEnd(),
  'Ctrl+Z at the end': (text) => `${text}\x1a`,
  'padded cells': (text) => eachCell(text, ' $&\u00a0'),
  'padded rows': (text) => text.replaceAll('\n', ';;;\n;;;;\n\n'),
  'one more column': (text) => text.replaceAll('\n', ';Remarque\n'),
  'an empty first column': (text) => text.replace(/.+/g, ';$&'),
  'double quotes': (text) => eachCell(text, ' "$&" '),
  'single quotes': (text) => eachCell(text, "'$&'"),
  'curly quotes': (text) => eachCell(text, '“$&”'),
  'text formulas': (text) => eachCell(text, '="$&"'),
  'an apostrophe before a number': (text) => text.replace('0071', "'0071"),
  'direction marks around a login': (text) => text.replace('0071', '\u202a0071\u200e'),
  'whole lines in quotes': (text) => text.replace(/.+/g, '"$&"'),
  'comma lines in the first column of a sheet': (text) => text.replaceAll(';', ',').replace(/.+/g, '$&;;;'),
  'a title': (text) => `Élèves, rentrée de septembre\n\n${text}`,
  'a title in several cells': (text) => `Collège des Essais;${UAI};2026-2027;Liste\n${text}`,
  'rules around the list': (text) => `-----\n${text}=====;===\n`,
  'a total': (text) => `${text}Total;3\n`,
  'an RNE without its zero': (text) => text.replaceAll(UAI, '350028r'),
};

describe.each([
  ['with a header', HEADER + BODY],
  ['without a header', BODY],
])('%s', (_name, text) => {
  test.each(Object.entries(SAVED_AS))('%s', async (_form, save) => {
    expect(await accepted(save(text))).toEqual(PUPILS);
  });
});

test.each([
  ['macintosh', 'Roy|Inès'],
  ['macintosh', 'Roy|Éric'],
  ['macintosh', 'Muñoz|João'],
  ['windows-1252', 'GARCÍA|Žan'],
  ['windows-1252', 'FRANÇOIS|MAËL'],
  ['iso-8859-15', 'LECŒUR|Loïc'],
  ['cp850', 'Roy|Hélène'],
])('a single name shows %s: %s', async (encoding, name) => {
  expect(await accepted(iconv.encode(row(`x.y;${name.replace('|', ';')};6A`), encoding))).toEqual([`x.y|${name}|6A`]);
});

test.each([
  'LOGIN;NOM;PRENOM;CLASSE;UAI',
  'login_ent;nom_eleve;prenom_eleve;division;code_rne',
  'LoginENT;NomEleve;PrenomEleve;LibelleClasse;CodeRNE',
  'Identifiant de l’ENT*;Nom de famille (obligatoire);Prénom(s);Classe actuelle;Établissement',
  'username;lastName;firstName;class;school',
  'Login;Nom;Pr?nom;Classe / Division;N° UAI',
])('the header %s', async (header) => {
  expect(await accepted(`${header}\n${BODY}`)).toEqual(PUPILS);
});

test.each([
  ['repeated', HEADER + BODY.replace('\n', `\n${HEADER}`)],
  ['moved down by a sort', BODY.replace('\n', `\n${HEADER}`)],
  ['in another order', (HEADER + BODY).replace(/.+/g, (line) => line.split(';').reverse().join(';'))],
])('a header that is %s', async (_name, file) => {
  expect(await accepted(file)).toEqual(PUPILS);
});

test('a short row that a sort put above the header is still a pupil', async () => {
  expect(await accepted('a1;Roy;Léa\nGuid;Nom;Prénom;Groupe;Option\nh2;Gay;Tom')).toEqual([
    'a1|Roy|Léa|',
    'h2|Gay|Tom|',
  ]);
});

test('lines are numbered as in an editor', async () => {
  const { rows } = await preview('Liste\r\n\r\nlogin;nom;prénom;note\r\na;Roy;Léa;"un\r\ndeux"\r\n;;\r\nb;Gay;Tom');
  expect(rows.map(({ line }) => line)).toEqual([4, 7]);
});

test.each([
  ['O"Neil;Léa', 'O"Neil|Léa'],
  ['"Roy;Léa', 'Roy|Léa'],
  ['Roy;Léa"', 'Roy|Léa'],
  ['"Roy; fils";"Léa ""Lili"""', 'Roy; fils|Léa "Lili"'],
  ['"Roy "dit" Gay";Léa', 'Roy "dit" Gay|Léa'],
  ['"Roy\nGay";Léa', 'Roy Gay|Léa'],
])('the quotes in %j swallow no row', async (names, expected) => {
  expect(await accepted(HEADER + row(`x.y;${names};6A`) + BODY)).toEqual([`x.y|${expected}|6A`, ...PUPILS]);
});

test('two stray quotes in an unused column do not swallow a short row', async () => {
  const file = 'Guid;Nom;Prénom;Groupe;Option;Régime\na;Roy;Léa;"G1\nb;Gay;Tom;G2"\nc;Ly;Eva;G1;Latin;DP';
  expect(await accepted(file)).toEqual(['a|Roy|Léa|', 'b|Gay|Tom|', 'c|Ly|Eva|']);
});

test.each([
  [row(';Roy;Léa;6A'), 'MISSING_VALUE'],
  [row('x.y;Roy;;6A'), 'MISSING_VALUE'],
  ['x.y;Roy;Léa;6A;', 'MISSING_VALUE'],
  ['x.y;Roy;Léa;6A;Rennes', 'BAD_UAI'],
  [`x.y;Roy;Léa;6A;${OTHER_UAI}`, 'WRONG_SCHOOL'],
  [row(`${'x'.repeat(236)};Roy;Léa;6A`), 'TOO_LONG'],
  [row(`x.y;${'é'.repeat(256)};Léa;6A`), 'TOO_LONG'],
  [row(`x.y;Roy;Léa;${'a'.repeat(151)}`), 'TOO_LONG'],
  [row('C.FAURE;Roy;Léa;6A'), 'DUPLICATE_LOGIN'],
  [row('x.y;Roy;L\ufffda;6A'), 'BAD_ENCODING'],
  [row('x.y;Roy;fils;Léa;6A'), 'BAD_ROW'],
  [row('x.y;Roy;Léa'), 'BAD_ROW'],
  ['x.y;Léa;6A', 'BAD_ROW'],
  [row('x.y;R\0oy;Léa;6A'), 'BAD_ROW'],
  [row('x.y;\x1b[1mRoy;Léa;6A'), 'BAD_ROW'],
  [row('x\u200b.y;Roy;Léa;6A'), 'BAD_ROW'],
  ['Nom;Prénom;Classe;RNE;Login', 'BAD_ROW'],
  ...['1,23457E+12', '1.23457E12', '12345.0', '1 234 567', '#N/A'].map((login) => [
    row(`${login};Roy;Léa;6A`),
    'SPREADSHEET_DAMAGE',
  ]),
  ...['4,00E+02', '06-janv', '6-Jan', 'juin-01', '06/01/2026', '2026-01-06 00:00:00'].map((name) => [
    row(`x.y;Roy;Léa;${name}`),
    'SPREADSHEET_DAMAGE',
  ]),
])('the line %j is refused with %s', async (line, code) => {
  expect(codes((await preview(HEADER + BODY + line)).errors)).toEqual([`${code} 5`]);
});

test('an old date in place of a class is damage too, though it is masked as a birth date', async () => {
  expect(codes((await preview(BODY + row('x.y;Roy;Léa;06/01/2019'))).errors)).toEqual(['SPREADSHEET_DAMAGE 4']);
});

test.each(['4E2', '6-1', '6/1', '6.0', '6-Mars', '3-Marie', 'CE1, CE2'])('%s is a class', async (name) => {
  expect(await accepted(row(`x.y;Roy;Léa;${name}`))).toEqual([`x.y|Roy|Léa|${name}`]);
});

test('every error is listed, and another school is named beside this one', async () => {
  const { errors } = await preview(`${HEADER}${row(';Roy;;6A')}x.y;Gay;Tom;6A;${OTHER_UAI}`);
  expect(codes(errors)).toEqual(['MISSING_VALUE 2', 'MISSING_VALUE 2', 'WRONG_SCHOOL 3']);
  expect(errors[2]?.message).toMatch(/Lycée du Brouillon.*Collège des Essais/);
});

test.each([
  ['names first', row('Roy;Léa;lroy;6A')],
  ['no login', 'ROY;Léa;F;6A\nGAY;Tom;M;6A'],
  ['two columns for the login', 'Id;Login;Nom;Prénom\n1;x.y;Roy;Léa'],
  ['two columns for the name', 'Login;Nom;Prénom;Nom\nx.y;Roy;Léa;Gay'],
])('%s: the teacher is asked for the columns', async (_name, file) => {
  expect(codes((await preview(file)).errors)).toEqual(['UNKNOWN_COLUMNS']);
});

test('chosen columns and a typed class settle it', async () => {
  const columns = { login: 2, lastName: 0, firstName: 1 };
  expect(await accepted('Roy;Léa;lroy', { columns, className: '6A' })).toEqual(['lroy|Roy|Léa|6A']);
});

test.each([
  ['a pupil above the header', row('x.y;Roy;Léa;6A') + HEADER + BODY, 'ASSUMED 1'],
  ['an empty class', row('x.y;Roy;Léa;'), 'EMPTY_CLASS 1'],
  ['a lost accent', row('x.y;Y?lmaz;Léa;6A'), 'BAD_ENCODING 1'],
  ['line numbers as logins, beside the RNE', row('1;Roy;Léa;6A') + row('2;Gay;Tom;6A'), 'ASSUMED'],
])('%s is a warning', async (_name, file, warning) => {
  const { warnings, errors } = await preview(file);
  expect([codes(warnings), errors]).toEqual([[warning], []]);
});

test.each([
  ['Élève;Classe\nLE GALL Marie Lou;6A', 'LE GALL|Marie Lou|6A', []],
  ['Élève;Classe\nde LA RUE Jean;6A', 'de LA RUE|Jean|6A', []],
  ['Élève;Classe\nJean de LA RUE;6A', 'de LA RUE|Jean|6A', []],
  ['Élève;Classe\nLe Gall, Marie Lou;6A', 'Le Gall|Marie Lou|6A', []],
  ['Élève;Classe\nRoy Léa;6A', 'Roy|Léa|6A', []],
  ['Prénom Nom;Classe\nLéa Roy;6A', 'Roy|Léa|6A', []],
  ['Nom;Classe\nROY Léa;6A', 'ROY|Léa|6A', []],
  ['Liste des 6A\nROY Léa', 'ROY|Léa|', ['ASSUMED', 'EMPTY_CLASS 2']],
  ['ROY Léa\tTS2', 'ROY|Léa|TS2', ['ASSUMED']],
  ['Le GALL;Léa;6A', 'Le GALL|Léa|6A', ['ASSUMED']],
])('the classic list %j', async (file, pupil, warnings) => {
  const review = await preview(file, CLASSIC);
  expect([pupilsOf(review), codes(review.warnings), review.errors]).toEqual([[pupil], warnings, []]);
});

test.each([
  ['Élèves\nROY MARIE LOU', 'AMBIGUOUS_NAME 2'],

  [BODY, 'UNKNOWN_COLUMNS'],
])('the classic list %j is refused', async (file, error) => {
  expect(codes((await preview(file, CLASSIC)).errors)).toEqual([error]);
});
