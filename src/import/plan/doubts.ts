import { judgeListing, type EnrolledPupil, type Names } from '../../basics';
import { quoted } from '../issue';
import type { FilePupil } from '../rows/parsed-list';
import type { Match } from './plan';
import { answerFor, type Doubt } from './questions';

const who = ({ lastName, firstName }: Names) => quoted(`${lastName} ${firstName}`);
const described = (pupil: EnrolledPupil) =>
  `${answerFor(pupil)[0] ?? ''} (${pupil.className || 'sans classe'}${pupil.leftAt ? ', parti' : ''})`;

/** A file points out a new family name too, although a sign-in lets it pass. */
export const isRenamed = (stored: EnrolledPupil, pupil: FilePupil) =>
  judgeListing(stored, { ...pupil, className: '' }).rule !== 'known-login';

/** A leaver's account is not brought back on a doubt. */
const unlessLeft = (stored: EnrolledPupil): Match => (stored.leftAt ? 'new' : stored);

export function namesakes(pupil: FilePupil, candidates: EnrolledPupil[]): Doubt {
  const message = candidates.length
    ? `${who(pupil)} a des homonymes : cette ligne peut être ${candidates.map(described).join(', ')} ou un nouvel élève. Indiquez lequel.`
    : `${who(pupil)} figure déjà à la ligne ${pupil.repeats ?? pupil.line}. Indiquez si c’est un homonyme ou une ligne en double.`;
  return { code: 'NAMESAKE', message };
}

export function otherName(pupil: FilePupil, stored: EnrolledPupil): Doubt {
  const message = `L’identifiant ${quoted(stored.login)} était celui de ${who(stored)}, et porte ici le nom ${who(pupil)}. S’il s’agit d’un autre enfant, indiquez-le : il ne doit pas hériter de ce compte.`;
  return { code: 'OTHER_NAME', message, assumed: unlessLeft(stored) };
}

export function sameName(pupil: FilePupil, candidates: EnrolledPupil[]): Doubt {
  const known = candidates.map((candidate) => `${who(candidate)}, ${described(candidate)}`).join(' ou ');
  const message = `${who(pupil)} aurait un nouveau compte, alors que l’établissement a déjà ${known}. Si c’est le même élève, indiquez-le pour garder ses résultats.`;
  return { code: 'SAME_NAME', message, assumed: 'new' };
}

export function unlikelyMove(pupil: FilePupil, stored: EnrolledPupil): Doubt {
  const message = `L’élève ${stored.login} passerait de ${quoted(stored.className)} à ${quoted(pupil.className)}. S’il s’agit d’un homonyme, indiquez-le.`;
  return { code: 'NAMESAKE', message, assumed: unlessLeft(stored) };
}
