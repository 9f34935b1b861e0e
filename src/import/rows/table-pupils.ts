import { hasUaiShape, tidy } from '../../basics';
import { columnsOf } from '../columns/column';
import { readColumns } from '../columns/columns';
import { bareName } from '../columns/names';
import type { Table } from '../columns/table';
import { MAX_PUPILS, tooManyPupils } from '../formats/limits';
import { quoted, type Issue } from '../issue';
import { Line, listContext } from './line';
import { choiceFor } from './line-choices';
import { firstRuleMet, type LineRule } from './line-rules';
import { emptyList, type ParsedList, type ReadOptions } from './parsed-list';
import { checkPupil, correctable } from './pupil-checks';
import { Repetitions } from './repetitions';

/** Turns each row of a table into a pupil, a skipped line or errors. */
export function readTablePupils(table: Table, options: ReadOptions): ParsedList {
  const all = columnsOf(table);
  const verdict = readColumns(all, table, options);
  const { columns, errors } = verdict;
  const list = { ...emptyList(), columns, errors, warnings: [...table.warnings, ...verdict.warnings] };
  list.namesSchool = columns.uai !== undefined;
  list.hasClasses = columns.className !== undefined || !!options.className;
  if (table.question && !options.lines?.skip?.length && !options.lines?.keep?.length) errors.push(table.question);
  if (errors.length) return list;

  const context = listContext(table, all, verdict, options);
  const repetitions = new Repetitions(all, columns);
  let classAbove = '';
  for (const row of table.rows) {
    const line = new Line(row, context, classAbove);
    const { pupil } = line;
    const choice = choiceFor(row.line, options.lines);
    // The school's own export holds nothing but pupils.
    const met = firstRuleMet(line, !!(choice ?? line.correction ?? (!row.aside && pupil.labomepLogin)));
    const skip = (code: Issue['code'], message: string, namesNobody?: boolean) => {
      list.skipped.push({ line: row.line, code, message });
      if (!namesNobody && (pupil.login || pupil.lastName || pupil.labomepLogin)) list.leftOut.push(pupil);
    };

    if (choice === 'skip') skip('LEFT_OUT', 'Ligne écartée à votre demande.');
    else if (met?.rule.strength === 'strong') {
      skip(met.rule.code, met.message, met.rule.namesNobody);
      if (line.classHeading && !row.aside) classAbove = line.classHeading;
    } else if (met)
      errors.push({ line: row.line, code: met.rule.code, message: met.message, ...remedy(line, met.rule) });
    else if (pupil.labomepLogin && !pupil.login && options.kind === 'ent')
      skip('NO_ENT_LOGIN', 'Élève sans identifiant ENT : son compte Labomep reste tel quel.');
    else if (isSound(line, list)) {
      const repeated = options.kind === 'classic' && choice !== 'keep' ? repetitions.find(row, pupil) : undefined;
      if (repeated?.isSure) skip('REPEATED', `Même élève qu’à la ligne ${repeated.line}.`, true);
      else {
        if (repeated) pupil.repeats = repeated.line;
        if (pupil.className && !line.correction?.className) list.hasClasses = true;
        list.warnings.push(...warningsAbout(line));
        if (list.pupils.push(pupil) > MAX_PUPILS) throw tooManyPupils();
      }
    }
  }
  return list;
}

/** How a person settles what a rule found. A correction cannot give a line its login or its RNE. */
function remedy(line: Line, { strength, namesNobody }: LineRule): Pick<Issue, 'cells' | 'option'> {
  const { pupil, list } = line;
  const { kind, uai } = list.options;
  const hasRest = !namesNobody && line.schools.includes(uai) && (kind === 'classic' || /^\P{Cc}+$/u.test(pupil.login));
  const proposal =
    list.author === 'either'
      ? { ...pupil, lastName: bareName(pupil.lastName), firstName: bareName(pupil.firstName) }
      : pupil;
  const { cells, option } = hasRest
    ? correctable(proposal, /[\p{Cc}•]/u.test(line.cell('className')) ? 'class' : 'name')
    : ({} as Partial<Issue>);
  const choices = strength === 'weak' ? [`--skip-lines ${pupil.line}`, `--keep-lines ${pupil.line}`] : [];
  return { cells, option: [...choices, ...(option ? [option] : [])].join(', ou ') || undefined };
}

/** Checks the line's values and its school, and reports what is wrong. */
function isSound(line: Line, { errors, foreign }: ParsedList): boolean {
  const { pupil, schools } = line;
  const { kind, uai } = line.list.options;
  // A single name is believed of a person, and of the school's own export.
  const isOwn = line.list.labomepLoginColumn !== undefined && !!(pupil.labomepLogin ?? pupil.login);
  const faults = checkPupil(pupil, { kind, mayHaveOneName: isOwn || line.correction?.firstName === '' });
  errors.push(...faults);
  if (schools.includes(uai)) return !faults.length;

  const [named = ''] = schools;
  const cell = tidy(line.cell('uai'));
  const report = (code: Issue['code'], message: string) =>
    errors.push({ line: pupil.line, code, message: `${message} Celui de votre établissement est ${uai}.` });
  if (hasUaiShape(named)) foreign.push({ line: pupil.line, uai: named });
  else if (cell) report('BAD_UAI', `${quoted(cell)} n’est pas un code RNE (sept chiffres et une lettre).`);
  else if (!faults.length) report('MISSING_VALUE', 'Le code RNE manque.');
  return false;
}

/** Whatever was not taken as written. Lines that were treated alike get the same message. */
function warningsAbout(line: Line): Issue[] {
  const { pupil, list, classes } = line;
  const warnings: Issue[] = [];
  const warn = (code: Issue['code'], message: string) => warnings.push({ line: pupil.line, code, message });
  const cells = line.nameCells.filter(
    (_, rank, { length }) => !line.isCorrected(length === 1 ? 'fullName' : rank ? 'firstName' : 'lastName'),
  );
  if (cells.some(({ numbering }) => numbering))
    warn('ALTERED', 'Le numéro ou la puce qui précède le nom a été retiré.');
  for (const { note } of cells) if (note) warn('ALTERED', `La mention ${quoted(note)} a été retirée du nom.`);
  if (list.columns.profile !== undefined && !tidy(line.cell('profile')))
    warn('ASSUMED', 'Le profil est vide : cette personne est comptée comme élève.');
  if (classes.length > 1 && !line.isCorrected('className'))
    warn('SEVERAL_CLASSES', `Plusieurs classes sont indiquées : ${quoted(pupil.className)} est retenue.`);
  const name = `${pupil.lastName} ${pupil.firstName}`;
  if (name.includes('?'))
    warn('BAD_ENCODING', `Dans ${quoted(name)}, « ? » remplace sans doute une lettre accentuée. Corrigez ce nom.`);
  return warnings;
}
