import { isUnchanged } from '../change';
import type { Draft } from '../draft';
import { isLocal, isPresent, type Enrolment, type Login } from '../enrolment';
import type { Decision } from '../match/answers';
import { changeLogins, enrol } from './logins';
import { withDetails, leave, listAt, recognise, restore, withGroups } from './transitions';

/** The holders who leave, because their ENT login goes to another child and no other claim is theirs. */
export function displacedBy(decisions: Decision[]): Enrolment[] {
  const chosen = new Set(decisions.map(({ choice }) => choice));
  const displaced: Enrolment[] = [];
  for (const { claim, holder, choice } of decisions) {
    if (!holder || !choice || choice === 'skip' || isLocal(holder) || chosen.has(holder)) continue;
    if (isPresent(holder) && holder.loginKey === claim.login?.loginKey) displaced.push(holder);
  }
  return displaced;
}

/** The new ENT login that a decision gives to a pupil whom the school has. */
export function newLoginIn({ claim, choice, holder }: Decision): Login | undefined {
  return typeof choice === 'object' && choice !== holder && !isLocal(choice) ? claim.login : undefined;
}

function update(school: Draft, { claim, by }: Decision, pupil: Enrolment): Enrolment {
  const isAnswer = by === 'person' && !isLocal(pupil);
  if (isAnswer) school.markAsAnswer(pupil);
  const known = restore(isAnswer ? recognise(pupil, claim) : pupil, school.now);
  return { ...withGroups(withDetails(known, claim), claim.groups), siecleId: claim.siecleId ?? pupil.siecleId };
}

/**
 * Makes the school what the decisions say: known pupils are updated or brought back, accounts move to their new logins,
 * and new children with an ENT login are enrolled. `listed`: a file or the ENT says so, rather than a teacher's hand.
 * Returns the pupil of each decision that changed something.
 */
export function takeIn(
  school: Draft,
  decisions: Decision[],
  { listed }: { listed: boolean },
): Map<Decision, Enrolment> {
  for (const holder of displacedBy(decisions)) {
    // An earlier answer may have given them a new login.
    const current = school.latest(holder);
    if (current.loginKey === holder.loginKey) school.set(leave(current, school.departure));
  }

  const changed = new Map<Decision, Enrolment>();
  const moves: { decision: Decision; pupil: Enrolment; to: Login }[] = [];
  for (const decision of decisions) {
    const { choice: before } = decision;
    if (typeof before !== 'object') continue;
    const after = update(school, decision, before);
    const to = newLoginIn(decision);
    if (to) moves.push({ decision, pupil: after, to });
    if (to || !isUnchanged({ before, after }))
      changed.set(decision, school.set(listed ? listAt(after, school.now) : after));
    else if (listed) school.relisted.push(before);
  }
  const moved = changeLogins(school, moves);
  for (const [rank, { decision }] of moves.entries()) changed.set(decision, moved[rank] as Enrolment);

  for (const decision of decisions) {
    const { login, lastName, firstName, className, siecleId, groups } = decision.claim;
    if (decision.choice !== 'new' || !login?.origin) continue;
    const newcomer = { lastName, firstName, className, siecleId, groups, ...login };
    changed.set(decision, enrol(school, newcomer, { at: school.now, listed }));
  }
  return changed;
}
