import { gunzipSync, gzipSync } from 'node:zlib';
import { maskSecrets } from './columns/secrets';
import { tableOfSheets } from './columns/sheets';
import type { Table } from './columns/table';
import { MAX_PUPILS, tooManyPupils } from './formats/limits';
import type { SiecleFile } from './formats/siecle';
import { openSource } from './formats/source';
import { gridOf, type Grid } from './grid';
import { UnreadableFile } from './issue';
import { emptyList, type ParsedList, type ReadOptions } from './rows/parsed-list';
import { readSieclePupils } from './rows/siecle-pupils';
import { readTablePupils } from './rows/table-pupils';

export interface ReadJob {
  /** A file, or the `packed` of an earlier reading. */
  input: { bytes: Uint8Array } | { packed: Uint8Array };
  options: ReadOptions;
  /** Whether it will be read again, with other options. */
  keep?: boolean;
}

export interface ReadResult {
  list: ParsedList;
  /** The content without its passwords and birth dates, compressed. Absent if the file could not be opened. */
  packed?: Uint8Array;
  grid?: Grid;
}

export function refusedFile({ issue }: UnreadableFile): ReadResult {
  return { list: { ...emptyList(), errors: [issue] } };
}

async function open(bytes: Uint8Array, { columns = {} }: ReadOptions): Promise<Table | SiecleFile> {
  const source = await openSource(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length));
  if (source.format === 'siecle') return source;
  const table = tableOfSheets(source);
  maskSecrets(table, Object.values(columns));
  return table;
}

export async function readFile({ input, options, keep }: ReadJob): Promise<ReadResult> {
  try {
    const source =
      'bytes' in input
        ? await open(input.bytes, options)
        : (JSON.parse(gunzipSync(input.packed).toString()) as Table | SiecleFile);
    const list = source.format === 'siecle' ? readSieclePupils(source, options) : readTablePupils(source, options);
    const faultyLines = new Set([...list.errors, ...list.foreign].map(({ line }) => line)).size;
    if (list.pupils.length + faultyLines > MAX_PUPILS) throw tooManyPupils();
    if (!keep) return { list };
    const packed = 'packed' in input ? input.packed : gzipSync(JSON.stringify(source), { level: 1 });
    return { list, packed, grid: source.format === 'table' ? gridOf(source, list, options) : undefined };
  } catch (error) {
    if (error instanceof UnreadableFile) return refusedFile(error);
    throw error;
  }
}
