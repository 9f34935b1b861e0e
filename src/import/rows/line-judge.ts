import { fold, isoDate, isUai, MAX_NAME_LENGTH, remembering, tidy } from '../../basics';
import { dateIn, isMasked, looksLikeClass } from '../columns/cell-kinds';
import { isPupilProfile, spreadsheetDamage } from '../columns/cell-values';
import type { Column } from '../columns/column';
import { NAME_FIELDS, type Columns } from '../columns/column-choices';
import { isKnownFirstName } from '../columns/first-names';
import { headingCount } from '../columns/header';
import { fieldOf, plainHeading, type Field } from '../columns/headings';
import { cellAt, type Row } from '../formats/delimited';
import type { Table } from '../formats/table';
import { quoted, type Issue } from '../issue';
import { bareName, isInCapitals, nameParts, splitByCapitals } from './full-name';
import { isAdultName, mayOpenRemark, readsAsRemark, saysLeft } from './remarks';

/** Why a line is no pupil's, or cannot be read as one. */
export interface Rejection extends Omit<Issue, 'line'> {
  among: 'errors' | 'skipped';
}

/** Quick tests that spare most rows the full ones. */
const UNUSUAL_CHARACTER = /[\p{Cc}•]/u;
const NAME_HEADING = /(noms?|name|l.{1,2}ves?|identit.|enfants?)(?!\p{L})/iu;

const STATUS_HEADING = /^(statut|etat|situation|remarques?|observations?|commentaires?|notes?|)$/;

const hasCapitals = (name: string) => name.split(' ').some(isInCapitals);
const skipped = (code: Issue['code'], message: string): Rejection => ({ among: 'skipped', code, message });
const faulty = (code: Issue['code'], message: string): Rejection => ({ among: 'errors', code, message });
const asRemark = ({ cells }: Row) =>
  skipped('TITLE', `Titre, total ou remarque : ${quoted(tidy(cells.find(Boolean) ?? ''))}.`);

/** Judges each line of a table against the others. */
export class LineJudge {
  private readonly used: number[];
  private readonly nameColumns: Column[];
  private readonly statusColumns: number[];
  /** Columns that read as a remark on every line, as the school's name does. */
  private readonly labelColumns: number[];
  private readonly width: number;
  /** What holds for most names of the list, and so makes one that differs suspect. */
  private readonly usually: Record<'letters' | 'capitalised' | 'inCapitals' | 'hasCapitals' | 'untitled', boolean>;
  private readonly today = isoDate(Date.now()).slice(0, 10);
  private readonly isPupilProfile = remembering(isPupilProfile);

  constructor(
    private readonly table: Table,
    all: Column[],
    private readonly columns: Columns,
  ) {
    this.used = Object.values(columns);
    this.nameColumns = NAME_FIELDS.flatMap((field) => all[columns[field] ?? -1] ?? []);
    this.statusColumns = all
      .filter(
        ({ title, index }) =>
          index === columns.className || (!this.used.includes(index) && STATUS_HEADING.test(plainHeading(title))),
      )
      .map(({ index }) => index);
    this.labelColumns = all
      .filter(
        (column) =>
          !this.nameColumns.includes(column) && column.share((cell) => readsAsRemark({ line: 0, cells: [cell] })) > 0.5,
      )
      .map(({ index }) => index);
    const widths = table.rows.map(({ cells }) => cells.length).sort((left, right) => left - right);
    this.width = Math.max(
      table.headings?.length ?? widths[(widths.length - 1) >> 1] ?? 0,
      ...this.used.map((column) => column + 1),
    );
    const most = (test: (name: string) => boolean) =>
      this.nameColumns.every((column) => column.share((cell) => test(bareName(cell))) > 0.5);
    this.usually = {
      letters: most((name) => !/\d/.test(name)),
      capitalised: most((name) => /\p{Lu}/u.test(name)),
      inCapitals: this.nameColumns.length === 1 && most((name) => !!splitByCapitals(name)),
      hasCapitals: this.nameColumns.some((column) => column.share(hasCapitals) > 0.5),
      untitled: this.nameColumns.every((column) => column.share(isAdultName) <= 0.5),
    };
  }

  /** What a person can overrule by taking the line back. */
  whyNoPupil(row: Row): Rejection | undefined {
    if (row.aside) return skipped('LEFT_OUT', row.aside);
    if (row.isTitle) return asRemark(row);
    const nameCells = this.nameColumns.map(({ index }) => nameCell(cellAt(row, index)));
    return (
      this.asHeader(row) ??
      this.asAdult(row, nameCells) ??
      this.asLeaver(row, nameCells) ??
      this.asStranger(row, nameCells)
    );
  }

  whyUnreadable(row: Row): Rejection | undefined {
    const cells = this.used.map((column) => row.cells[column] ?? '');
    if (!cells.some((cell) => UNUSUAL_CHARACTER.test(cell))) return undefined;
    if (cells.some((cell) => cell.includes('\n') && /[;\t]/.test(cell)))
      return faulty('BAD_ROW', 'Un guillemet ouvert sur cette ligne ne se referme que plus bas. Retirez-le.');
    if (cells.some((cell) => /[^\P{Cc}\s]/u.test(cell)))
      return faulty('BAD_ROW', 'Cette ligne contient un caractère de contrôle invisible. Retapez-la.');
    if (cells.some(isMasked))
      return faulty(
        'SPREADSHEET_DAMAGE',
        'Cette ligne a une date à la place d’un nom, d’une classe ou d’un identifiant. Retapez la cellule au format Texte.',
      );
    return undefined;
  }

  /** A note in a cell of its own is no fault, so long as every field is in its place. */
  whyShifted(row: Row): Rejection | undefined {
    const className = this.cell(row, 'className');
    const isInPlace = () =>
      this.columns.className === undefined
        ? !row.cells
            .slice(this.width)
            .some((cell) => looksLikeClass(cell) || isKnownFirstName(cell) || splitByCapitals(cell))
        : looksLikeClass(className);
    if (row.cells.length > this.width && !isInPlace())
      return faulty(
        'BAD_ROW',
        'Cette ligne a plus de colonnes que les autres. Cherchez un séparateur en trop, ou donnez un en-tête à la dernière colonne.',
      );
    const classIsName =
      !className && this.columns.className !== undefined && looksLikeClass(this.cell(row, 'firstName'));
    return classIsName || isUai(className)
      ? faulty('BAD_ROW', 'Les valeurs de cette ligne sont décalées. Cherchez une cellule ou un séparateur qui manque.')
      : undefined;
  }

  private cell(row: Row, field: Field): string {
    return cellAt(row, this.columns[field]);
  }

  /** Files made of several exports repeat their header. */
  private asHeader(row: Row): Rejection | undefined {
    const name = cellAt(row, this.nameColumns[0]?.index);
    if (/\d/.test(name) || !row.cells.some((cell) => NAME_HEADING.test(cell)) || !fieldOf(name)) return undefined;
    const isSame = Object.entries(this.columns).every(([field, column]) => {
      const cell = row.cells[column] ?? '';
      return cell === this.table.headings?.[column] || fieldOf(cell) === field;
    });
    if (isSame) return skipped('TITLE', 'Ligne d’en-tête répétée.');
    if (headingCount(row) < Math.min(2, row.cells.length)) return undefined;
    return faulty(
      'BAD_ROW',
      'Cette ligne est un second en-tête, avec d’autres colonnes. Importez les deux listes séparément.',
    );
  }

  private asAdult(row: Row, nameCells: NameCell[]): Rejection | undefined {
    const profile = tidy(this.cell(row, 'profile'));
    if (profile)
      return this.isPupilProfile(profile)
        ? undefined
        : skipped('NOT_A_PUPIL', `Profil ${quoted(profile)} : ce n’est pas un élève.`);
    const notes = [...nameCells.map(({ note }) => note), this.cell(row, 'className')];
    const sign =
      (this.usually.untitled && nameCells.find(({ name }) => isAdultName(name))?.text) || notes.find(this.isAdultRole);
    return sign ? skipped('NOT_A_PUPIL', `${quoted(tidy(sign))} : ce n’est pas un élève.`) : undefined;
  }

  private readonly isAdultRole = remembering((text) =>
    /^(prof(esseure?)?s?\b|enseignant|pp$|cpe$|accompagnat|parent|personnel|adulte|assistant)/.test(fold(text)),
  );
  private readonly saysLeft = remembering(saysLeft);

  private asLeaver(row: Row, nameCells: NameCell[]): Rejection | undefined {
    const leftOn = this.cell(row, 'leftOn');
    if (leftOn && (dateIn(leftOn) ?? this.today) < this.today)
      return skipped('LEFT_SCHOOL', `Sortie de l’établissement le ${leftOn}.`);
    const notes = [...nameCells.map(({ note }) => note), ...this.statusColumns.map((column) => cellAt(row, column))];
    const sign = notes.find(this.saysLeft);
    return sign ? skipped('LEFT_SCHOOL', `${quoted(sign)} : cet élève n’est plus dans l’établissement.`) : undefined;
  }

  /** A line whose names are unlike the others': skipped if it is plainly a remark, and else asked about. */
  private asStranger(row: Row, nameCells: NameCell[]): Rejection | undefined {
    const names = nameCells.map(({ name }) => name);
    const hasLogin = /^\S+$/.test(this.cell(row, 'login'));
    if (hasLogin && names.every(Boolean) && (this.cell(row, 'uai') || names.every((name) => !/^\d/.test(name))))
      return undefined;
    const unlabelled = names.every(Boolean)
      ? row.cells.filter((_, column) => !this.labelColumns.includes(column))
      : row.cells;
    if (readsAsRemark({ ...row, cells: unlabelled })) return asRemark(row);
    const text = names.join(' ').trim();
    const isAlone = row.cells.filter(Boolean).length === 1;
    if (isAlone && !hasLogin && !/\p{L}/u.test(text) && !spreadsheetDamage(text, false)) return asRemark(row);
    if (
      hasLogin ||
      !text ||
      names.some((name) => name.length > MAX_NAME_LENGTH || spreadsheetDamage(name, false) || isMasked(name))
    )
      return undefined;

    const parts = nameParts(text);
    const prose = this.usually.capitalised ? parts.filter((part) => /^\p{Ll}\P{Lu}*$/u.test(part)).length : 0;
    const hasFigures = this.usually.letters && /[\d:=]/.test(text);
    const isOdd =
      (this.usually.inCapitals && !splitByCapitals(text) && !text.includes(',')) ||
      (isAlone && mayOpenRemark(text) && !splitByCapitals(text));
    if (!hasFigures && !prose && !isOdd) return undefined;
    const hasFirstName = parts.some(isKnownFirstName);
    const hasBothNames = names.length > 1 && names.every(Boolean) && prose < 2;
    if (!hasFigures && (hasBothNames || (hasFirstName && parts.length <= 3))) return undefined;
    if (!hasFirstName && prose && this.usually.hasCapitals && !hasCapitals(text)) return asRemark(row);
    if (!hasFirstName && isAlone && (prose > 1 || (hasFigures && parts.length > 1 && !splitByCapitals(text))))
      return asRemark(row);
    return faulty(
      'BAD_ROW',
      `${quoted(text)} ne ressemble pas aux autres noms. Indiquez si c’est un élève, ou une ligne à écarter.`,
    );
  }
}

interface NameCell {
  text: string;
  name: string;
  /** What follows the name, without its brackets. */
  note: string;
}

function nameCell(text: string): NameCell {
  const name = bareName(text);
  const note = name === text ? '' : text.slice(text.indexOf(name) + name.length).replace(/^[\s([:–—-]+|[)\]]$/g, '');
  return { text, name, note };
}
