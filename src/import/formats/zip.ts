import { buffer } from 'node:stream/consumers';
import { promisify } from 'node:util';
import { crc32 } from 'node:zlib';
import yauzl from 'yauzl';
import { UnreadableFile } from '../issue';
import { fileTooLarge, MAX_BYTES } from './limits';

const MAX_ENTRIES = 1000;

export interface ZippedFile {
  name: string;
  chunks: () => AsyncGenerator<Buffer>;
  whole: () => Promise<Buffer>;
}

const damaged = () =>
  new UnreadableFile(
    'WRONG_FILE',
    'Cette archive est abîmée ou protégée par un mot de passe. Téléchargez-la de nouveau, ou envoyez le fichier qu’elle contient.',
  );

/** Declared sizes are checked before anything is inflated, and yauzl stops an entry that outgrows its own. */
export async function filesInZip(bytes: Buffer): Promise<ZippedFile[]> {
  const { zip, entries } = await listEntries(bytes).catch(() => Promise.reject(damaged()));
  if (entries.reduce((total, { uncompressedSize }) => total + uncompressedSize, 0) > MAX_BYTES) throw fileTooLarge();
  const open = promisify<yauzl.Entry, NodeJS.ReadableStream>(zip.openReadStream.bind(zip));

  async function* chunksOf(entry: yauzl.Entry): AsyncGenerator<Buffer> {
    let checksum = 0;
    try {
      for await (const chunk of await open(entry)) {
        checksum = crc32(chunk, checksum);
        yield chunk as Buffer;
      }
    } catch {
      throw damaged();
    }
    if (checksum !== entry.crc32) throw damaged();
  }

  return entries
    .filter(({ fileName }) => !/\/$|^__MACOSX\/|(^|\/)(\.|Thumbs\.db$)/.test(fileName))
    .map((entry) => ({ name: entry.fileName, chunks: () => chunksOf(entry), whole: () => buffer(chunksOf(entry)) }));
}

function listEntries(bytes: Buffer): Promise<{ zip: yauzl.ZipFile; entries: yauzl.Entry[] }> {
  return new Promise((resolve, reject) => {
    yauzl.fromBuffer(bytes, { lazyEntries: true }, (error, zip) => {
      if (error || zip.entryCount > MAX_ENTRIES) return reject(error ?? new Error('too many entries'));
      const entries: yauzl.Entry[] = [];
      zip.on('error', reject).on('end', () => resolve({ zip, entries }));
      zip.on('entry', (entry: yauzl.Entry) => {
        entries.push(entry);
        zip.readEntry();
      });
      zip.readEntry();
    });
  });
}
