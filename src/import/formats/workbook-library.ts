import { createRequire } from 'node:module';
import * as SheetJs from '@e965/xlsx';
import { UnreadableFile } from '../issue';

/** The part of SheetJS that reads and writes archives. It comes without types. */
interface Archiver {
  read(bytes: Buffer, options: { type: 'buffer' }): object;
  find(archive: object, name: string): { content: Uint8Array } | null;
  utils: {
    cfb_new(): object;
    cfb_add(archive: object, name: string, content: Buffer, options: { unsafe: boolean }): void;
  };
  write(archive: object, options: { fileType: 'zip'; type: 'buffer' }): Buffer;
}

let library: typeof SheetJs | undefined;

/** SheetJS is loaded on first use, because the server and CSV imports never need its megabytes of code. */
export function loadSheetJs(): typeof SheetJs {
  library ??= createRequire(__filename)('@e965/xlsx') as typeof SheetJs;
  return library;
}

export const damagedWorkbook = () =>
  new UnreadableFile(
    'WRONG_FILE',
    'Ce fichier est abîmé, ou n’est pas un classeur. Ouvrez-le dans votre tableur, et enregistrez la liste au format .xlsx ou CSV.',
  );

export const encryptedWorkbook = () =>
  new UnreadableFile(
    'WRONG_FILE',
    'Ce classeur est protégé par un mot de passe. Enregistrez-en une copie sans mot de passe, et envoyez-la.',
  );

/** SheetJS inflates without a limit, so it is only given this archive, of parts whose size was checked. */
export function uncompressedZip(parts: Record<string, Buffer>): Buffer {
  const archiver = loadSheetJs().CFB as Archiver;
  const archive = archiver.utils.cfb_new();
  for (const [name, content] of Object.entries(parts)) {
    archiver.utils.cfb_add(archive, name, content, { unsafe: true });
  }
  return archiver.write(archive, { fileType: 'zip', type: 'buffer' });
}

/** The records of an .xls, under either name that Excel has given them. */
export function xlsRecords(bytes: Buffer): Buffer {
  const archiver = loadSheetJs().CFB as Archiver;
  try {
    const archive = archiver.read(bytes, { type: 'buffer' });
    const stream = archiver.find(archive, '/Workbook') ?? archiver.find(archive, '/Book');
    return Buffer.from(stream?.content ?? []);
  } catch {
    throw damagedWorkbook();
  }
}

export function parseWorkbook(bytes: Buffer, options: SheetJs.ParsingOptions): SheetJs.WorkBook {
  const { read } = loadSheetJs();
  // SheetJS reports damage on the console, where it would break the log and `--json`.
  const { log, error } = console;
  Object.assign(console, { log: () => undefined, error: () => undefined });
  try {
    return read(bytes, { type: 'buffer', dense: true, cellNF: true, cellFormula: false, cellHTML: false, ...options });
  } catch (fault) {
    throw /password|encrypt/i.test(String(fault)) ? encryptedWorkbook() : damagedWorkbook();
  } finally {
    Object.assign(console, { log, error });
  }
}
