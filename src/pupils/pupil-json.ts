import { isoDate, isoDay } from '../basics';
import { groupsOf, isConfirmed, type Enrolment } from './model';

/** A pupil as commands print them. `pupil list` makes its columns from these fields, in this order. */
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
    lastSeen: isoDay(seenAt),
    groups: groupsOf(pupil),
    ...(leftAt && purgeAt && { leftAt: isoDate(leftAt), purgeAt: isoDate(purgeAt) }),
  };
}

/** A pupil as a command names them in a sentence, such as `Zoé Le Goff (5e A, ID)`. */
export function describePupil({ firstName, lastName, className, id }: Enrolment): string {
  const classAndId = [className, id].filter(Boolean).join(', ');
  return `${firstName} ${lastName} (${classAndId})`;
}
