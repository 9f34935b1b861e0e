import { fold, hasUaiShape, isUai, normaliseLogin, normaliseUai, tidy } from '../../basics';
import { classesIn, isPupilProfile } from '../columns/cell-values';
import { looksLikeClass } from '../columns/column-content';
import { readColumns } from '../columns/columns';
import { splitFullName } from '../columns/full-name';
import { fieldOf, plainHeading, type Field } from '../columns/headings';
import { isMasked } from '../columns/secrets';
import type { Row } from '../formats/delimited';
import { MAX_PUPILS, tooManyPupils } from '../formats/limits';
import { headingCount, type Table } from '../formats/table';
import { quoted, type Issue } from '../issue';
import { emptyList, type FilePupil, type ParsedList, type ReadOptions } from './parsed-list';
import { checkPupil } from './pupil-checks';

const TOTAL = /^(total|effectif|nombre d|\d+ (eleves?|lignes?)$|(edite|imprime|exporte|export) (le|du) )/;
/** A quick test that spares most rows the full one. */
const NAME_HEADING = /nom|name|l.{1,2}ve|identit/i;

/** Turns each row of a table into a pupil, a skipped line or errors. */
export function readTablePupils(table: Table, options: ReadOptions): ParsedList {
  const { columns, errors, warnings } = readColumns(table, options.kind, options.columns ?? {});
  const list = { ...emptyList(), columns, errors, warnings: [...table.warnings, ...warnings] };
  list.namesSchool = columns.uai !== undefined;
  list.hasClasses = columns.className !== undefined || !!options.className;
  if (errors.length) return list;
  const reader = new RowReader(table, options, list);
  for (const row of table.rows) {
    reader.read(row);
    if (list.pupils.length > MAX_PUPILS) throw tooManyPupils();
  }
  return list;
}

function remembering<Result>(compute: (text: string) => Result): (text: string) => Result {
  const results = new Map<string, Result>();
  return (text) => {
    if (!results.has(text)) results.set(text, compute(text));
    return results.get(text) as Result;
  };
}

/** Why a row is no pupil's. */
type Rejection = [among: 'errors' | 'skipped', code: Issue['code'], message: string] | null;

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
    private readonly list: ParsedList,
  ) {
    const { columns } = list;
    this.listsClasses = plainHeading(table.headings?.[columns.className ?? -1] ?? '').endsWith('s');
    this.fullNameHeading = plainHeading(table.headings?.[columns.fullName ?? -1] ?? '');
    this.labomepLoginColumn = table.headings?.map(plainHeading).indexOf('identifiant labomep') ?? -1;
    this.used = Object.values(columns);
    const widths = table.rows.map(({ cells }) => cells.length).sort((left, right) => left - right);
    const usualWidth = widths[(widths.length - 1) >> 1] ?? 0;
    this.width = Math.max(table.headings?.length ?? usualWidth, ...this.used.map((column) => column + 1));
  }

  read(row: Row): void {
    const rejection = this.asHeader(row) ?? this.asTotal(row) ?? this.asAdult(row) ?? this.asMalformed(row);
    if (rejection) return this.report(rejection[0], row, rejection[1], rejection[2]);
    if (this.list.columns.profile !== undefined && !tidy(this.cell(row, 'profile')))
      this.report('warnings', row, 'ASSUMED', 'Le profil est vide : cette personne est comptée comme élève.');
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
    this.list.errors.push(...errors);
    const otherSchool = this.otherSchool(row);
    if (otherSchool !== null) this.reportSchool(row, otherSchool, errors.length > 0);
    if (otherSchool !== null || errors.length) return;
    const name = names.join(' ');
    if (name.includes('?'))
      this.report(
        'warnings',
        row,
        'BAD_ENCODING',
        `Dans ${quoted(name)}, « ? » remplace sans doute une lettre accentuée. Corrigez ce nom.`,
      );
    if (this.options.kind === 'classic') this.noteRepetition(row, pupil);
    this.list.pupils.push(pupil);
  }

  private cell({ cells }: Row, field: Field): string {
    return cells[this.list.columns[field] ?? -1] ?? '';
  }

  private report(among: 'errors' | 'warnings' | 'skipped', { line }: Row, code: Issue['code'], message: string): void {
    this.list[among].push({ line, code, message });
  }

  /** Files made of several exports repeat their header. */
  private asHeader(row: Row): Rejection {
    if (!row.cells.some((cell) => NAME_HEADING.test(cell))) return null;
    const name = this.cell(row, 'lastName') || this.cell(row, 'fullName');
    if (/\d/.test(name) || !fieldOf(name) || headingCount(row) < Math.min(3, row.cells.length)) return null;
    const { headings } = this.table;
    const same = Object.entries(this.list.columns).every(([field, column]) => {
      const cell = row.cells[column] ?? '';
      return cell === headings?.[column] || fieldOf(cell)?.field === field;
    });
    if (same) return ['skipped', 'TITLE', 'Ligne d’en-tête répétée.'];
    return [
      'errors',
      'BAD_ROW',
      'Cette ligne est un second en-tête, avec d’autres colonnes. Importez les deux listes séparément.',
    ];
  }

  private asTotal(row: Row): Rejection {
    const filled = row.cells.filter(Boolean);
    const isAlone = filled.length === 1 || (filled.length === 2 && /^\d+$/.test(filled[1] ?? ''));
    if (!isAlone || !TOTAL.test(fold(filled[0] ?? ''))) return null;
    return ['skipped', 'TITLE', `Ligne de total ou de titre : ${quoted(tidy(filled.join(' ')))}.`];
  }

  private asAdult(row: Row): Rejection {
    const profile = tidy(this.cell(row, 'profile'));
    if (!profile || this.isPupilProfile(profile)) return null;
    return ['skipped', 'NOT_A_PUPIL', `Profil ${quoted(profile)} : ce n’est pas un élève.`];
  }

  private asMalformed(row: Row): Rejection {
    const fault = this.faultInShape(row);
    if (fault) return ['errors', 'BAD_ROW', fault];
    if (!this.used.some((column) => isMasked(row.cells[column] ?? ''))) return null;
    return [
      'errors',
      'SPREADSHEET_DAMAGE',
      'Cette ligne a une date à la place d’un nom, d’une classe ou d’un identifiant. Retapez la cellule au format Texte.',
    ];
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
      !className && this.list.columns.className !== undefined && looksLikeClass(this.cell(row, 'firstName'));
    return classIsFirstName || isUai(className)
      ? 'Les valeurs de cette ligne sont décalées. Cherchez une cellule ou un séparateur qui manque.'
      : null;
  }

  private names(row: Row): [string, string] | null {
    if (this.list.columns.fullName === undefined)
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
  private otherSchool(row: Row): string | null {
    if (this.cell(row, 'uai') === this.options.uai) return null;
    const cell = tidy(this.cell(row, 'uai'));
    const hasColumn = this.list.columns.uai !== undefined;
    const uais = hasColumn
      ? cell.split(/[,;|/]/).map(normaliseUai)
      : this.classes(row).map(({ uai }) => uai ?? this.options.uai);
    const [named] = uais;
    return named === undefined || uais.includes(this.options.uai) ? null : named;
  }

  private reportSchool(row: Row, named: string, alreadyFaulty: boolean): void {
    const cell = tidy(this.cell(row, 'uai'));
    if (hasUaiShape(named)) this.list.foreign.push({ line: row.line, uai: named });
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
  }

  private noteRepetition(row: Row, pupil: FilePupil): void {
    const content = row.cells.join('\t');
    pupil.repeats = this.firstLineOf.get(content);
    if (!pupil.repeats) this.firstLineOf.set(content, row.line);
  }
}
