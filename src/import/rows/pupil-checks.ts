import {
  isLongerThan,
  MAX_CLASS_LENGTH,
  MAX_GROUPS,
  MAX_LOGIN_LENGTH,
  MAX_NAME_LENGTH,
  tidy,
  type PupilDetails,
} from '../../basics';
import type { ImportKind } from '../columns/column-choices';
import { spreadsheetDamage } from '../columns/spreadsheet-damage';
import { quoted, type Issue } from '../issue';
import type { FilePupil, ReadOptions } from './parsed-list';

/** What a program writes in place of a character that it could not decode. */
const REPLACEMENT_CHARACTER = '\ufffd';

type Fault = Pick<Issue, 'code' | 'message'>;

/** What a person typed for a line, tidied as cells are. Undefined if they typed nothing. */
export function correctionOf(line: number, { corrections }: ReadOptions): Partial<PupilDetails> | undefined {
  const typed = corrections?.[line];
  if (!typed) return undefined;
  const correction: Partial<PupilDetails> = {};
  for (const field of ['lastName', 'firstName', 'className'] as const) {
    const value = typed[field];
    if (value !== undefined) correction[field] = tidy(value);
  }
  return Object.keys(correction).length ? correction : undefined;
}

/** What an error needs for a person to correct the line: the cells for the preview, and the option for the command. */
export function correctionOffer(pupil: FilePupil, part: 'name' | 'class'): { cells: PupilDetails; option: string } {
  const { line, lastName, firstName, className } = pupil;
  const option = part === 'name' ? nameOptionFor(pupil) : `--line-class "${line}=6e A"`;
  return { cells: { lastName, firstName, className }, option };
}

function nameOptionFor({ line, lastName, firstName }: FilePupil): string {
  const option = `--name "${line}=NOM;Prénom"`;
  return lastName && !firstName ? `${option}, ou --name "${line}=NOM;" s’il n’y a pas de prénom` : option;
}

/** `label` starts the message, as in « Le prénom manque ». */
function faultIn(value: string, label: string, limit: number, isLogin = false): Fault | undefined {
  if (!value) return { code: 'MISSING_VALUE', message: `${label} manque. Complétez la ligne ou écartez-la.` };
  if (isLongerThan(value, limit)) {
    return { code: 'TOO_LONG', message: `${label} dépasse ${limit} caractères. Raccourcissez cette valeur.` };
  }
  if (isLogin && /[\p{Cc}\p{Cf}]/u.test(value)) {
    const message = `${label} contient un retour à la ligne ou un caractère invisible. Retapez cette cellule.`;
    return { code: 'BAD_ROW', message };
  }
  if (value.includes(REPLACEMENT_CHARACTER)) {
    const message = `${label} ${quoted(value)} a perdu ses accents. Repartez de l’export d’origine, ou retapez cette cellule.`;
    return { code: 'BAD_ENCODING', message };
  }
  const damage = spreadsheetDamage(value, isLogin);
  if (!damage) return undefined;
  const advice =
    'Repartez de l’export d’origine sans l’ouvrir dans un tableur, ou mettez la colonne au format Texte et retapez la valeur.';
  return {
    code: 'SPREADSHEET_DAMAGE',
    message: `${label} vaut ${quoted(value)} : un tableur en a fait ${damage}. ${advice}`,
  };
}

/** Returns the errors in one pupil's values, whether they come from a table or from SIECLE. */
export function checkPupil(
  pupil: FilePupil,
  { kind, mayHaveOneName }: { kind: ImportKind; mayHaveOneName: boolean },
): Issue[] {
  const { line, login, lastName, firstName, className, groups = [] } = pupil;
  const errors: Issue[] = [];
  const add = (fault?: Fault, correctablePart?: 'name' | 'class') => {
    if (!fault) return;
    const offer = correctablePart ? correctionOffer(pupil, correctablePart) : {};
    errors.push({ line, ...fault, ...offer });
  };
  if (kind === 'ent') add(faultIn(login, 'L’identifiant ENT', MAX_LOGIN_LENGTH, true));
  add(faultIn(lastName, 'Le nom', MAX_NAME_LENGTH), 'name');
  if (firstName || !mayHaveOneName) add(faultIn(firstName, 'Le prénom', MAX_NAME_LENGTH), 'name');
  if (className) add(faultIn(className, 'La classe', MAX_CLASS_LENGTH), 'class');
  if (groups.length > MAX_GROUPS) {
    const message = `Cet élève a plus de ${MAX_GROUPS} groupes. Gardez seulement ceux qui servent dans Labomep.`;
    add({ code: 'TOO_LONG', message });
    return errors;
  }
  for (const group of groups) {
    add(faultIn(group, 'Le nom d’un groupe', MAX_CLASS_LENGTH));
  }
  return errors;
}
