import { gunzipSync, gzipSync } from 'node:zlib';
import { dropCivilities } from './columns/civilities';
import { indexesIn } from './columns/column-choices';
import { maskSecrets } from './columns/secrets';
import { tableOfSheets } from './columns/sheets';
import type { Table } from './columns/table';
import { MAX_PUPILS, tooManyPupils } from './formats/limits';
import type { SiecleFile } from './formats/siecle';
import { openSource } from './formats/source';
import { gridOf, siecleAsTable, type Grid } from './grid';
import { UnreadableFile } from './issue';
import { refusedList, type ParsedList, type ReadOptions } from './rows/parsed-list';
import { readSieclePupils } from './rows/siecle-pupils';
import { readTablePupils } from './rows/table-pupils';

export interface ReadJob {
  /** A file, or the `packed` of an earlier reading. */
  input: { bytes: Uint8Array } | { packed: Uint8Array };
  options: ReadOptions;
  /** Whether the result must have `packed` and `grid`, as a preview needs. */
  forPreview?: boolean;
}

export interface ReadResult {
  list: ParsedList;
  /** The file's content, compressed and with its secrets masked, to read again. Absent if it could not be opened. */
  packed?: Uint8Array;
  grid?: Grid;
}

/** What a file holds once it is opened: a table, or the pupils of a SIECLE export. */
type Content = Table | SiecleFile;

/** Reads a file in three steps: `formats/` opens it, `columns/` makes a table of it, and `rows/` finds its pupils. */
export async function readFile({ input, options, forPreview }: ReadJob): Promise<ReadResult> {
  try {
    const content = 'bytes' in input ? await openFile(input.bytes, options) : unpack(input.packed);
    const list = content.format === 'siecle' ? readSieclePupils(content, options) : readTablePupils(content, options);
    checkPupilCount(list);
    if (!forPreview) return { list };
    const packed = 'packed' in input ? input.packed : pack(content);
    const grid = gridOf(content.format === 'siecle' ? siecleAsTable(content) : content, list, options);
    return { list, packed, grid: { ...grid, hasFixedColumns: content.format === 'siecle' } };
  } catch (error) {
    if (error instanceof UnreadableFile) return { list: refusedList(error.issue) };
    throw error;
  }
}

async function openFile(bytes: Uint8Array, { columns = {} }: ReadOptions): Promise<Content> {
  const source = await openSource(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length));
  if (source.format === 'siecle') return source;
  const table = tableOfSheets(source);
  dropCivilities(table);
  maskSecrets(table, indexesIn(columns));
  return table;
}

const pack = (content: Content) => gzipSync(JSON.stringify(content), { level: 1 });
const unpack = (packed: Uint8Array) => JSON.parse(gunzipSync(packed).toString()) as Content;

/** Faulty lines count too, because each will be a pupil once it is corrected. */
function checkPupilCount({ pupils, errors, otherSchoolLines }: ParsedList): void {
  const faultyLines = new Set([...errors, ...otherSchoolLines].map(({ line }) => line));
  if (pupils.length + faultyLines.size > MAX_PUPILS) throw tooManyPupils();
}
