import { UnreadableFile } from '../issue';

export const MAX_BYTES = 50 * 1024 * 1024;
export const MAX_PUPILS = 50_000;
/** ENT exports list parents and staff too. */
export const MAX_ROWS = 4 * MAX_PUPILS;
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
