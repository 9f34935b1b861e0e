import iconv from 'iconv-lite';
import { quoted, UnreadableFile, type Issue } from '../issue';
import { cleanRows } from './cells';
import { decodeText, wideEncoding } from './decode';
import { delimitedRows } from './delimited';
import { checkLines, emptyFile, fileTooLarge, MAX_BYTES } from './limits';
import { parseSiecle, type SiecleFile } from './siecle';
import { odsSheets, openDocumentSheets, xlsSheets, xlsxSheets, type Sheet } from './workbook';
import { filesInZip, type ZippedFile } from './zip';

/** What a file holds, whatever its format, before anyone has said which column is what. */
export type Source = Sheets | SiecleFile;

/** A workbook, or a text file as one sheet. */
export interface Sheets {
  format: 'sheets';
  sheets: Sheet[];
  warnings: Issue[];
}

const CHUNK_BYTES = 64 * 1024;
const SAVE_AS = 'Enregistrez la liste au format .xlsx ou CSV.';
const OLD_OFFICE = '\xd0\xcf\x11\xe0';
const OPEN_SPREADSHEET = 'opendocument.spreadsheet';
const OPEN_DOCUMENT = 'un document LibreOffice (.odt, .odp…), et non un classeur';
const OTHER_FORMATS = {
  '%PDF': 'un PDF',
  '{\\rtf': 'un texte mis en forme (RTF)',
  '\x89PNG': 'une image',
  '\xff\xd8\xff': 'une image',
  '\x1f\x8b': 'une archive gzip',
};

const wrongFormat = (what: string) => new UnreadableFile('WRONG_FILE', `Ce fichier est ${what}. ${SAVE_AS}`);
const isZip = (bytes: Buffer) => bytes.toString('latin1', 0, 2) === 'PK' && (bytes[2] ?? 0) < 8;
/** A control character or two is a fault of one line, which is told as such. Garbled accents hold the upper ones. */
const isBinary = (text: string) => (text.match(/[^\P{Cc}\s\x80-\x9f]/gu)?.length ?? 0) > 2 + text.length / 50;

function* inChunks(bytes: Buffer): Generator<Buffer> {
  for (let start = 0; start < bytes.length; start += CHUNK_BYTES) yield bytes.subarray(start, start + CHUNK_BYTES);
}

/** The content says what the format is: names of files prove nothing. */
export async function openSource(bytes: Buffer): Promise<Source> {
  if (bytes.length > MAX_BYTES) throw fileTooLarge();
  return isZip(bytes) ? openZip(await filesInZip(bytes)) : openPlain(bytes);
}

async function openWorkbook(read: (warnings: Issue[]) => Sheet[] | Promise<Sheet[]>): Promise<Sheets> {
  const warnings: Issue[] = [];
  const sheets = await read(warnings);
  for (const sheet of sheets) sheet.rows = await cleanRows(sheet.rows, warnings);
  return { format: 'sheets', sheets, warnings };
}

async function openPlain(bytes: Buffer): Promise<Source> {
  if (bytes.toString('latin1', 0, 4) === OLD_OFFICE) return openWorkbook((warnings) => xlsSheets(bytes, warnings));
  const format = Object.entries(OTHER_FORMATS).find(([magic]) => bytes.toString('latin1', 0, magic.length) === magic);
  if (format) throw wrongFormat(format[1]);
  const start = iconv.decode(bytes.subarray(0, 2000), wideEncoding(bytes) ?? 'utf-8');
  if (/^\s*(<[?!][^>]*>\s*)*<office:document\s/.test(start)) {
    if (!bytes.includes('<office:spreadsheet')) throw wrongFormat(OPEN_DOCUMENT);
    return openWorkbook((warnings) => openDocumentSheets(bytes, warnings));
  }
  if (/^\s*<(\?xml|!|(html|table|BEE_\w+|STS_EDT)[\s>]|\w[^<>]*>\s*<)/i.test(start))
    return parseSiecle(inChunks(bytes));
  if (isBinary(start)) throw wrongFormat('d’un format inconnu');
  checkLines(bytes);
  const { text, warnings } = decodeText(bytes);
  // Old programs end a file with Ctrl+Z.
  const rows = await cleanRows(delimitedRows(text.endsWith('\x1a') ? text.slice(0, -1) : text, warnings), warnings);
  return { format: 'sheets', sheets: [{ name: '', rows, hiddenColumns: [] }], warnings };
}

async function openZip(files: ZippedFile[]): Promise<Source> {
  const has = (name: string) => files.some((file) => file.name === name);
  if (has('xl/workbook.xml')) return openWorkbook((warnings) => xlsxSheets(files, warnings));
  const mimetype = await files.find(({ name }) => name === 'mimetype')?.whole();
  if (mimetype?.includes(OPEN_SPREADSHEET)) return openWorkbook((warnings) => odsSheets(files, warnings));
  if (mimetype) throw wrongFormat(OPEN_DOCUMENT);
  if (has('[Content_Types].xml')) throw wrongFormat('un document Office d’un autre format que .xlsx');

  const lists = files.filter(({ name }) => /\.(xml|csv|tsv|txt)$/i.test(name));
  const named = lists.filter(({ name }) => /eleves[^/]*\.xml$/i.test(name));
  const [file, ...others] = [named, lists, files].find((candidates) => candidates.length) ?? [];
  if (!file) throw emptyFile();
  if (others.length) {
    const message = `Cette archive contient plusieurs fichiers, dont ${quoted(file.name)}. Ouvrez-la, et envoyez seulement la liste des élèves.`;
    throw new UnreadableFile('WRONG_FILE', message);
  }
  if (/\.xml$/i.test(file.name)) return parseSiecle(file.chunks());
  const bytes = await file.whole();
  if (isZip(bytes))
    throw new UnreadableFile(
      'WRONG_FILE',
      `Ouvrez cette archive, et envoyez le fichier ${quoted(file.name)} qu’elle contient.`,
    );
  return openPlain(bytes);
}
