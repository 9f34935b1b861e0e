import { fold, tidy } from '../../basics';
import { looksLikeClass } from '../columns/cell-kinds';
import { isKnownFirstName } from '../columns/first-names';
import type { Row } from '../formats/delimited';
import { bareName, nameParts } from './full-name';

// Lines that are about the list, and no part of it.

/** These words start no pupil's name. */
const ALWAYS =
  /^((sous )?tota(l|ux)|effectifs?|moyennes?|mediane|ecart type|coef\w*|bareme|nombre|nb|prof(esseure?)?s?|enseignante?s?|pp|cpe|aesh|accompagnat\w+|signature|remarques?|observations?|legende|attention|liste|export\w*|edite|edition|imprime|genere|mise? a jour|fait (a|le)|annee|trimestre|semestre|college|lycee|ecole|academie|etablissement|(ma|mes|notre|les|nos) (classes?|eleves)|\d+ (eleves?|lignes?|filles?|garcons?|inscrits?|participants?))\b/;
/** These may, as in `PAGE Léa`. */
const SOMETIMES =
  /^(page|date|note|notes|min(imum)?|max(imum)?|moy|dont|filles?|garcons?|absents?|presents?|delegues?|groupe|salle|classe|eleves?|fin|source|sortie|rentree|devoir|controle|maths?|mathematiques)\b/;
const ADULT = /^(M\.|MM\.|Mr\.?|Mme\.?|MME|Mlle|Monsieur|Madame|M(?= \p{Lu}{2}))(\s|$)/u;
/** A quick test that spares most lines the full ones. */
const PLAIN_NAME = /^[\p{L}'’-]+$/u;

const filledCells = ({ cells }: Row) => cells.filter(Boolean);

export const isAdultName = (name: string) => ADULT.test(name);

export const mayOpenRemark = (text: string) => SOMETIMES.test(fold(text));

/** How many words a cell has, if all could be a name's. */
function nameLength(cell: string): number {
  const parts = nameParts(bareName(cell));
  const isName = !/\p{L}.*[:\d]/u.test(cell) && parts.every((part) => /\p{Lu}[\p{L}'’-]+$/u.test(part));
  return isName ? parts.length : 0;
}

/** A title, a total, a footer: by its first words, unless the rest of the line is a pupil's. */
export function readsAsRemark(row: Row): boolean {
  const cells = filledCells(row);
  const [first = '', ...others] = cells;
  if (/^\S*\p{L}\S*[\d.@_]\S*$/u.test(first) && others.length > 1) return false;
  const words = fold(first);
  if (!ALWAYS.test(words))
    return SOMETIMES.test(words) && !(nameLength(first) && cells.reduce((sum, cell) => sum + nameLength(cell), 0) > 1);
  const firstName = PLAIN_NAME.test(first) ? others[0] : first.split(' ').at(-1);
  const namesAdult = /^(prof|enseignant|pp|cpe|aesh)/.test(words);
  if (!namesAdult && isKnownFirstName(firstName ?? '') && [1, 2].includes(nameLength(first))) return false;
  return !(others.length > 2 && others.slice(0, 2).every((cell) => PLAIN_NAME.test(cell)) && !/\s/.test(first));
}

/** Whether the list gives classes otherwise than in a column. A class above the whole list is only its title. */
export const hasClassHeadings = (rows: Row[]) => rows.some((row) => !row.isTitle && classHeadingIn(row));

/** The class that a line announces for the pupils below it: `6e B`, `Classe : 6B (Mme Roux)`, `Classe;6B`. */
export function classHeadingIn(row: Row): string | null {
  const cells = filledCells(row);
  if (cells.length > 3) return null;
  const [first = '', ...others] = cells.map((cell) => tidy(cell).replace(/^[\s*=#_–—-]+|[\s*=#_:–—-]+$/g, ''));
  const [announced = ''] =
    /^(?:[ée]l[èe]ves de (?:la )?)?(?:classe|division)\b(?: de\b)?[\s:]*|^[ée]l[èe]ves de (?:la )?/i.exec(first) ?? [];
  const [text = '', ...rest] = announced === first ? others : [first.slice(announced.length), ...others];
  const name = text.split(/ ?[(,:]| [–—-] | (?=\d+ [ée]l[èe]ves|Mme|M\. )/)[0] ?? '';
  const isComment = (cell: string) =>
    isAdultName(cell) || /^\d+$/.test(cell) || /\d+ [ée]l[èe]ves|\d{4}/.test(cell) || ALWAYS.test(fold(cell));
  return looksLikeClass(name) && rest.every(isComment) ? name : null;
}

/** Words that say that a pupil is no longer there. */
export function saysLeft(text: string): boolean {
  return /^(eleves? )?(sortie?s?|radiee?s?|partie?s?|inacti(f|ve)s?|demissionnaire|a quitte\b.*|a demenage|anciens? eleves?)( (le|en|depuis) .*)?$/.test(
    fold(text),
  );
}
