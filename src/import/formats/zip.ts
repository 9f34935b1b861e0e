import { buffer } from 'node:stream/consumers';
import { promisify } from 'node:util';
import { crc32 } from 'node:zlib';
import yauzl from 'yauzl';
import { UnreadableFile } from '../issue';
import { fileTooLarge, MAX_BYTES } from './limits';

const MAX_ENTRIES = 1000;
/** Folders, and the files that macOS and Windows add to an archive. */
const IGNORED_ENTRY = /\/$|^__MACOSX\/|(^|\/)(\.|Thumbs\.db$)/;

export interface ZippedFile {
  name: string;
  readChunks: () => AsyncGenerator<Buffer>;
  readAll: () => Promise<Buffer>;
}

const damagedArchive = () =>
  new UnreadableFile(
    'WRONG_FILE',
    'Cette archive est abîmée ou protégée par un mot de passe. Téléchargez-la de nouveau, ou envoyez le fichier qu’elle contient.',
  );

/** The declared sizes are checked before anything is inflated. If one is a lie, yauzl stops inflating at that size. */
export async function filesInZip(bytes: Buffer): Promise<ZippedFile[]> {
  const { zip, entries } = await listEntries(bytes).catch(() => Promise.reject(damagedArchive()));
  const declaredBytes = entries.reduce((total, { uncompressedSize }) => total + uncompressedSize, 0);
  if (declaredBytes > MAX_BYTES) throw fileTooLarge();
  const openEntry = promisify<yauzl.Entry, NodeJS.ReadableStream>(zip.openReadStream.bind(zip));

  async function* chunksOf(entry: yauzl.Entry): AsyncGenerator<Buffer> {
    let checksum = 0;
    try {
      for await (const chunk of await openEntry(entry)) {
        checksum = crc32(chunk, checksum);
        yield chunk as Buffer;
      }
    } catch {
      throw damagedArchive();
    }
    if (checksum !== entry.crc32) throw damagedArchive();
  }

  return entries
    .filter(({ fileName }) => !IGNORED_ENTRY.test(fileName))
    .map((entry) => ({
      name: entry.fileName,
      readChunks: () => chunksOf(entry),
      readAll: () => buffer(chunksOf(entry)),
    }));
}

function listEntries(bytes: Buffer): Promise<{ zip: yauzl.ZipFile; entries: yauzl.Entry[] }> {
  return new Promise((resolve, reject) => {
    yauzl.fromBuffer(bytes, { lazyEntries: true }, (error, zip) => {
      if (error) return reject(error);
      if (zip.entryCount > MAX_ENTRIES) return reject(new Error('too many entries'));
      const entries: yauzl.Entry[] = [];
      zip.on('error', reject);
      zip.on('end', () => resolve({ zip, entries }));
      zip.on('entry', (entry: yauzl.Entry) => {
        entries.push(entry);
        zip.readEntry();
      });
      zip.readEntry();
    });
  });
}
