import { groupBy, schoolYearStart } from '../../../basics';
import type { Enrolment } from '../enrolment';
import { hasOtherFirstName, isNear, likenessOf } from './likeness';
import type { Matching } from './matching';
import { isWithinReach } from './other-schools';
import { isDoubt, type Claim, type Verdict } from './verdict';

/** A pupil's class says nothing once a whole school year has passed with no sign of them. */
function wasSeenLately({ seenAt }: Enrolment, now: number): boolean {
  return seenAt >= schoolYearStart(new Date(schoolYearStart(new Date(now)) - 1));
}

/** Whether the pupil's account could take the claim's login. A file is told afterwards, by a warning. */
function canTakeLogin({ school, door }: Matching, pupil: Enrolment, { login }: Claim): boolean {
  if (!login || door.speaker === 'school') return true;
  return school.ownerOf(login.loginKey) === pupil.id || isWithinReach(school, login.loginKey);
}

function hasEvidenceFor(matching: Matching, pupil: Enrolment, claim: Claim): boolean {
  return (
    matching.noLongerComes(pupil, claim) &&
    !matching.isUnlikelyMove(pupil, claim) &&
    wasSeenLately(pupil, matching.school.now) &&
    canTakeLogin(matching, pupil, claim)
  );
}

/**
 * A pupil is the likely answer only on evidence: they no longer come under their own login, they have the claim's
 * first name and nearly its family name, their move is not an unlikely one, and their class fits better than any other
 * candidate's. A new child is the likely answer when the class rules out every candidate. Otherwise nothing is marked.
 */
function likelyFor({ claim, rule, candidates, holder }: Verdict, matching: Matching): Enrolment | 'new' | undefined {
  if (rule === 'other-family-name-elsewhere') return undefined;
  const fit = (pupil: Enrolment) => matching.progress.fit(pupil, claim);
  const isAlike = (pupil: Enrolment) => {
    const likeness = likenessOf(pupil, claim);
    return isNear(likeness) && !hasOtherFirstName(likeness);
  };
  const [best, rival] = candidates.filter(isAlike).sort((left, right) => fit(right) - fit(left));
  if (best && fit(best)) {
    const isClear = !rival || fit(rival) < fit(best);
    return isClear && best !== holder && hasEvidenceFor(matching, best, claim) ? best : undefined;
  }
  // A slip, a nickname, or a pupil who repeats a year, is for a person to recognise.
  const mayBeKnown = (pupil: Enrolment) =>
    fit(pupil) >= (likenessOf(pupil, claim) === 'other' ? 2 : 1) || pupil.className === claim.className;
  return candidates.some(mayBeKnown) || claim.isRepeated ? undefined : 'new';
}

/** An account that is likely for two claims is so for neither. */
export function markLikelyAnswers(matching: Matching): void {
  const doubts = [...matching.verdicts.values()].filter(isDoubt);
  for (const [likely, verdicts] of groupBy(doubts, (verdict) => likelyFor(verdict, matching))) {
    const isAvailable = likely === 'new' || (verdicts.length === 1 && likely && matching.isFree(likely));
    if (isAvailable) for (const verdict of verdicts) verdict.likely = likely;
  }
}
