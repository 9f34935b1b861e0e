import type { Enrolment, Rule } from '../../pupils/model';
import type { Names } from '../../basics';
import { quoted, type Issue } from '../issue';
import type { FilePupil } from '../rows/parsed-list';

/** Why a line is asked about or pointed out, in French. */
interface Wording {
  code: Issue['code'];
  message: string;
  /** In a few words. */
  reason: string;
  /** Whether it is a warning even though it needs no answer. */
  warns?: boolean;
}

const who = ({ lastName, firstName }: Names) => quoted(`${lastName} ${firstName}`.trim());
const described = (pupil: Enrolment) =>
  `${who(pupil)} (${pupil.className || 'sans classe'}${pupil.leftAt ? ', parti' : ''})`;

function namesakes(pupil: FilePupil, candidates: Enrolment[]): Wording {
  if (!candidates.length) {
    const earlier = pupil.repeats ?? pupil.line;
    const message = `${who(pupil)} figure déjà à la ligne ${earlier}. Indiquez si c’est un homonyme ou une ligne en double.`;
    return { code: 'NAMESAKE', message, reason: `déjà à la ligne ${earlier}` };
  }
  const message = `${who(pupil)} a des homonymes : cette ligne peut être ${candidates.map(described).join(', ')} ou un nouvel élève. Indiquez lequel.`;
  return { code: 'NAMESAKE', message, reason: 'homonyme' };
}

function otherName(pupil: FilePupil, stored: Enrolment): Wording {
  const message = `L’identifiant ${quoted(stored.login)} était celui de ${who(stored)}, et porte ici le nom ${who(pupil)}. S’il s’agit d’un autre enfant, indiquez-le : il ne doit pas hériter de ce compte.`;
  return { code: 'OTHER_NAME', message, reason: 'même identifiant, autre nom' };
}

function sameName(pupil: FilePupil, candidates: Enrolment[]): Wording {
  const message = `${who(pupil)} aurait un nouveau compte, alors que l’établissement a déjà ${candidates.map(described).join(' ou ')}. Si c’est le même élève, indiquez-le pour garder ses résultats.`;
  return { code: 'SAME_NAME', message, reason: 'nom voisin' };
}

function unlikelyMove(pupil: FilePupil, stored: Enrolment): Wording {
  const message = `${who(stored)} passerait de ${quoted(stored.className)} à ${quoted(pupil.className)}. S’il s’agit d’un homonyme, indiquez-le.`;
  return { code: 'NAMESAKE', message, reason: 'classe inattendue' };
}

export function wordingOf(rule: Rule, pupil: FilePupil, candidates: Enrolment[]): Wording {
  const [first] = candidates;
  if (!first) return namesakes(pupil, candidates);
  switch (rule) {
    case 'new-family-name':
      return { ...otherName(pupil, first), warns: true };
    case 'other-family-name':
    case 'other-first-name':
      return otherName(pupil, first);
    case 'lower-class':
    case 'unlikely-move':
      return unlikelyMove(pupil, first);
    case 'name-of-missing-pupil':
      return sameName(pupil, candidates);
    case 'name-of-present-pupil':
    case 'name-under-other-login':
      return { ...sameName(pupil, candidates), warns: true };
    default:
      return namesakes(pupil, candidates);
  }
}
