import { normaliseLogin } from '../../accounts/login-key';
import { hasUaiShape, isUai, normaliseUai } from '../../establishments/uai';
import { fold, tidy } from '../../platform/text';
import { quoted, type Issue } from '../issue';
import { classesIn, isPupilProfile } from './cell-values';
import { looksLikeClass } from './column-content';
import { readColumns } from './columns';
import type { Row } from './delimited';
import { splitFullName } from './full-name';
import { fieldOf, plainHeading, type Field } from './headings';
import { MAX_PUPILS, tooManyPupils } from './limits';
import { checkPupil } from './pupil-checks';
import { emptyReading, type FilePupil, type Reading, type ReadOptions } from './reading';
import { isMasked } from './secrets';
import { headingCount, type Table } from './table';

const TOTAL = /^(total|effectif|nombre d|\d+ (eleves?|lignes?)$|(edite|imprime|exporte|export) (le|du) )/;
/** A quick test that spares most rows the full one. */
const NAME_HEADING = /nom|name|l.{1,2}ve|identit/i;

/** Turns each row of a table into a pupil, a skipped line or errors. */
export function readTablePupils(table: Table, options: ReadOptions): Reading {
  const { columns, errors, warnings } = readColumns(table, options.kind, options.columns ?? {});
  const reading = { ...emptyReading(), columns, errors, warnings: [...table.warnings, ...warnings] };
  reading.namesSchool = columns.uai !== undefined;
  reading.hasClasses = columns.className !== undefined || !!options.className;
  if (errors.length) return reading;
  const reader = new RowReader(table, options, reading);
  for (const row of table.rows) {
    reader.read(row);
    if (reading.pupils.length > MAX_PUPILS) throw tooManyPupils();
  }
  return reading;
}

function remembering<Result>(compute: (text: string) => Result): (text: string) => Result {
  const results = new Map<string, Result>();
  return (text) => {
    if (!results.has(text)) results.set(text, compute(text));
    return results.get(text) as Result;
  };
}

class RowReader {
  private readonly firstLineOf = new Map<string, number>();
  /** The same few values come back on every row. */
  private readonly classesIn = remembering((cell) => classesIn(tidy(cell), this.listsClasses));
  private readonly isPupilProfile = remembering(isPupilProfile);
  private readonly listsClasses: boolean;
  private readonly fullNameHeading: string;
  private readonly labomepLoginColumn: number;
  private readonly used: number[];
  private readonly width: number;

  constructor(
    private readonly table: Table,
    private readonly options: ReadOptions,
    private readonly reading: Reading,
  ) {
    const { columns } = reading;
    this.listsClasses = plainHeading(table.headings?.[columns.className ?? -1] ?? '').endsWith('s');
    this.fullNameHeading = plainHeading(table.headings?.[columns.fullName ?? -1] ?? '');
    this.labomepLoginColumn = table.headings?.map(plainHeading).indexOf('identifiant labomep') ?? -1;
    this.used = Object.values(columns);
    const widths = table.rows.map(({ cells }) => cells.length).sort((left, right) => left - right);
    const usualWidth = widths[(widths.length - 1) >> 1] ?? 0;
    this.width = Math.max(table.headings?.length ?? usualWidth, ...this.used.map((column) => column + 1));
  }

  read(row: Row): void {
    if (this.isHeaderAgain(row) || this.isTotal(row) || this.isAdult(row) || this.isMalformed(row)) return;
    const { line } = row;
    const names = this.names(row);
    if (!names) return;
    const login = normaliseLogin(this.cell(row, 'login').replace(/^\p{Cf}{1,9}|\p{Cf}{1,9}$/gu, ''));
    const pupil: FilePupil = { line, login, lastName: names[0], firstName: names[1], className: this.className(row) };
    const labomepLogin = row.cells[this.labomepLoginColumn];
    if (labomepLogin) pupil.labomepLogin = labomepLogin;
    if (labomepLogin && !login && this.options.kind === 'ent') {
      this.report('skipped', row, 'NO_ENT_LOGIN', 'Élève sans identifiant ENT : son compte Labomep reste tel quel.');
      return;
    }
    const errors = checkPupil(pupil, this.options.kind);
    this.reading.errors.push(...errors);
    if (!this.isOfThisSchool(row, errors.length > 0) || errors.length) return;
    const name = names.join(' ');
    if (name.includes('?'))
      this.report(
        'warnings',
        row,
        'BAD_ENCODING',
        `Dans ${quoted(name)}, « ? » remplace sans doute une lettre accentuée. Corrigez ce nom.`,
      );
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
    if (!row.cells.some((cell) => NAME_HEADING.test(cell))) return false;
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
      !this.isPupilProfile(profile) &&
      this.report('skipped', row, 'NOT_A_PUPIL', `Profil ${quoted(profile)} : ce n’est pas un élève.`)
    );
  }

  private isMalformed(row: Row): boolean {
    const fault = this.faultInShape(row);
    if (fault) return this.report('errors', row, 'BAD_ROW', fault);
    const message =
      'Cette ligne a une date à la place d’un nom, d’une classe ou d’un identifiant. Retapez la cellule au format Texte.';
    return (
      this.used.some((column) => isMasked(row.cells[column] ?? '')) &&
      this.report('errors', row, 'SPREADSHEET_DAMAGE', message)
    );
  }

  private faultInShape(row: Row): string | null {
    const cells = this.used.map((column) => row.cells[column] ?? '');
    if (cells.some((cell) => cell.includes('\n') && /[;\t]/.test(cell)))
      return 'Un guillemet ouvert sur cette ligne ne se referme que plus bas. Retirez-le.';
    if (cells.some((cell) => /[^\P{Cc}\s]/u.test(cell)))
      return 'Cette ligne contient un caractère de contrôle invisible. Retapez-la.';
    if (row.cells.length > this.width)
      return 'Cette ligne a plus de colonnes que les autres. Cherchez un séparateur en trop, ou donnez un en-tête à la dernière colonne.';
    const [only = '', ...others] = row.cells.filter(Boolean);
    if (this.options.kind === 'classic' && !others.length && (looksLikeClass(only) || /^classe\b/i.test(only)))
      return `${quoted(only)} semble être une classe, et non un élève. Mettez la classe dans une colonne, ou importez une classe à la fois sans cette ligne.`;
    const className = this.cell(row, 'className');
    const classIsFirstName =
      !className && this.reading.columns.className !== undefined && looksLikeClass(this.cell(row, 'firstName'));
    return classIsFirstName || isUai(className)
      ? 'Les valeurs de cette ligne sont décalées. Cherchez une cellule ou un séparateur qui manque.'
      : null;
  }

  private names(row: Row): [string, string] | null {
    if (this.reading.columns.fullName === undefined)
      return [tidy(this.cell(row, 'lastName')), tidy(this.cell(row, 'firstName'))];
    const fullName = tidy(this.cell(row, 'fullName'));
    const split = splitFullName(fullName, this.fullNameHeading.startsWith('prenom'));
    if (!split) {
      const message = `Dans ${quoted(fullName)}, rien ne sépare le nom du prénom. Écrivez le NOM en majuscules et le Prénom en minuscules.`;
      this.report('errors', row, 'AMBIGUOUS_NAME', message);
    } else if (!split.sure && !this.fullNameHeading.includes('prenom')) {
      const message =
        'Le premier mot a été pris pour le nom, le second pour le prénom. Sinon, écrivez le NOM seul en majuscules.';
      this.report('warnings', row, 'ASSUMED', message);
    }
    return split?.names ?? null;
  }

  private classes(row: Row) {
    return this.classesIn(this.cell(row, 'className'));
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
    if (this.cell(row, 'uai') === this.options.uai) return true;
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
