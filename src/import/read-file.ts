import { gunzipSync, gzipSync } from 'node:zlib';
import { maskSecrets } from './columns/secrets';
import { MAX_PUPILS, tooManyPupils } from './formats/limits';
import { readSieclePupils } from './formats/siecle';
import { openSource, type Source } from './formats/source';
import { emptyFile } from './formats/table';
import { gridOf, type Grid } from './grid';
import { UnreadableFile } from './issue';
import { emptyList, type ParsedList, type ReadOptions } from './rows/parsed-list';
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

export async function readFile({ input, options, keep }: ReadJob): Promise<ReadResult> {
  try {
    const source =
      'bytes' in input
        ? await openSource(Buffer.from(input.bytes.buffer, input.bytes.byteOffset, input.bytes.length))
        : (JSON.parse(gunzipSync(input.packed).toString()) as Source);
    if (source.format === 'table' && 'bytes' in input) {
      if (source.rows.every(({ isTitle }) => isTitle)) throw emptyFile();
      maskSecrets(source, Object.values(options.columns ?? {}));
    }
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
