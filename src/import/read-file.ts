import { gunzipSync, gzipSync } from 'node:zlib';
import { truncate } from '../basics';
import { isMasked, isSecretHeading } from './columns/secrets';
import { MAX_PUPILS, tooManyPupils } from './formats/limits';
import { readSieclePupils } from './formats/siecle';
import { openSource, type Source } from './formats/source';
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

export interface ColumnSample {
  column: number;
  heading: string;
  example: string;
}

export interface ReadResult {
  list: ParsedList;
  /** The content without its passwords and birth dates, compressed. Absent if the file could not be opened. */
  packed?: Uint8Array;
  samples: ColumnSample[];
}

export function refusedFile({ issue }: UnreadableFile): ReadResult {
  return { list: { ...emptyList(), errors: [issue] }, samples: [] };
}

export async function readFile({ input, options, keep }: ReadJob): Promise<ReadResult> {
  try {
    const source =
      'bytes' in input
        ? await openSource(Buffer.from(input.bytes.buffer, input.bytes.byteOffset, input.bytes.length))
        : (JSON.parse(gunzipSync(input.packed).toString()) as Source);
    const list = source.format === 'siecle' ? readSieclePupils(source, options) : readTablePupils(source, options);
    const faultyLines = new Set([...list.errors, ...list.foreign].map(({ line }) => line)).size;
    if (list.pupils.length + faultyLines > MAX_PUPILS) throw tooManyPupils();
    if (!keep) return { list, samples: [] };
    const packed = 'packed' in input ? input.packed : gzipSync(JSON.stringify(source), { level: 1 });
    return { list, packed, samples: samplesOf(source) };
  } catch (error) {
    if (error instanceof UnreadableFile) return refusedFile(error);
    throw error;
  }
}

function samplesOf(source: Source): ColumnSample[] {
  if (source.format !== 'table') return [];
  return Array.from({ length: source.width }, (_, column) => {
    const example = source.rows.find(({ cells }) => cells[column])?.cells[column] ?? '';
    return { column, heading: source.headings?.[column] ?? '', example: truncate(example, 40) };
  }).filter(({ heading, example }) => !isSecretHeading(heading) && !isMasked(example));
}
