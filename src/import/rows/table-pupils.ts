import { hasUaiShape, tidy } from '../../basics';
import { columnsOf } from '../columns/column';
import type { SingleField } from '../columns/headings';
import { nameInCell } from '../columns/name-cell';
import { resolveColumns } from '../columns/resolve-columns';
import type { Table } from '../columns/table';
import { MAX_PUPILS, tooManyPupils } from '../formats/limits';
import type { Row } from '../formats/row';
import { quoted, skippedOnRequest, type Issue } from '../issue';
import { adultsListIssue, findAdultsList } from '../whose-list/whose-list';
import { correctionOffer } from './corrections';
import { addGroups, joinLinesForGroups } from './group-lines';
import { Line } from './line';
import { choiceFor } from './line-choices';
import { firstRuleMet, type LineRule, type RuleMatch } from './line-rules';
import { hasControlCharacterOrMask } from './line-signs';
import { listContext, type ListContext } from './list-context';
import { emptyList, type FilePupil, type ParsedList, type ReadOptions } from './parsed-list';
import { checkPupil } from './pupil-checks';
import { Repetitions } from './repetitions';

/** Settles the columns, asks whose list it is, and then turns each row into a pupil, a skipped line or errors. */
export function readTablePupils(table: Table, options: ReadOptions): ParsedList {
  const allColumns = columnsOf(table);
  const resolved = resolveColumns(allColumns, table, options);
  const { columns, layout } = resolved;
  const adultsList = findAdultsList(table, allColumns, columns, options);
  const list: ParsedList = {
    ...emptyList(),
    columns,
    adultsList,
    errors: resolved.errors,
    warnings: [...table.warnings, ...resolved.warnings],
    namesSchool: columns.uai !== undefined,
    hasClasses: columns.className !== undefined || Boolean(options.className),
    givesAllGroups: layout?.givesAllGroups ?? false,
  };
  // If it is the wrong file, no other question is worth asking.
  if (adultsList && !adultsList.isOverruled) return { ...list, errors: [adultsListIssue(adultsList)], warnings: [] };
  if (adultsList) list.warnings.push(adultsListIssue(adultsList));

  const { skip = [], keep = [] } = options.lines ?? {};
  const hasChosenLines = skip.length > 0 || keep.length > 0;
  if (table.question && !hasChosenLines) list.errors.push(table.question);
  if (list.errors.length) return list;

  const context = listContext(table, allColumns, resolved, options);
  const builder = new ListBuilder(list, context, new Repetitions(allColumns, columns));
  for (const row of table.rows) {
    builder.addRow(row);
  }
  return joinLinesForGroups(list);
}

/** Fills a parsed list, one row after another from the top. */
class ListBuilder {
  /** The class of the last class heading. */
  private announcedClass = '';

  constructor(
    private readonly list: ParsedList,
    private readonly context: ListContext,
    private readonly repetitions: Repetitions,
  ) {}

  addRow(row: Row): void {
    const { options } = this.context;
    const line = new Line(row, this.context, this.announcedClass);
    const { pupil } = line;
    const choice = choiceFor(row.line, options.lines);
    if (choice === 'skip') return this.skip(pupil, skippedOnRequest(row.line));

    // The school's own export holds nothing but pupils.
    const isFromOwnExport = pupil.labomepLogin !== undefined && !row.aside;
    const isKnownPupil = choice === 'keep' || line.correction !== undefined || isFromOwnExport;
    const match = firstRuleMet(line, isKnownPupil);
    if (match) return this.applyRule(line, match);

    if (options.kind === 'ent' && pupil.labomepLogin && !pupil.login) {
      const message = 'Élève sans identifiant ENT : son compte Labomep reste tel quel.';
      return this.skip(pupil, { line: row.line, code: 'NO_ENT_LOGIN', message });
    }
    if (!this.checkLine(line)) return;

    const mayRepeat = options.kind === 'classic' && choice !== 'keep';
    const earlier = mayRepeat ? this.repetitions.findOrRemember(row, pupil) : undefined;
    if (earlier?.isSure) {
      this.list.skipped.push(addGroups(earlier.pupil, pupil));
      return;
    }
    if (earlier) pupil.repeats = earlier.pupil.line;
    this.addPupil(line);
  }

  /** Skips a line that may name one of the school's pupils, who must then not be taken for absent. */
  private skip(pupil: FilePupil, reason: Issue): void {
    this.list.skipped.push(reason);
    if (pupil.login || pupil.lastName || pupil.labomepLogin) this.list.skippedPupils.push(pupil);
  }

  private applyRule(line: Line, { rule, message }: RuleMatch): void {
    const issue = { line: line.row.line, code: rule.code, message };
    if (rule.strength !== 'strong') {
      this.list.errors.push({ ...issue, ...waysToSettle(line, rule) });
      return;
    }
    if (rule.namesNoCurrentPupil) this.list.skipped.push(issue);
    else this.skip(line.pupil, issue);
    const { announcedClass, aside } = line.row;
    if (announcedClass && !aside) this.announcedClass = announcedClass;
  }

  /** Reports what is wrong with the line's values or its school. Returns whether all is well. */
  private checkLine(line: Line): boolean {
    const { pupil, schools } = line;
    const { kind, uai } = this.context.options;
    // A missing first name is accepted only from the school's own export, or from a person's correction.
    const isFromOwnExport = this.context.labomepLoginColumn !== undefined && Boolean(pupil.labomepLogin ?? pupil.login);
    const mayHaveOneName = isFromOwnExport || line.correction?.firstName === '';
    const errors = checkPupil(pupil, { kind, mayHaveOneName });
    this.list.errors.push(...errors);
    if (schools.includes(uai)) return !errors.length;

    const [otherSchool = ''] = schools;
    const cell = tidy(line.cell('uai'));
    const report = (code: Issue['code'], message: string) =>
      this.list.errors.push({ line: pupil.line, code, message: `${message} Celui de votre établissement est ${uai}.` });
    if (hasUaiShape(otherSchool)) this.list.otherSchoolLines.push({ line: pupil.line, uai: otherSchool });
    else if (cell) report('BAD_UAI', `${quoted(cell)} n’est pas un code RNE (sept chiffres et une lettre).`);
    else if (!errors.length) report('MISSING_VALUE', 'Le code RNE manque.');
    return false;
  }

  private addPupil(line: Line): void {
    const { list } = this;
    // A class that a person typed for one line does not mean that the file gives classes.
    if (line.pupil.className && !line.correction?.className) list.hasClasses = true;
    list.warnings.push(...warningsAbout(line));
    list.pupils.push(line.pupil);
    if (list.pupils.length > MAX_PUPILS) throw tooManyPupils();
  }
}

/** What a person can do about a line that met a rule: skip it, keep it or correct it. */
function waysToSettle(line: Line, rule: LineRule): Pick<Issue, 'cells' | 'option'> {
  const options: string[] = [];
  if (rule.strength === 'weak') options.push(`--skip-lines ${line.row.line}`, `--keep-lines ${line.row.line}`);
  const offer = !rule.namesNoCurrentPupil && canBeCorrected(line) ? proposeCorrection(line) : undefined;
  if (offer) options.push(offer.option);
  return { cells: offer?.cells, option: options.length ? options.join(', ou ') : undefined };
}

/** A correction gives names and a class, so the line's RNE and login must already be right. */
function canBeCorrected({ schools, pupil, list }: Line): boolean {
  const { kind, uai } = list.options;
  const hasUsableLogin = /^\P{Cc}+$/u.test(pupil.login);
  return schools.includes(uai) && (kind === 'classic' || hasUsableLogin);
}

function proposeCorrection(line: Line) {
  const proposal = { ...line.pupil };
  // Such a list was read as written, so its names may still have their notes.
  if (line.list.layout?.asksAboutNotes) {
    proposal.lastName = nameInCell(proposal.lastName);
    proposal.firstName = nameInCell(proposal.firstName);
  }
  return correctionOffer(proposal, hasControlCharacterOrMask(line.cell('className')) ? 'class' : 'name');
}

/** Warns of whatever was not taken as written. The preview groups equal messages, so most do not name the pupil. */
function warningsAbout(line: Line): Issue[] {
  const { pupil, list, classes } = line;
  const warnings: Issue[] = [];
  const warn = (code: Issue['code'], message: string) => warnings.push({ line: pupil.line, code, message });
  const fieldOfCell = (index: number): SingleField => {
    if (line.nameCells.length === 1) return 'fullName';
    return index === 0 ? 'lastName' : 'firstName';
  };
  const uncorrectedCells = line.nameCells.filter((_, index) => !line.isCorrected(fieldOfCell(index)));
  if (uncorrectedCells.some(({ numbering }) => numbering)) {
    warn('ALTERED', 'Le numéro ou la puce qui précède le nom a été retiré.');
  }
  for (const { note } of uncorrectedCells) {
    if (note) warn('ALTERED', `La mention ${quoted(note)} a été retirée du nom.`);
  }
  if (list.columns.profile !== undefined && !tidy(line.cell('profile'))) {
    warn('ASSUMED', 'Le profil est vide : cette personne est comptée comme élève.');
  }
  if (classes.length > 1 && !line.isCorrected('className')) {
    warn('SEVERAL_CLASSES', `Plusieurs classes sont indiquées : ${quoted(pupil.className)} est retenue.`);
  }
  const name = `${pupil.lastName} ${pupil.firstName}`;
  if (name.includes('?')) {
    warn('BAD_ENCODING', `Dans ${quoted(name)}, « ? » remplace sans doute une lettre accentuée. Corrigez ce nom.`);
  }
  return warnings;
}
