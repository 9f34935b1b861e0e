import { MAX_SIECLE_ID_LENGTH } from '../../basics';
import { isPast } from '../columns/cell-kinds';
import { saysLeft } from '../columns/words';
import type { SiecleFile } from '../formats/siecle';
import { quoted, UnreadableFile, type Issue } from '../issue';
import { choiceFor } from './line-choices';
import { emptyList, type ParsedList, type ReadOptions } from './parsed-list';
import { checkPupil, correctionOf } from './pupil-checks';

function whyGone(leftOn: string, className: string): string | null {
  if (isPast(leftOn)) return `sortie de l’établissement le ${leftOn}`;
  if (!className) return 'aucune classe dans SIECLE';
  return saysLeft(className) ? `classe ${quoted(className)}` : null;
}

function otherYear({ year }: SiecleFile): Issue[] {
  const today = new Date();
  // Next year's export can be made from July.
  const current = today.getFullYear() - (today.getMonth() < 6 ? 1 : 0);
  if (!/^\d{4}$/.test(year) || Number(year) === current) return [];
  const message = `Cet export est celui de l’année scolaire ${year}-${Number(year) + 1}. Vérifiez que les classes sont les bonnes.`;
  return [{ line: null, code: 'OTHER_YEAR', message }];
}

export function readSieclePupils(file: SiecleFile, options: ReadOptions): ParsedList {
  if (options.kind === 'ent') {
    throw new UnreadableFile(
      'WRONG_FILE',
      'Un export SIECLE ne contient pas les identifiants ENT. Demandez l’export des comptes élèves à l’administrateur de l’ENT.',
    );
  }
  const list = { ...emptyList(), namesSchool: !!file.uai, hasClasses: true, warnings: otherYear(file) };
  if (file.uai && file.uai !== options.uai) return { ...list, foreign: [{ line: null, uai: file.uai.slice(0, 20) }] };

  for (const { leftOn, ...written } of file.pupils) {
    const correction = correctionOf(written.line, options);
    const pupil = { ...written, login: '', ...correction };
    const { line, siecleId, lastName, firstName } = pupil;
    const choice = choiceFor(line, options.lines) ?? (correction && 'keep');
    const reason = choice ? choice === 'skip' && 'ligne écartée à votre demande' : whyGone(leftOn, pupil.className);
    if (reason) {
      const message = `${quoted(`${lastName} ${firstName}`.trim())} : ${reason}.`;
      list.skipped.push({ line, code: choice ? 'LEFT_OUT' : 'LEFT_SCHOOL', message });
      if (choice) list.leftOut.push(pupil);
      continue;
    }
    const errors = checkPupil(pupil, { kind: 'classic', mayHaveOneName: true });
    if (!firstName && correction?.firstName === undefined)
      list.warnings.push({ line, code: 'ASSUMED', message: `${quoted(lastName)} n’a pas de prénom dans SIECLE.` });
    if (!siecleId || siecleId.length > MAX_SIECLE_ID_LENGTH) {
      const message = 'Le numéro ELEVE_ID manque ou est trop long. Refaites l’export.';
      errors.push({ line, code: siecleId ? 'TOO_LONG' : 'MISSING_VALUE', message });
    }
    list.errors.push(...errors);
    if (!errors.length) list.pupils.push(pupil);
  }
  return list;
}
