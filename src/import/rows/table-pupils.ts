import { hasUaiShape, normaliseLogin, normaliseUai, remembering, tidy } from '../../basics';
import { classesIn, spreadsheetDamage } from '../columns/cell-values';
import { columnsOf, type Column } from '../columns/column';
import { readColumns } from '../columns/columns';
import { plainHeading, type Field } from '../columns/headings';
import { cellAt, type Row } from '../formats/delimited';
import { MAX_PUPILS, tooManyPupils } from '../formats/limits';
import type { Table } from '../formats/table';
import { quoted, type Issue } from '../issue';
import { bareName, splitFullName } from './full-name';
import { choiceFor } from './line-choices';
import { LineJudge } from './line-judge';
import { emptyList, type FilePupil, type ParsedList, type ReadOptions } from './parsed-list';
import { checkPupil } from './pupil-checks';
import { classHeadingIn, hasClassHeadings } from './remarks';
import { Repetitions } from './repetitions';

/** Turns each row of a table into a pupil, a skipped line or errors. */
export function readTablePupils(table: Table, options: ReadOptions): ParsedList {
  const all = columnsOf(table);
  const { columns, errors, warnings } = readColumns(all, table, options.kind, options.columns ?? {});
  const list = { ...emptyList(), columns, errors, warnings: [...table.warnings, ...warnings] };
  list.namesSchool = columns.uai !== undefined;
  list.hasClasses = columns.className !== undefined || !!options.className;
  if (table.question && !options.lines?.skip?.length && !options.lines?.keep?.length) errors.push(table.question);
  if (errors.length) return list;
  const reader = new RowReader(table, all, options, list);
  for (const row of table.rows) {
    reader.read(row);
    if (list.pupils.length > MAX_PUPILS) throw tooManyPupils();
  }
  return list;
}

class RowReader {
  private readonly classesIn = remembering((cell) => classesIn(tidy(cell), this.listsClasses));
  private readonly listsClasses: boolean;
  private readonly labomepLoginColumn?: number;
  private readonly judge: LineJudge;
  private readonly repetitions: Repetitions;
  private readonly hasClassHeadings: boolean;
  private classAbove = '';

  constructor(
    table: Table,
    all: Column[],
    private readonly options: ReadOptions,
    private readonly list: ParsedList,
  ) {
    const { columns } = list;
    this.listsClasses = plainHeading(table.headings?.[columns.className ?? -1] ?? '').endsWith('s');
    this.labomepLoginColumn = all.find(({ title }) => plainHeading(title) === 'identifiant labomep')?.index;
    this.judge = new LineJudge(table, all, columns);
    this.repetitions = new Repetitions(all, columns);
    this.hasClassHeadings = hasClassHeadings(table.rows);
  }

  read(row: Row): void {
    const choice = choiceFor(row.line, this.options.lines);
    if (choice === 'skip') return this.report('skipped', row, 'LEFT_OUT', 'Ligne écartée à votre demande.');
    const heading = this.hasClassHeadings && !choice && !row.aside && classHeadingIn(row);
    if (heading) {
      this.classAbove = heading;
      return this.report('skipped', row, 'TITLE', `Les élèves qui suivent sont en ${quoted(heading)}.`);
    }
    // The school's own export holds names as they were typed, and nothing but pupils.
    const isOwn = !!cellAt(row, this.labomepLoginColumn);
    const doubt = choice || isOwn ? undefined : (this.judge.whyNoPupil(row) ?? this.judge.whyShifted(row));
    if (doubt?.among === 'skipped') return this.report('skipped', row, doubt.code, doubt.message);
    const fault = this.judge.whyUnreadable(row);
    if (fault) return this.report('errors', row, fault.code, fault.message);
    if (!doubt) return this.readPupil(row, isOwn, choice === 'keep');
    const { line } = row;
    this.list.errors.push({
      line,
      code: doubt.code,
      message: doubt.message,
      option: `--skip-lines ${line}, ou --keep-lines ${line}`,
    });
  }

  private readPupil(row: Row, isOwn: boolean, isKept: boolean): void {
    const { columns } = this.list;
    if (columns.profile !== undefined && !tidy(this.cell(row, 'profile')))
      this.report('warnings', row, 'ASSUMED', 'Le profil est vide : cette personne est comptée comme élève.');
    const names = this.names(row, isOwn ? tidy : (cell) => bareName(tidy(cell)));
    if (!names) return;
    const login = normaliseLogin(this.cell(row, 'login').replace(/^\p{Cf}{1,9}|\p{Cf}{1,9}$/gu, ''));
    const pupil: FilePupil = {
      line: row.line,
      login,
      lastName: names[0],
      firstName: names[1],
      className: this.className(row),
    };
    if (pupil.className) this.list.hasClasses = true;
    if (isOwn) pupil.labomepLogin = cellAt(row, this.labomepLoginColumn);
    if (isOwn && !login && this.options.kind === 'ent')
      return this.report(
        'skipped',
        row,
        'NO_ENT_LOGIN',
        'Élève sans identifiant ENT : son compte Labomep reste tel quel.',
      );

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

    const repeated = this.options.kind === 'classic' && !isKept ? this.repetitions.find(row, pupil) : undefined;
    if (repeated?.isSure) return this.report('skipped', row, 'REPEATED', `Même élève qu’à la ligne ${repeated.line}.`);
    if (repeated) pupil.repeats = repeated.line;
    this.list.pupils.push(pupil);
  }

  private cell(row: Row, field: Field): string {
    return cellAt(row, this.list.columns[field]);
  }

  private report(among: 'errors' | 'warnings' | 'skipped', { line }: Row, code: Issue['code'], message: string): void {
    this.list[among].push({ line, code, message });
  }

  private names(row: Row, clean: (cell: string) => string): [string, string] | null {
    const { fullName, firstNameFirst } = this.list.columns;
    const column = fullName ?? firstNameFirst;
    if (column === undefined) return [clean(this.cell(row, 'lastName')), clean(this.cell(row, 'firstName'))];
    const name = clean(row.cells[column] ?? '');
    const names = spreadsheetDamage(name, false)
      ? ([name, name] as [string, string])
      : splitFullName(name, fullName === undefined);
    if (!names)
      this.report(
        'errors',
        row,
        'AMBIGUOUS_NAME',
        `Dans ${quoted(name)}, rien ne sépare le nom du prénom. Écrivez le NOM en majuscules et le Prénom en minuscules.`,
      );
    return names;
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
    return first?.name || this.classAbove || (row.className ?? this.options.className ?? '');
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
}
