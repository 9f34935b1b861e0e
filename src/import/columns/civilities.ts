import { columnsOf, linesOf } from './column';
import { isNameField } from './headings';
import type { Table } from './table';

const LEADING_CIVILITY = /^(M\.|Mr\.?|Mme\.?|MME|Mlle|Monsieur|Madame|Mademoiselle) +(?=\p{L})/u;
const DROPPED = 'La civilité (M., Mme) qui précède les noms a été retirée.';

/** Some lists write `Mme MARTIN Léa` for every pupil. A civility on only a few lines stays, since it shows an adult. */
export function dropCivilities(table: Table): void {
  const mayHoldNames = columnsOf(table).filter(
    (column) => !table.headings || (isNameField(column.heading.field) && column.isAboutPupil),
  );
  const column = mayHoldNames.find(
    (one) => one.values.length > 1 && one.mostMatch((cell) => LEADING_CIVILITY.test(cell)),
  );
  if (!column) return;
  for (const { cells } of linesOf(table)) {
    const cell = cells[column.index];
    if (cell) cells[column.index] = cell.replace(LEADING_CIVILITY, '');
  }
  table.hadCivilities = true;
  table.warnings.push({ line: null, code: 'ALTERED', message: DROPPED });
}
