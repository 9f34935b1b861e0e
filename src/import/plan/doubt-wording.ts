import { namesakeFinder, type Enrolment, type Rule } from '../../pupils/model';
import { quoted, quotedName, type Issue } from '../issue';
import type { FilePupil } from '../rows/parsed-list';

const MAX_NAMED = 5;

/** Why a line is asked about or pointed out, in French. */
interface Wording {
  code: Issue['code'];
  message: string;
  /** The same in a few words, for the table of questions. */
  reason: string;
  /** Whether it is a warning even though it needs no answer. */
  alwaysWarns?: boolean;
}

/** `« ROY Léa » (6A, parti)` */
function nameAndClass(pupil: Enrolment): string {
  const className = pupil.className || 'sans classe';
  const state = pupil.leftAt ? ', parti' : '';
  return `${quotedName(pupil)} (${className}${state})`;
}

function listOf(candidates: Enrolment[], separator: string): string {
  const named = candidates.slice(0, MAX_NAMED).map(nameAndClass).join(separator);
  return candidates.length > MAX_NAMED ? `${named}, entre autres` : named;
}

function repetitionWording(pupil: FilePupil): Wording {
  const earlier = pupil.repeats ?? pupil.line;
  const message = `${quotedName(pupil)} figure déjà à la ligne ${earlier}. Indiquez si c’est un homonyme ou une ligne en double.`;
  return { code: 'NAMESAKE', message, reason: `déjà à la ligne ${earlier}` };
}

function namesakesWording(pupil: FilePupil, candidates: Enrolment[]): Wording {
  const message = `${quotedName(pupil)} a des homonymes : cette ligne peut être ${listOf(candidates, ', ')} ou un nouvel élève. Indiquez lequel.`;
  return { code: 'NAMESAKE', message, reason: 'homonyme' };
}

function otherNameWording(pupil: FilePupil, stored: Enrolment): Wording {
  const message = `L’identifiant ${quoted(stored.login)} était celui de ${quotedName(stored)}, et porte ici le nom ${quotedName(pupil)}. S’il s’agit d’un autre enfant, indiquez-le : il ne doit pas hériter de ce compte.`;
  return { code: 'OTHER_NAME', message, reason: 'même identifiant, autre nom' };
}

function sameNameWording(pupil: FilePupil, candidates: Enrolment[]): Wording {
  const message = `${quotedName(pupil)} aurait un nouveau compte, alors que l’établissement a déjà ${listOf(candidates, ' ou ')}. Si c’est le même élève, indiquez-le pour garder ses résultats.`;
  return { code: 'SAME_NAME', message, reason: sameNameReason(pupil, candidates) };
}

function sameNameReason(pupil: FilePupil, candidates: Enrolment[]): string {
  if (!namesakeFinder(candidates)(pupil).length) return pupil.writtenAs ? 'nom corrigé' : 'nom voisin';
  return pupil.login ? 'même nom, autre identifiant' : 'même nom';
}

function correctedNameWording(pupil: FilePupil, stored: Enrolment): Wording {
  const message = `${quotedName(pupil)} est pris pour ${nameAndClass(stored)}, car l’un des deux noms corrige l’autre. S’il s’agit d’un autre enfant, indiquez-le.`;
  return { code: 'SAME_NAME', message, reason: 'nom corrigé' };
}

function unlikelyMoveWording(pupil: FilePupil, stored: Enrolment): Wording {
  const message = `${quotedName(stored)} passerait de ${quoted(stored.className)} à ${quoted(pupil.className)}. S’il s’agit d’un homonyme, indiquez-le.`;
  return { code: 'NAMESAKE', message, reason: 'classe inattendue' };
}

export function wordingOf(rule: Rule, pupil: FilePupil, candidates: Enrolment[]): Wording {
  const [first] = candidates;
  if (!first) return repetitionWording(pupil);
  switch (rule) {
    case 'new-family-name':
      return { ...otherNameWording(pupil, first), alwaysWarns: true };
    case 'other-family-name':
    case 'other-first-name':
      return otherNameWording(pupil, first);
    case 'name-before-correction':
      // It is worth a warning only when it renames the pupil.
      return { ...correctedNameWording(pupil, first), alwaysWarns: pupil.writtenAs !== undefined };
    case 'rewritten-name':
      return correctedNameWording(pupil, first);
    case 'lower-class':
    case 'unlikely-move':
      return unlikelyMoveWording(pupil, first);
    case 'name-of-missing-pupil':
      return sameNameWording(pupil, candidates);
    case 'name-of-present-pupil':
    case 'name-under-other-login':
      return { ...sameNameWording(pupil, candidates), alwaysWarns: true };
    default:
      return namesakesWording(pupil, candidates);
  }
}
