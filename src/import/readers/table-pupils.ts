import { normaliseLogin } from '../../accounts/login-key';
import { hasUaiShape, normaliseUai } from '../../establishments/uai';
import { fold, tidy } from '../../platform/text';
import { quoted, type Issue } from '../issue';
import { classesIn, isPupilProfile, splitFullName } from './cell-values';
import { readColumns } from './columns';
import type { Row } from './delimited';
import { fieldOf, plainHeading, type Field } from './headings';
import { checkPupil } from './pupil-checks';
import { emptyReading, type FilePupil, type Reading, type ReadOptions } from './reading';
import { headingCount, type Table } from './table';

const TOTAL = /^(total|effectif|nombre d|\d+ (eleves?|lignes?)$|(edite|imprime|exporte|export) (le|du) )/;

/** Turns each row of a table into a pupil, a skipped line or errors. */
export function readTablePupils(table: Table, options: ReadOptions): Reading {
  const { columns, errors, warnings } = readColumns(table, options.kind, options.columns ?? {});
  const reading = { ...emptyReading(), columns, errors, warnings: [...table.warnings, ...warnings] };
  reading.namesSchool = columns.uai !== undefined;
  reading.hasClasses = columns.className !== undefined || !!options.className;
  if (errors.length) return reading;
  const reader = new RowReader(table, options, reading);
  for (const row of table.rows) reader.read(row);
  return reading;
}

class RowReader {
  private readonly firstLineOf = new Map<string, number>();
  private readonly listsClasses: boolean;
  private readonly width: number;

  constructor(
    private readonly table: Table,
    private readonly options: ReadOptions,
    private readonly reading: Reading,
  ) {
    const { columns } = reading;
    this.listsClasses = plainHeading(table.headings?.[columns.className ?? -1] ?? '').endsWith('s');
    const widths = table.rows.map(({ cells }) => cells.length).sort((left, right) => left - right);
    const usualWidth = widths[(widths.length - 1) >> 1] ?? 0;
    this.width = Math.max(table.headings?.length ?? usualWidth, ...Object.values(columns).map((column) => column + 1));
  }

  read(row: Row): void {
    if (this.isHeaderAgain(row) || this.isTotal(row) || this.isAdult(row) || this.isShifted(row)) return;
    const { line } = row;
    const names = this.names(row);
    if (!names) return;
    const login = normaliseLogin(this.cell(row, 'login').replace(/^[\u200b\ufeff]+|[\u200b\ufeff]+$/g, ''));
    const pupil: FilePupil = { line, login, lastName: names[0], firstName: names[1], className: this.className(row) };
    const errors = checkPupil(pupil, this.options.kind);
    this.reading.errors.push(...errors);
    if (!this.isOfThisSchool(row, errors.length > 0) || errors.length) return;
    if (this.options.kind === 'classic') this.noteRepetition(row, pupil);
    this.reading.pupils.push(pupil);
  }

  private cell({ cells }: Row, field: Field): string {
    return cells[this.reading.columns[field] ?? -1] ?? '';
  }

  private report(list: 'errors' | 'warnings' | 'skipped', { line }: Row, code: Issue['code'], message: string): true {
    this.reading[list].push({ line, code, message });
    return true;
  }

  /** Files made of several exports repeat their header. */
  private isHeaderAgain(row: Row): boolean {
    const name = this.cell(row, 'lastName') || this.cell(row, 'fullName');
    if (/\d/.test(name) || !fieldOf(name) || headingCount(row) < Math.min(3, row.cells.length)) return false;
    const { headings } = this.table;
    const same = Object.entries(this.reading.columns).every(([field, column]) => {
      const cell = row.cells[column] ?? '';
      return cell === headings?.[column] || fieldOf(cell)?.field === field;
    });
    if (same) return this.report('skipped', row, 'TITLE', 'Ligne d’en-tête répétée.');
    return this.report(
      'errors',
      row,
      'BAD_ROW',
      'Cette ligne est un second en-tête, avec d’autres colonnes. Importez les deux listes séparément.',
    );
  }

  private isTotal(row: Row): boolean {
    const filled = row.cells.filter(Boolean);
    const isAlone = filled.length === 1 || (filled.length === 2 && /^\d+$/.test(filled[1] ?? ''));
    return (
      isAlone &&
      TOTAL.test(fold(filled[0] ?? '')) &&
      this.report('skipped', row, 'TITLE', `Ligne de total ou de titre : ${quoted(tidy(filled.join(' ')))}.`)
    );
  }

  private isAdult(row: Row): boolean {
    if (this.reading.columns.profile === undefined) return false;
    const profile = tidy(this.cell(row, 'profile'));
    if (!profile)
      this.report('warnings', row, 'ASSUMED', 'Le profil est vide : cette personne est comptée comme élève.');
    return (
      !!profile &&
      !isPupilProfile(profile) &&
      this.report('skipped', row, 'NOT_A_PUPIL', `Profil ${quoted(profile)} : ce n’est pas un élève.`)
    );
  }

  private isShifted(row: Row): boolean {
    const swallowsLine = Object.values(this.reading.columns).some((column) =>
      /\n.*[;\t]|[;\t].*\n/s.test(row.cells[column] ?? ''),
    );
    if (swallowsLine)
      return this.report(
        'errors',
        row,
        'BAD_ROW',
        'Un guillemet ouvert sur cette ligne ne se referme que plus bas. Retirez-le.',
      );
    const message =
      'Cette ligne a plus de colonnes que les autres. Cherchez un séparateur en trop, ou donnez un en-tête à la dernière colonne.';
    return row.cells.length > this.width && this.report('errors', row, 'BAD_ROW', message);
  }

  private names(row: Row): [string, string] | null {
    if (this.reading.columns.fullName === undefined)
      return [tidy(this.cell(row, 'lastName')), tidy(this.cell(row, 'firstName'))];
    const fullName = tidy(this.cell(row, 'fullName'));
    const names = fullName.includes(' ') ? splitFullName(fullName) : ([fullName, ''] as [string, string]);
    const message = `Dans ${quoted(fullName)}, rien ne sépare le nom du prénom. Écrivez le NOM en majuscules et le Prénom en minuscules.`;
    if (!names) this.report('errors', row, 'AMBIGUOUS_NAME', message);
    return names;
  }

  private classes(row: Row) {
    return classesIn(tidy(this.cell(row, 'className')), this.listsClasses);
  }

  private className(row: Row): string {
    const [first, ...others] = this.classes(row).filter(({ uai }) => !uai || uai === this.options.uai);
    if (first && others.length)
      this.report(
        'warnings',
        row,
        'SEVERAL_CLASSES',
        `Plusieurs classes sont indiquées : ${quoted(first.name)} est retenue.`,
      );
    return first?.name || (this.options.className ?? '');
  }

  /** By the RNE cell or, without that column, by the UAI in front of the class. */
  private isOfThisSchool(row: Row, alreadyFaulty: boolean): boolean {
    const cell = tidy(this.cell(row, 'uai'));
    const hasColumn = this.reading.columns.uai !== undefined;
    const uais = hasColumn
      ? cell.split(/[,;|/]/).map(normaliseUai)
      : this.classes(row).map(({ uai }) => uai ?? this.options.uai);
    const [named] = uais;
    if (named === undefined || uais.includes(this.options.uai)) return true;
    if (hasUaiShape(named)) this.reading.foreign.push({ line: row.line, uai: named });
    else if (cell)
      this.report(
        'errors',
        row,
        'BAD_UAI',
        `${quoted(cell)} n’est pas un code RNE (sept chiffres et une lettre). Celui de votre établissement est ${this.options.uai}.`,
      );
    else if (!alreadyFaulty)
      this.report(
        'errors',
        row,
        'MISSING_VALUE',
        `Le code RNE manque. Celui de votre établissement est ${this.options.uai}.`,
      );
    return false;
  }

  private noteRepetition(row: Row, pupil: FilePupil): void {
    const content = row.cells.join('\t');
    pupil.repeats = this.firstLineOf.get(content);
    if (!pupil.repeats) this.firstLineOf.set(content, row.line);
  }
}
