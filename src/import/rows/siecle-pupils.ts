import { MAX_SIECLE_ID_LENGTH } from '../../basics';
import { isPastDate } from '../columns/cell-kinds';
import { saysLeft } from '../columns/words';
import type { SiecleFile, SieclePupil } from '../formats/siecle';
import { quoted, quotedName, UnreadableFile, type Issue } from '../issue';
import { correctedNames, correctionOf } from './corrections';
import { choiceFor } from './line-choices';
import { emptyList, type ParsedList, type ReadOptions } from './parsed-list';
import { checkPupil } from './pupil-checks';

/** Months count from 0. Next year's export can be made from this month on. */
const JULY = 6;
/** A file's UAI may be any text, and goes into a message. */
const MAX_UAI_SHOWN = 20;

export function readSieclePupils(file: SiecleFile, options: ReadOptions): ParsedList {
  if (options.kind === 'ent') {
    throw new UnreadableFile(
      'WRONG_FILE',
      'Un export SIECLE ne contient pas les identifiants ENT. Demandez l’export des comptes élèves à l’administrateur de l’ENT.',
    );
  }
  const list = {
    ...emptyList(),
    namesSchool: file.uai !== '',
    hasClasses: true,
    givesAllGroups: true,
    warnings: otherYearWarnings(file),
  };
  if (file.uai && file.uai !== options.uai) {
    list.otherSchoolLines.push({ line: null, uai: file.uai.slice(0, MAX_UAI_SHOWN) });
    return list;
  }
  for (const pupil of file.pupils) {
    addPupil(list, pupil, options);
  }
  return list;
}

function addPupil(list: ParsedList, { leftOn, ...written }: SieclePupil, options: ReadOptions): void {
  const { line } = written;
  const correction = correctionOf(line, options);
  const className = correction?.className ?? written.className;
  const pupil = { ...written, login: '', ...correctedNames(written, correction), className };
  const choice = choiceFor(line, options.lines);
  const skip = (code: Issue['code'], reason: string) =>
    list.skipped.push({ line, code, message: `${quotedName(pupil)} : ${reason}.` });
  if (choice === 'skip') {
    skip('LEFT_OUT', 'ligne écartée à votre demande');
    list.skippedPupils.push(pupil);
    return;
  }
  // Keeping or correcting a line says that the pupil is still there.
  const isKept = choice === 'keep' || correction !== undefined;
  const leavingSign = isKept ? null : signOfLeaving(leftOn, pupil.className);
  if (leavingSign) {
    skip('LEFT_SCHOOL', leavingSign);
    return;
  }

  if (!pupil.firstName && correction?.firstName === undefined) {
    list.warnings.push({ line, code: 'ASSUMED', message: `${quoted(pupil.lastName)} n’a pas de prénom dans SIECLE.` });
  }
  const errors = [
    ...checkPupil(pupil, { kind: 'classic', mayHaveOneName: true }),
    ...checkSiecleId(line, pupil.siecleId),
  ];
  if (errors.length) list.errors.push(...errors);
  else list.pupils.push(pupil);
}

/** Says in French what shows that a pupil has left, if anything does. */
function signOfLeaving(leftOn: string, className: string): string | null {
  if (isPastDate(leftOn)) return `sortie de l’établissement le ${leftOn}`;
  if (!className) return 'aucune classe dans SIECLE';
  return saysLeft(className) ? `classe ${quoted(className)}` : null;
}

function checkSiecleId(line: number, siecleId: string): Issue[] {
  if (siecleId && siecleId.length <= MAX_SIECLE_ID_LENGTH) return [];
  const message = 'Le numéro ELEVE_ID manque ou est trop long. Refaites l’export.';
  return [{ line, code: siecleId ? 'TOO_LONG' : 'MISSING_VALUE', message }];
}

function otherYearWarnings({ year }: SiecleFile): Issue[] {
  const today = new Date();
  const currentYear = today.getMonth() < JULY ? today.getFullYear() - 1 : today.getFullYear();
  if (!/^\d{4}$/.test(year) || Number(year) === currentYear) return [];
  const message = `Cet export est celui de l’année scolaire ${year}-${Number(year) + 1}. Vérifiez que les classes sont les bonnes.`;
  return [{ line: null, code: 'OTHER_YEAR', message }];
}
