import { groupBy, schoolYearStart } from '../../../basics';
import type { Enrolment } from '../enrolment';
import { FIT } from './class-moves';
import { hasOtherFirstName, isNear, likenessOf } from './likeness';
import type { Matching } from './matching';
import { mayTakeLogin } from './other-schools';
import { isDoubt, type Claim, type Verdict } from './verdict';

// A teacher can accept every likely answer at once, without reading them. So a doubt gets one only on evidence, and
// many get none.

/** Whether the pupil was seen in this school year or the last. After that, their stored class tells nothing. */
function wasSeenLately({ seenAt }: Enrolment, now: number): boolean {
  const thisYearStart = schoolYearStart(new Date(now));
  const lastYearStart = schoolYearStart(new Date(thisYearStart - 1));
  return seenAt >= lastYearStart;
}

/** Whether the pupil's account could take the claim's login. For a file this is checked later, and gives a warning. */
function canTakeLogin({ school, door }: Matching, pupil: Enrolment, { login }: Claim): boolean {
  if (!login || door.speaker === 'school') return true;
  return school.ownerOf(login.loginKey) === pupil.id || mayTakeLogin(school, login.loginKey);
}

function hasEvidenceFor(matching: Matching, pupil: Enrolment, claim: Claim): boolean {
  return (
    matching.noLongerComes(pupil, claim) &&
    !matching.isUnlikelyMove(pupil, claim) &&
    wasSeenLately(pupil, matching.school.now) &&
    canTakeLogin(matching, pupil, claim)
  );
}

/** Whether the pupil has the claim's first name, and the same or a near family name. */
function hasLikelyName(pupil: Enrolment, claim: Claim): boolean {
  const likeness = likenessOf(pupil, claim);
  return isNear(likeness) && !hasOtherFirstName(likeness);
}

/**
 * Whether a person might recognise the claim as this pupil, despite a typo, a nickname or a repeated year. The less
 * alike the names, the better the class must fit.
 */
function mightBeRecognised(matching: Matching, pupil: Enrolment, claim: Claim): boolean {
  const neededFit = likenessOf(pupil, claim) === 'other' ? FIT.expectedClass : FIT.possible;
  return matching.classMoves.fit(pupil, claim) >= neededFit || pupil.className === claim.className;
}

/**
 * A pupil is likely if they have a likely name, their class fits better than that of any other such candidate, and
 * there is evidence for them. A new child is likely if the class rules out every candidate.
 */
function likelyAnswerTo(verdict: Verdict, matching: Matching): Enrolment | 'new' | undefined {
  const { claim, rule, candidates, holder } = verdict;
  if (rule === 'other-family-name-elsewhere' || rule === 'rewritten-name') return undefined;

  const fitOf = (pupil: Enrolment) => matching.classMoves.fit(pupil, claim);
  const withLikelyName = candidates.filter((pupil) => hasLikelyName(pupil, claim));
  const [best, second] = withLikelyName.sort((left, right) => fitOf(right) - fitOf(left));
  if (best && fitOf(best) >= FIT.possible) {
    const isTied = !!second && fitOf(second) === fitOf(best);
    // The holder is never likely: the doubt is precisely whether their login has a new user.
    if (isTied || best === holder) return undefined;
    return hasEvidenceFor(matching, best, claim) ? best : undefined;
  }

  const needsAPerson = candidates.some((pupil) => mightBeRecognised(matching, pupil, claim)) || claim.isRepeated;
  return needsAPerson ? undefined : 'new';
}

export function markLikelyAnswers(matching: Matching): void {
  const doubts = [...matching.verdicts.values()].filter(isDoubt);
  for (const [likely, verdicts] of groupBy(doubts, (verdict) => likelyAnswerTo(verdict, matching))) {
    if (!likely) continue;
    // A pupil who would be likely for two claims is likely for neither.
    const isWantedTwice = likely !== 'new' && (verdicts.length > 1 || !matching.isUnmatched(likely));
    if (isWantedTwice) continue;
    for (const verdict of verdicts) verdict.likely = likely;
  }
}
