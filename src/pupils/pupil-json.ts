import { isoDate } from '../basics';
import { groupsOf, isConfirmed, type Enrolment } from './model';

/** A pupil as commands print them. */
export function pupilJson(pupil: Enrolment) {
  const { className, lastName, firstName, login, origin, firstSignInAt, id, seenAt, leftAt, purgeAt } = pupil;
  return {
    className,
    lastName,
    firstName,
    login,
    origin,
    signedIn: firstSignInAt !== null,
    id,
    confirmed: isConfirmed(pupil),
    lastSeen: isoDate(seenAt).slice(0, 10),
    groups: groupsOf(pupil),
    ...(leftAt && purgeAt && { leftAt: isoDate(leftAt), purgeAt: isoDate(purgeAt) }),
  };
}

/** A pupil in a sentence of a command. */
export const inWords = ({ firstName, lastName, className, id }: Enrolment) =>
  `${firstName} ${lastName} (${[className, id].filter(Boolean).join(', ')})`;
