import { UnreadableFile } from '../issue';

export const MAX_BYTES = 50 * 1024 * 1024;
export const MAX_PUPILS = 50_000;
/** There may be more rows than pupils, because ENT exports list parents and staff too. */
export const MAX_ROWS = 4 * MAX_PUPILS;
/** A workbook gets fewer rows, because it is parsed whole and many times more slowly than text. */
export const MAX_WORKBOOK_ROWS = 2 * MAX_PUPILS;
export const MAX_SHEETS = 500;
export const MAX_COLUMNS = 200;
export const MAX_CELLS = 5_000_000;
/** This counts empty lines too. A spreadsheet may save all of its 1,048,576 rows. */
const MAX_LINES = 1_100_000;
const MAX_LINE_BYTES = 400_000;
const LF = 0x0a;
const CR = 0x0d;
const LETTER_A = 0x41;
const VERTICAL_BAR = 0x7c;

export const fileTooLarge = () =>
  new UnreadableFile(
    'FILE_TOO_LARGE',
    'Ce fichier dépasse 50 Mo (une fois décompressé). Exportez seulement les élèves de votre établissement.',
  );

export const emptyFile = () =>
  new UnreadableFile('EMPTY_FILE', 'Ce fichier ne contient aucun élève. Vérifiez que c’est le bon fichier.');

export const tooManyPupils = () =>
  new UnreadableFile(
    'TOO_MANY_PUPILS',
    'Ce fichier est trop long : un import compte au plus 50 000 élèves. Découpez-le en plusieurs fichiers.',
  );

export const tooManyColumns = (line: number) =>
  new UnreadableFile(
    'WRONG_FILE',
    'Cette ligne est bien trop longue pour une liste d’élèves. Vérifiez que c’est le bon fichier.',
    line,
  );

/** A rough test that works in any encoding. It need only tell content from separators. */
const mayBeLetter = (byte: number) => byte >= LETTER_A && byte !== VERTICAL_BAR;

/**
 * Refuses a text that has too many lines, or too long a line. This must come before decoding, where tens of millions
 * of matches in one string would crash the whole process.
 */
export function checkTextSize(bytes: Buffer): void {
  let line = 1;
  let lineStart = 0;
  let filledLineCount = 0;
  let lastFilledLine = 0;
  let previousByte = 0;
  for (let index = 0; index < bytes.length; index++) {
    const byte = bytes[index] ?? 0;
    if (byte === CR || byte === LF) {
      const completesCrLf = byte === LF && previousByte === CR;
      if (!completesCrLf) line++;
      lineStart = index;
      if (line > MAX_LINES || filledLineCount > MAX_ROWS) throw tooManyPupils();
    } else if (index - lineStart > MAX_LINE_BYTES) {
      throw tooManyColumns(line);
    } else if (lastFilledLine !== line && mayBeLetter(byte)) {
      lastFilledLine = line;
      filledLineCount++;
    }
    // In UTF-16, a zero byte stands between the CR and the LF.
    if (byte !== 0) previousByte = byte;
  }
}
