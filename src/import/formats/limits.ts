import { UnreadableFile } from '../issue';

export const MAX_BYTES = 50 * 1024 * 1024;
export const MAX_PUPILS = 50_000;
/** ENT exports list parents and staff too. */
export const MAX_ROWS = 4 * MAX_PUPILS;
/** A workbook is parsed whole, and many times more slowly than text. */
const MAX_WORKBOOK_ROWS = 2 * MAX_PUPILS;
const MAX_SHEETS = 500;
export const MAX_COLUMNS = 200;
export const MAX_CELLS = 5_000_000;
/** Empty ones included: a spreadsheet may save all of its 1,048,576 rows. */
const MAX_LINES = 1_100_000;
const MAX_LINE_BYTES = 400_000;
const [LF, CR] = [0x0a, 0x0d];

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

/** Counts what a workbook holds, hidden sheets included, so that too much is refused before any of it is parsed. */
export class Census {
  private sheets = 0;
  private rows = 0;
  private cells = 0;
  private lastRow?: number;

  addSheet(): void {
    this.lastRow = undefined;
    if (++this.sheets > MAX_SHEETS) throw tooManyPupils();
  }

  /** Filled cells, in the order of their rows. `height` is how many times the row is repeated. */
  addCells(row: number, width = 1, height = 1): void {
    if (row !== this.lastRow) this.rows += height;
    this.lastRow = row;
    this.cells += width * height;
    if (this.rows > MAX_WORKBOOK_ROWS || this.cells > MAX_CELLS) throw tooManyPupils();
  }
}

/** Refuses text before it is decoded: tens of millions of matches in one string would bring the whole process down. */
export function checkLines(bytes: Buffer): void {
  let [line, lineStart, filledLines, lastFilled, previous] = [1, 0, 0, 0, 0];
  for (let index = 0; index < bytes.length; index++) {
    const byte = bytes[index] ?? 0;
    if (byte === CR || byte === LF) {
      if (byte === CR || previous !== CR) line++;
      lineStart = index;
      if (line > MAX_LINES || filledLines > MAX_ROWS) throw tooManyPupils();
    } else if (index - lineStart > MAX_LINE_BYTES) throw tooManyColumns(line);
    else if (lastFilled !== line && byte >= 0x41 && byte !== 0x7c) {
      // A letter, near enough, in any encoding.
      lastFilled = line;
      filledLines++;
    }
    // Zero bytes are the other half of UTF-16.
    if (byte) previous = byte;
  }
}
