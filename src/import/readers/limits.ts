import { UnreadableFile } from '../issue';

export const MAX_BYTES = 50 * 1024 * 1024;
export const MAX_PUPILS = 50_000;
/** ENT exports list parents and staff too. */
export const MAX_ROWS = 4 * MAX_PUPILS;
export const MAX_COLUMNS = 200;
export const MAX_CELLS = 5_000_000;

export const fileTooLarge = () =>
  new UnreadableFile(
    'FILE_TOO_LARGE',
    'Ce fichier dépasse 50 Mo (une fois décompressé). Exportez seulement les élèves de votre établissement.',
  );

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
