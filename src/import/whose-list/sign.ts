/** Something that shows that a file lists adults. */
export interface Sign {
  /** `adults` when it does not show which. */
  people: 'parents' | 'staff' | 'adults';
  /** In French, for a teacher. It follows a colon. */
  reason: string;
  /** Whether it leaves no room for doubt. The preview then refuses the file, rather than ask. */
  isCertain?: true;
}

const PARENT_WORDS = /\b(parents?|resp(onsables?)?|pere|mere|tut(eur|rice)s?|legal|legaux|familles|rl ?\d)\d?\b/;
const STAFF_WORDS = /\b(prof(esseure?)?s?|enseignante?s?|personnels?|pp|cpe|documentaliste|equipe)\b/;

/** Which adults a folded text speaks of. */
export function peopleNamedBy(words: string): Sign['people'] {
  if (PARENT_WORDS.test(words)) return 'parents';
  return STAFF_WORDS.test(words) ? 'staff' : 'adults';
}
