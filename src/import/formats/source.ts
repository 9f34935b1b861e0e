import iconv from 'iconv-lite';
import { quoted, UnreadableFile, type Issue } from '../issue';
import { cleanRows } from './clean-rows';
import { csvRows } from './csv';
import { decodeText, detectUtf16 } from './decode';
import { checkTextSize, emptyFile, fileTooLarge, MAX_BYTES } from './limits';
import type { Sheet } from './row';
import { parseSiecle, type SiecleFile } from './siecle';
import { odsSheets, openDocumentSheets, xlsSheets, xlsxSheets } from './workbook';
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
/** The format of a text file is judged on this many of its first bytes. */
const START_BYTES = 2000;
const SAVE_AS = 'Enregistrez la liste au format .xlsx ou CSV.';
const ODS_MIME_TYPE = 'opendocument.spreadsheet';
const OTHER_OPEN_DOCUMENT = 'un document LibreOffice (.odt, .odp…), et non un classeur';
const FLAT_OPEN_DOCUMENT_START = /^\s*(<[?!][^>]*>\s*)*<office:document\s/;
const XML_OR_HTML_START = /^\s*<(\?xml|!|(html|table|BEE_\w+|STS_EDT)[\s>]|\w[^<>]*>\s*<)/i;
/** Old programs end a text file with this character. */
const CTRL_Z = '\x1a';

/** The first bytes of an .xls or a .doc. */
const OLD_OFFICE_SIGNATURE = '\xd0\xcf\x11\xe0';
/** The formats that people send by mistake, by their first bytes. */
const WRONG_FORMATS = {
  '%PDF': 'un PDF',
  '{\\rtf': 'un texte mis en forme (RTF)',
  '\x89PNG': 'une image',
  '\xff\xd8\xff': 'une image',
  '\x1f\x8b': 'une archive gzip',
};

const wrongFormat = (what: string) => new UnreadableFile('WRONG_FILE', `Ce fichier est ${what}. ${SAVE_AS}`);
const startsWith = (bytes: Buffer, signature: string) => bytes.toString('latin1', 0, signature.length) === signature;
/** The third byte of a zip is a small number, which tells it from a text that starts with `PK`. */
const isZip = (bytes: Buffer) => startsWith(bytes, 'PK') && (bytes[2] ?? 0) < 8;

function isBinary(text: string): boolean {
  // Those from 0x80 to 0x9f do not count, because garbled accents produce them.
  const controlCharacters = text.match(/[^\P{Cc}\s\x80-\x9f]/gu) ?? [];
  // A few of them are a fault in one line, and are reported on that line.
  const tolerated = 2 + text.length / 50;
  return controlCharacters.length > tolerated;
}

function* chunksOf(bytes: Buffer): Generator<Buffer> {
  for (let start = 0; start < bytes.length; start += CHUNK_BYTES) {
    yield bytes.subarray(start, start + CHUNK_BYTES);
  }
}

/** The format is told from the content, because a file's name is often wrong. */
export async function openSource(bytes: Buffer): Promise<Source> {
  if (bytes.length > MAX_BYTES) throw fileTooLarge();
  return isZip(bytes) ? openZip(await filesInZip(bytes)) : openUnzipped(bytes);
}

async function openWorkbook(readSheets: (warnings: Issue[]) => Sheet[] | Promise<Sheet[]>): Promise<Sheets> {
  const warnings: Issue[] = [];
  const sheets = await readSheets(warnings);
  for (const sheet of sheets) {
    sheet.rows = await cleanRows(sheet.rows, warnings);
  }
  return { format: 'sheets', sheets, warnings };
}

async function openUnzipped(bytes: Buffer): Promise<Source> {
  if (startsWith(bytes, OLD_OFFICE_SIGNATURE)) return openWorkbook((warnings) => xlsSheets(bytes, warnings));
  for (const [signature, description] of Object.entries(WRONG_FORMATS)) {
    if (startsWith(bytes, signature)) throw wrongFormat(description);
  }
  const start = iconv.decode(bytes.subarray(0, START_BYTES), detectUtf16(bytes) ?? 'utf-8');
  if (FLAT_OPEN_DOCUMENT_START.test(start)) {
    if (!bytes.includes('<office:spreadsheet')) throw wrongFormat(OTHER_OPEN_DOCUMENT);
    return openWorkbook((warnings) => openDocumentSheets(bytes, warnings));
  }
  if (XML_OR_HTML_START.test(start)) return parseSiecle(chunksOf(bytes));
  if (isBinary(start)) throw wrongFormat('d’un format inconnu');
  return openCsv(bytes);
}

async function openCsv(bytes: Buffer): Promise<Sheets> {
  checkTextSize(bytes);
  const { text, warnings } = decodeText(bytes);
  const csv = text.endsWith(CTRL_Z) ? text.slice(0, -1) : text;
  const rows = await cleanRows(csvRows(csv, warnings), warnings);
  return { format: 'sheets', sheets: [{ name: '', rows, hiddenColumns: [] }], warnings };
}

/** A zip is an .xlsx, an .ods, or an archive with a list in it. */
async function openZip(files: ZippedFile[]): Promise<Source> {
  const fileNamed = (name: string) => files.find((file) => file.name === name);
  if (fileNamed('xl/workbook.xml')) return openWorkbook((warnings) => xlsxSheets(files, warnings));
  const mimeType = await fileNamed('mimetype')?.readAll();
  if (mimeType?.includes(ODS_MIME_TYPE)) return openWorkbook((warnings) => odsSheets(files, warnings));
  if (mimeType) throw wrongFormat(OTHER_OPEN_DOCUMENT);
  if (fileNamed('[Content_Types].xml')) throw wrongFormat('un document Office d’un autre format que .xlsx');
  return openArchivedList(files);
}

function filesThatMayBeTheList(files: ZippedFile[]): ZippedFile[] {
  const textFiles = files.filter(({ name }) => /\.(xml|csv|tsv|txt)$/i.test(name));
  const siecleFiles = textFiles.filter(({ name }) => /eleves[^/]*\.xml$/i.test(name));
  if (siecleFiles.length) return siecleFiles;
  return textFiles.length ? textFiles : files;
}

async function openArchivedList(files: ZippedFile[]): Promise<Source> {
  const [file, ...others] = filesThatMayBeTheList(files);
  if (!file) throw emptyFile();
  if (others.length) {
    const message = `Cette archive contient plusieurs fichiers, dont ${quoted(file.name)}. Ouvrez-la, et envoyez seulement la liste des élèves.`;
    throw new UnreadableFile('WRONG_FILE', message);
  }
  if (/\.xml$/i.test(file.name)) return parseSiecle(file.readChunks());
  const bytes = await file.readAll();
  if (isZip(bytes)) {
    const message = `Ouvrez cette archive, et envoyez le fichier ${quoted(file.name)} qu’elle contient.`;
    throw new UnreadableFile('WRONG_FILE', message);
  }
  return openUnzipped(bytes);
}
