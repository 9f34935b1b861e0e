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
import { spreadsheetDamage } from '../columns/damage';
import { quoted, type Issue } from '../issue';
import type { FilePupil, ReadOptions } from './parsed-list';

type Fault = Pick<Issue, 'code' | 'message'>;

/** What a person typed for a line, tidied as cells are. Undefined if they typed nothing. */
export function correctionOf(line: number, { corrections }: ReadOptions): Partial<PupilDetails> | undefined {
  const typed = corrections?.[line];
  if (!typed) return undefined;
  const values = (['lastName', 'firstName', 'className'] as const).flatMap((field) =>
    typed[field] === undefined ? [] : [[field, tidy(typed[field])] as const],
  );
  return values.length ? Object.fromEntries(values) : undefined;
}

/** What lets a person settle an error by correcting the line. */
export function correctable(
  { line, lastName, firstName, className }: FilePupil,
  part: 'name' | 'class',
): Pick<Issue, 'cells' | 'option'> {
  const name =
    lastName && !firstName
      ? `--name "${line}=NOM;Prénom", ou --name "${line}=NOM;" s’il n’y a pas de prénom`
      : `--name "${line}=NOM;Prénom"`;
  return { cells: { lastName, firstName, className }, option: part === 'name' ? name : `--line-class "${line}=6e A"` };
}

function faultOf(value: string, label: string, limit: number, isLogin = false): Fault | undefined {
  if (!value) return { code: 'MISSING_VALUE', message: `${label} manque. Complétez la ligne ou écartez-la.` };
  if (isLongerThan(value, limit))
    return { code: 'TOO_LONG', message: `${label} dépasse ${limit} caractères. Raccourcissez cette valeur.` };
  if (isLogin && /[\p{Cc}\p{Cf}]/u.test(value))
    return {
      code: 'BAD_ROW',
      message: `${label} contient un retour à la ligne ou un caractère invisible. Retapez cette cellule.`,
    };
  if (value.includes('\ufffd'))
    return {
      code: 'BAD_ENCODING',
      message: `${label} ${quoted(value)} a perdu ses accents. Repartez de l’export d’origine, ou retapez cette cellule.`,
    };
  const damage = spreadsheetDamage(value, isLogin);
  if (!damage) return undefined;
  const remedy =
    'Repartez de l’export d’origine sans l’ouvrir dans un tableur, ou mettez la colonne au format Texte et retapez la valeur.';
  return {
    code: 'SPREADSHEET_DAMAGE',
    message: `${label} vaut ${quoted(value)} : un tableur en a fait ${damage}. ${remedy}`,
  };
}

/** The errors in one pupil's values, wherever they were read. */
export function checkPupil(
  pupil: FilePupil,
  { kind, mayHaveOneName }: { kind: ImportKind; mayHaveOneName: boolean },
): Issue[] {
  const { line, login, lastName, firstName, className, groups = [] } = pupil;
  const errors: Issue[] = [];
  const add = (fault?: Fault, part?: 'name' | 'class') =>
    fault && errors.push({ line, ...fault, ...(part && correctable(pupil, part)) });
  if (kind === 'ent') add(faultOf(login, 'L’identifiant ENT', MAX_LOGIN_LENGTH, true));
  add(faultOf(lastName, 'Le nom', MAX_NAME_LENGTH), 'name');
  if (firstName || !mayHaveOneName) add(faultOf(firstName, 'Le prénom', MAX_NAME_LENGTH), 'name');
  if (className) add(faultOf(className, 'La classe', MAX_CLASS_LENGTH), 'class');
  if (groups.length > MAX_GROUPS)
    add({
      code: 'TOO_LONG',
      message: `Cet élève a plus de ${MAX_GROUPS} groupes. Gardez seulement ceux qui servent dans Labomep.`,
    });
  else for (const group of groups) add(faultOf(group, 'Le nom d’un groupe', MAX_CLASS_LENGTH));
  return errors;
}
