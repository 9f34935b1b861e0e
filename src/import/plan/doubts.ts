import { judgeListing, type EnrolledPupil, type Names } from '../../basics';
import { quoted } from '../issue';
import type { FilePupil } from '../rows/parsed-list';
import type { Match } from './plan';
import type { Doubt } from './questions';

const who = ({ lastName, firstName }: Names) => quoted(`${lastName} ${firstName}`.trim());
const described = (pupil: EnrolledPupil) =>
  `${who(pupil)} (${pupil.className || 'sans classe'}${pupil.leftAt ? ', parti' : ''})`;

/** A file points out a new family name too, although a sign-in lets it pass. */
export const isRenamed = (stored: EnrolledPupil, pupil: FilePupil) =>
  judgeListing(stored, { ...pupil, className: '' }).rule !== 'known-login';

/** A leaver's account is not brought back on a doubt. */
const unlessLeft = (stored: EnrolledPupil): Match => (stored.leftAt ? 'new' : stored);

export function namesakes(pupil: FilePupil, candidates: EnrolledPupil[]): Doubt {
  if (!candidates.length) {
    const earlier = pupil.repeats ?? pupil.line;
    const message = `${who(pupil)} figure déjà à la ligne ${earlier}. Indiquez si c’est un homonyme ou une ligne en double.`;
    return { code: 'NAMESAKE', message, reason: `déjà à la ligne ${earlier}` };
  }
  const message = `${who(pupil)} a des homonymes : cette ligne peut être ${candidates.map(described).join(', ')} ou un nouvel élève. Indiquez lequel.`;
  return { code: 'NAMESAKE', message, reason: 'homonyme' };
}

export function otherName(pupil: FilePupil, stored: EnrolledPupil): Doubt {
  const message = `L’identifiant ${quoted(stored.login)} était celui de ${who(stored)}, et porte ici le nom ${who(pupil)}. S’il s’agit d’un autre enfant, indiquez-le : il ne doit pas hériter de ce compte.`;
  return { code: 'OTHER_NAME', message, reason: 'même identifiant, autre nom', assumed: unlessLeft(stored) };
}

export function sameName(pupil: FilePupil, candidates: EnrolledPupil[]): Doubt {
  const message = `${who(pupil)} aurait un nouveau compte, alors que l’établissement a déjà ${candidates.map(described).join(' ou ')}. Si c’est le même élève, indiquez-le pour garder ses résultats.`;
  return { code: 'SAME_NAME', message, reason: 'nom voisin', assumed: 'new' };
}

export function unlikelyMove(pupil: FilePupil, stored: EnrolledPupil): Doubt {
  const message = `${who(stored)} passerait de ${quoted(stored.className)} à ${quoted(pupil.className)}. S’il s’agit d’un homonyme, indiquez-le.`;
  return { code: 'NAMESAKE', message, reason: 'classe inattendue', assumed: unlessLeft(stored) };
}
