import { isLongerThan, MAX_CLASS_LENGTH, MAX_LOGIN_LENGTH, MAX_NAME_LENGTH } from '../../basics';
import { spreadsheetDamage } from '../columns/cell-values';
import type { ImportKind } from '../columns/column-choices';
import { quoted, type Issue } from '../issue';
import type { FilePupil } from './parsed-list';

const RULES = [
  { field: 'login', label: 'L’identifiant ENT', limit: MAX_LOGIN_LENGTH, required: true },
  { field: 'lastName', label: 'Le nom', limit: MAX_NAME_LENGTH, required: true },
  { field: 'firstName', label: 'Le prénom', limit: MAX_NAME_LENGTH, required: true },
  { field: 'className', label: 'La classe', limit: MAX_CLASS_LENGTH, required: false },
] as const;

function faultOf(value: string, { field, label, limit, required }: (typeof RULES)[number]): Omit<Issue, 'line'> | null {
  if (!value)
    return required ? { code: 'MISSING_VALUE', message: `${label} manque. Complétez la ligne ou supprimez-la.` } : null;
  if (isLongerThan(value, limit))
    return { code: 'TOO_LONG', message: `${label} dépasse ${limit} caractères. Raccourcissez cette valeur.` };
  if (/\p{Cc}/u.test(value) || (field === 'login' && /\p{Cf}/u.test(value))) {
    return {
      code: 'BAD_ROW',
      message: `${label} contient un retour à la ligne ou un caractère invisible. Retapez cette cellule.`,
    };
  }
  if (value.includes('\ufffd')) {
    return {
      code: 'BAD_ENCODING',
      message: `${label} ${quoted(value)} a perdu ses accents. Repartez de l’export d’origine, ou retapez cette cellule.`,
    };
  }
  const damage = spreadsheetDamage(value, field === 'login');
  if (!damage) return null;
  const remedy =
    'Repartez de l’export d’origine sans l’ouvrir dans un tableur, ou mettez la colonne au format Texte et retapez la valeur.';
  return {
    code: 'SPREADSHEET_DAMAGE',
    message: `${label} vaut ${quoted(value)} : un tableur en a fait ${damage}. ${remedy}`,
  };
}

/** The errors in one pupil's values, wherever they were read. */
export function checkPupil(pupil: FilePupil, kind: ImportKind): Issue[] {
  const errors: Issue[] = [];
  for (const rule of RULES) {
    const fault = (rule.field !== 'login' || kind === 'ent') && faultOf(pupil[rule.field], rule);
    if (fault) errors.push({ line: pupil.line, ...fault });
  }
  return errors;
}
