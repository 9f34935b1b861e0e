import type { CellObject, WorkSheet } from '@e965/xlsx';
import { fileTooLarge, MAX_BYTES, MAX_CELLS, MAX_COLUMNS, MAX_ROWS, tooManyColumns, tooManyPupils } from './limits';
import type { Row } from './row';
import { displayedText } from './workbook-cells';
import { damagedWorkbook } from './workbook-library';

type StoredCells = (CellObject | undefined)[];

/** This visits only the rows that exist, because a single cell may sit a million rows down. */
const storedRows = (sheet: WorkSheet) => Object.entries((sheet['!data'] ?? []) as StoredCells[]);

/** Turns SheetJS's sheets into rows of text. The limits on rows, cells and text apply to all the sheets together. */
export class RowReader {
  private rowCount = 0;
  private cellCount = 0;
  private textLength = 0;

  constructor(private readonly datesFrom1904: boolean) {}

  isFilled(sheet: WorkSheet): boolean {
    return storedRows(sheet).some(([, cells]) => Object.values(cells).some((cell) => this.textOf(cell)));
  }

  rowsOf(sheet: WorkSheet): Row[] {
    const rowsByIndex = new Map<number, Row>();
    for (const [key, storedCells] of storedRows(sheet)) {
      const index = Number(key);
      if (Number.isNaN(index) || index < 0) throw damagedWorkbook();
      const row = this.readRow(index + 1, storedCells);
      if (!row.cells.length) continue;
      this.rowCount++;
      if (this.rowCount > MAX_ROWS) throw tooManyPupils();
      rowsByIndex.set(index, row);
    }
    this.fillMergedCells(sheet, rowsByIndex);
    return [...rowsByIndex.values()];
  }

  private readRow(line: number, storedCells: StoredCells): Row {
    const row: Row = { line, cells: [] };
    if (storedCells.length <= MAX_COLUMNS) {
      storedCells.forEach((cell, column) => this.setCell(row, column, this.textOf(cell)));
      return row;
    }
    // A very wide row is mostly holes, which `Object.entries` does not visit.
    for (const [column, cell] of Object.entries(storedCells)) {
      this.setCell(row, Number(column), this.textOf(cell));
    }
    return row;
  }

  /**
   * Copies a merged cell, such as a class written once for all its pupils, into each row that it covers. A row that
   * holds nothing else stays empty: a tall title, or spare lines under a class, are not pupils.
   */
  private fillMergedCells(sheet: WorkSheet, rowsByIndex: Map<number, Row>): void {
    const lastIndex = [...rowsByIndex.keys()].at(-1) ?? 0;
    let coveredCells = 0;
    for (const { s: start, e: end } of sheet['!merges'] ?? []) {
      const text = rowsByIndex.get(start.r)?.cells[start.c];
      if (!text) continue;
      for (let index = start.r + 1; index <= Math.min(end.r, lastIndex); index++) {
        coveredCells++;
        if (coveredCells > MAX_CELLS) throw tooManyPupils();
        const row = rowsByIndex.get(index);
        if (row) this.setCell(row, start.c, text);
      }
    }
  }

  private setCell({ line, cells }: Row, column: number, text: string): void {
    if (!text) return;
    if (column >= MAX_COLUMNS) throw tooManyColumns(line);
    this.cellCount += Math.max(0, column + 1 - cells.length);
    if (this.cellCount > MAX_CELLS) throw tooManyPupils();
    // A workbook stores a text once however many cells show it, so a small file can hold a great deal.
    this.textLength += text.length;
    if (this.textLength > MAX_BYTES) throw fileTooLarge();
    while (cells.length < column) cells.push('');
    cells[column] = text;
  }

  private textOf(cell?: CellObject): string {
    // SheetJS gives the type `z` to a cell that has a format and no value.
    if (!cell || cell.t === 'z') return '';
    const text = displayedText(cell, this.datesFrom1904);
    return text.trim() ? text : '';
  }
}
