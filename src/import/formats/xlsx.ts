import { childrenNamed, type XmlElement } from '../../basics';
import { quoted, UnreadableFile, type Issue } from '../issue';
import type { Row } from './delimited';
import { MAX_CELLS, MAX_COLUMNS, MAX_ROWS, tooManyColumns, tooManyPupils } from './limits';
import { headingCount } from './table';
import { BUILT_IN_FORMATS, columnOf, shownNumber, stringIn } from './xlsx-cells';
import { readRecords } from './xml-records';
import type { ZippedFile } from './zip';

export const WORKBOOK = 'xl/workbook.xml';

interface Sheet {
  name: string;
  rows: Row[];
}

/** The rows of the one sheet of a workbook that holds the list. */
export async function workbookRows(files: ZippedFile[], warnings: Issue[]): Promise<Row[]> {
  const sheets = (await new Workbook(files).sheets()).filter(({ rows }) => rows.length);
  const headed = sheets.filter(({ rows }) => rows.slice(0, 30).some((row) => headingCount(row) >= 2));
  const wide = sheets.filter(({ rows }) => rows.some(({ cells }) => cells.length > 2));
  const [list, ...rivals] = [headed, wide, sheets].find((candidates) => candidates.length) ?? [];
  if (!list) return [];
  const names = (some: Sheet[]) =>
    some
      .slice(0, 5)
      .map(({ name }) => quoted(name))
      .join(', ');
  if (rivals.length) {
    const message = `Ce classeur a plusieurs feuilles remplies (${names([list, ...rivals])}). Réunissez-les en une seule, ou collez leurs lignes une feuille à la fois.`;
    throw new UnreadableFile('WRONG_FILE', message);
  }
  const others = sheets.filter((sheet) => sheet !== list);
  if (others.length)
    warnings.push({
      line: null,
      code: 'ASSUMED',
      message: `Seule la feuille ${names([list])} a été lue, et non ${names(others)}.`,
    });
  return list.rows;
}

class Workbook {
  private readonly strings: string[] = [];
  private readonly formatOfStyle: string[] = [];
  private rowCount = 0;
  private cellCount = 0;

  constructor(private readonly files: ZippedFile[]) {}

  /** Those that the teacher sees. */
  async sheets(): Promise<Sheet[]> {
    const paths = new Map<string, string>();
    const listed: Record<string, string>[] = [];
    await this.read('xl/_rels/workbook.xml.rels', {
      Relationship: ({ attributes: { Id = '', Target = '' } }) =>
        paths.set(Id, Target.startsWith('/') ? Target.slice(1) : `xl/${Target}`),
    });
    await this.read(WORKBOOK, { 'sheets/sheet': ({ attributes }) => listed.push(attributes) });
    await this.readSharedParts();

    const sheets: Sheet[] = [];
    for (const attributes of listed.filter(({ state = 'visible' }) => state === 'visible')) {
      const relation = Object.entries(attributes).find(([name]) => name.endsWith(':id'))?.[1] ?? '';
      sheets.push({ name: attributes.name ?? '', rows: await this.rowsOf(paths.get(relation) ?? '') });
    }
    return sheets;
  }

  private async readSharedParts(): Promise<void> {
    const formats = new Map(Object.entries(BUILT_IN_FORMATS));
    await this.read('xl/sharedstrings.xml', { si: (item) => this.strings.push(stringIn(item)) });
    await this.read('xl/styles.xml', {
      'numFmts/numFmt': ({ attributes: { numFmtId = '', formatCode = '' } }) =>
        formats.set(numFmtId, formatCode.slice(0, 255)),
      'cellXfs/xf': ({ attributes: { numFmtId = '' } }) => this.formatOfStyle.push(formats.get(numFmtId) ?? ''),
    });
  }

  private async rowsOf(path: string): Promise<Row[]> {
    const rows: Row[] = [];
    let line = 0;
    await this.read(path, {
      'sheetData/row': (row) => {
        line = Number(row.attributes.r) || line + 1;
        const cells = this.cellsOf(row, line);
        if (!cells.length) return;
        rows.push({ line, cells });
        if (++this.rowCount > MAX_ROWS || (this.cellCount += cells.length) > MAX_CELLS) throw tooManyPupils();
      },
    });
    return rows;
  }

  private cellsOf(row: XmlElement, line: number): string[] {
    const cells: (string | undefined)[] = [];
    let column = -1;
    for (const cell of childrenNamed(row, 'c')) {
      column = columnOf(cell.attributes.r) ?? column + 1;
      const text = this.textOf(cell);
      if (!text.trim()) continue;
      if (column >= MAX_COLUMNS) throw tooManyColumns(line);
      cells[column] = text;
    }
    return Array.from(cells, (cell) => cell ?? '');
  }

  private textOf(cell: XmlElement): string {
    const { t: type = 'n', s: style = '0' } = cell.attributes;
    const value = childrenNamed(cell, 'v')[0]?.text ?? '';
    if (type === 'inlineStr') return childrenNamed(cell, 'is').map(stringIn).join('');
    if (type === 's') return (value && this.strings[Number(value)]) ?? '';
    if (type === 'b') return value === '1' ? 'VRAI' : 'FAUX';
    return type === 'n' ? shownNumber(value, this.formatOfStyle[Number(style)] ?? '') : value;
  }

  /** Each part is read once at most, so that a workbook cannot name one sheet a thousand times. */
  private async read(path: string, handlers: Parameters<typeof readRecords>[1]): Promise<void> {
    const index = this.files.findIndex(({ name }) => name.toLowerCase() === path.toLowerCase());
    for (const file of index < 0 ? [] : this.files.splice(index, 1)) await readRecords(file.chunks(), handlers);
  }
}
