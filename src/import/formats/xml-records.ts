import { isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import { XmlError, XmlReader, type XmlElement } from '../../basics';
import { UnreadableFile } from '../issue';
import { decodeMixed, wideEncoding } from './decode';

export type Chunks = AsyncIterable<Buffer> | Iterable<Buffer>;

/** Far more than a pupil's record or a row of a sheet holds. */
const MAX_RECORD_ELEMENTS = 60_000;
const MAX_HELD_BYTES = 1024 * 1024;
const TAG_END = 0x3e;

/** Each piece is UTF-8 if it can be, whatever the file declares: editors change the bytes and leave the declaration. */
async function* textPieces(chunks: Chunks): AsyncGenerator<string> {
  let wide: ReturnType<typeof iconv.getDecoder> | null | undefined;
  let legacy = 'iso-8859-15';
  let held = Buffer.alloc(0);
  const decode = (bytes: Buffer) => {
    if (isUtf8(bytes)) return bytes.toString();
    // These bytes are control characters in ISO-8859, and Windows letters and quotes in practice.
    return decodeMixed(bytes, bytes.some((byte) => byte >= 0x80 && byte < 0xa0) ? 'windows-1252' : legacy);
  };
  for await (const chunk of chunks) {
    if (wide === undefined) {
      const encoding = wideEncoding(chunk);
      wide = encoding && iconv.getDecoder(encoding);
      if (/encoding=["'](windows-1252|iso-8859-1)["']/i.test(chunk.toString('latin1', 0, 200))) legacy = 'windows-1252';
    }
    if (wide) {
      yield wide.write(chunk);
      continue;
    }
    // Cut after a tag, which is never in the middle of a character.
    const bytes = Buffer.concat([held, chunk]);
    const end = bytes.lastIndexOf(TAG_END) + 1;
    held = bytes.subarray(end);
    if (held.length > MAX_HELD_BYTES) throw new XmlError('a text of more than 1 MB');
    yield decode(bytes.subarray(0, end));
  }
  yield decode(held);
}

/** What to do with each element at a path below the root, such as `DONNEES/ELEVES/ELEVE`. */
type RecordHandlers = Record<string, (element: XmlElement, line: number) => void>;

/** Reads XML as a stream: only the records asked for are ever held, one at a time. */
export async function readRecords(
  chunks: Chunks,
  handlers: RecordHandlers,
  checkRoot?: (name: string) => void,
): Promise<void> {
  const paths: string[] = [];
  let record: { element: XmlElement; line: number; size: number; handle: RecordHandlers[string] } | undefined;
  const reader = new XmlReader({
    open(ancestry, line) {
      if (record) {
        if (++record.size > MAX_RECORD_ELEMENTS) throw new XmlError('an oversized record');
        return;
      }
      const element = ancestry.at(-1) as XmlElement;
      if (!paths.length) checkRoot?.(element.name);
      const path = paths.length > 1 ? `${paths.at(-1) ?? ''}/${element.name}` : element.name;
      const handle = paths.length && Object.hasOwn(handlers, path) ? handlers[path] : undefined;
      if (handle) record = { element, line, size: 0, handle };
      else paths.push(path);
    },
    close(element) {
      if (record && record.element !== element) return false;
      if (record) record.handle(element, record.line);
      else paths.pop();
      record = undefined;
      return true;
    },
  });
  try {
    for await (const text of textPieces(chunks)) reader.write(text);
    reader.end();
  } catch (error) {
    if (!(error instanceof XmlError)) throw error;
    const message =
      'Ce fichier est incomplet ou abîmé, ou n’est pas une liste d’élèves. Refaites l’export, et envoyez-le sans le modifier.';
    throw new UnreadableFile('WRONG_FILE', message, reader.line);
  }
}
