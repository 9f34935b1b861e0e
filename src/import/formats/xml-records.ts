import { isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import { XmlError, XmlReader, type XmlElement } from '../../basics';
import { UnreadableFile } from '../issue';
import { decodeMixed, detectUtf16 } from './decode';

export type Chunks = AsyncIterable<Buffer> | Iterable<Buffer>;

/** This is far more than a pupil's record holds. */
const MAX_RECORD_ELEMENTS = 60_000;
const MAX_PENDING_BYTES = 1024 * 1024;
/** The byte of `>`. */
const TAG_END = 0x3e;
const DECLARATION_BYTES = 200;

/** The encoding of whatever in the file is not UTF-8. SIECLE's own is ISO-8859-15. */
function legacyEncodingOf(firstChunk: Buffer): string {
  const declaration = firstChunk.toString('latin1', 0, DECLARATION_BYTES);
  return /encoding=["'](windows-1252|iso-8859-1)["']/i.test(declaration) ? 'windows-1252' : 'iso-8859-15';
}

/** UTF-8 is tried first whatever the file declares, because editors change the bytes and leave the declaration. */
function decodeBytes(bytes: Buffer, legacyEncoding: string): string {
  if (isUtf8(bytes)) return bytes.toString();
  // These bytes are control characters in ISO-8859, so in practice they are Windows letters and quotes.
  const hasWindowsBytes = bytes.some((byte) => byte >= 0x80 && byte < 0xa0);
  return decodeMixed(bytes, hasWindowsBytes ? 'windows-1252' : legacyEncoding);
}

async function* decodeChunks(chunks: Chunks): AsyncGenerator<string> {
  let isFirstChunk = true;
  let utf16Decoder: ReturnType<typeof iconv.getDecoder> | undefined;
  let legacyEncoding = 'iso-8859-15';
  let pending = Buffer.alloc(0);
  for await (const chunk of chunks) {
    if (isFirstChunk) {
      isFirstChunk = false;
      legacyEncoding = legacyEncodingOf(chunk);
      const utf16 = detectUtf16(chunk);
      if (utf16) utf16Decoder = iconv.getDecoder(utf16);
    }
    if (utf16Decoder) {
      yield utf16Decoder.write(chunk);
      continue;
    }
    // A chunk may end in the middle of a character, so what follows its last tag waits for the next chunk.
    const bytes = Buffer.concat([pending, chunk]);
    const end = bytes.lastIndexOf(TAG_END) + 1;
    pending = bytes.subarray(end);
    if (pending.length > MAX_PENDING_BYTES) throw new XmlError('a text of more than 1 MB');
    yield decodeBytes(bytes.subarray(0, end), legacyEncoding);
  }
  yield decodeBytes(pending, legacyEncoding);
}

/** What to do with each element at a path below the root, such as `DONNEES/ELEVES/ELEVE`. */
type RecordHandlers = Record<string, (element: XmlElement, line: number) => void>;

/** An element that has a handler, while its content is being read. */
interface OpenRecord {
  element: XmlElement;
  line: number;
  elementCount: number;
  handler: RecordHandlers[string];
}

/** Returns a reader that keeps in memory only the elements that have a handler, and only one of them at a time. */
function recordReader(handlers: RecordHandlers, checkRoot?: (name: string) => void): XmlReader {
  // The path of each element that is open around the current record, from the root down.
  const openPaths: string[] = [];
  let record: OpenRecord | undefined;
  return new XmlReader({
    open(ancestry, line) {
      if (record) {
        record.elementCount++;
        if (record.elementCount > MAX_RECORD_ELEMENTS) throw new XmlError('an oversized record');
        return;
      }
      const element = ancestry.at(-1) as XmlElement;
      const isRoot = openPaths.length === 0;
      if (isRoot) checkRoot?.(element.name);
      const path = openPaths.length > 1 ? `${openPaths.at(-1) ?? ''}/${element.name}` : element.name;
      const handler = !isRoot && Object.hasOwn(handlers, path) ? handlers[path] : undefined;
      if (handler) record = { element, line, elementCount: 0, handler };
      else openPaths.push(path);
    },
    // Returning true keeps the element out of its parent, so that it is not held in memory.
    close(element) {
      if (record && record.element !== element) return false;
      if (record) record.handler(element, record.line);
      else openPaths.pop();
      record = undefined;
      return true;
    },
  });
}

/** Reads XML as a stream, and calls a handler for each record. */
export async function readRecords(
  chunks: Chunks,
  handlers: RecordHandlers,
  checkRoot?: (name: string) => void,
): Promise<void> {
  const reader = recordReader(handlers, checkRoot);
  try {
    for await (const text of decodeChunks(chunks)) {
      reader.write(text);
    }
    reader.end();
  } catch (error) {
    if (!(error instanceof XmlError)) throw error;
    const message =
      'Ce fichier est incomplet ou abîmé, ou n’est pas une liste d’élèves. Refaites l’export, et envoyez-le sans le modifier.';
    throw new UnreadableFile('WRONG_FILE', message, reader.line);
  }
}
