import { isUnchanged } from '../change';
import type { Draft } from '../draft';
import { isLocal, isPresent, type Enrolment, type Login } from '../enrolment';
import type { Decision } from '../match/answers';
import { rememberCorrection } from '../match/corrected-names';
import { changeLogins, enrol } from './logins';
import { leave, markListed, acceptNames, restore, withDetails, withGroups } from './transitions';

/** The holders who must leave: their ENT login goes to another child, and no other claim is them. */
export function displacedHolders(decisions: Decision[]): Enrolment[] {
  const chosen = new Set(decisions.map(({ choice }) => choice));
  const displaced: Enrolment[] = [];
  for (const { claim, holder, choice } of decisions) {
    if (!choice || choice === 'skip') continue;
    if (!holder || isLocal(holder) || chosen.has(holder)) continue;
    // A holder may be reached by the login of an account that was merged into theirs. They then keep their own.
    const losesOwnLogin = holder.loginKey === claim.login?.loginKey;
    if (isPresent(holder) && losesOwnLogin) displaced.push(holder);
  }
  return displaced;
}

/** The new ENT login that a decision gives to a pupil whom the school already has, if it gives one. */
export function newLoginIn({ claim, choice, holder }: Decision): Login | undefined {
  if (typeof choice !== 'object') return undefined;
  return choice === holder || isLocal(choice) ? undefined : claim.login;
}

/** The pupil as the claim has them, and back if they had left. A person's answer is also marked in the draft. */
function applyClaim(school: Draft, { claim, by }: Decision, pupil: Enrolment): Enrolment {
  const isAnswer = by === 'person' && !isLocal(pupil);
  if (isAnswer) school.markAsAnswer(pupil);
  const recognised = isAnswer ? acceptNames(pupil, claim) : pupil;
  const present = restore(recognised, school.now);
  const updated = withGroups(rememberCorrection(withDetails(present, claim), claim.writtenAs), claim.groups);
  return { ...updated, siecleId: claim.siecleId ?? pupil.siecleId };
}

/**
 * Applies decisions to the school, and returns the pupil of each one that changed something. `listed` is true if the
 * claims come from a file or the ENT, and false if a teacher typed them.
 *
 * A new child with no ENT login is left to the caller, who must give them a login and a password.
 */
export function applyDecisions(
  school: Draft,
  decisions: Decision[],
  { listed }: { listed: boolean },
): Map<Decision, Enrolment> {
  makeDisplacedLeave(school, decisions);
  const updated = updateKnownPupils(school, decisions, listed);
  const enrolled = enrolNewChildren(school, decisions, listed);
  return new Map([...updated, ...enrolled]);
}

function makeDisplacedLeave(school: Draft, decisions: Decision[]): void {
  for (const holder of displacedHolders(decisions)) {
    // An earlier answer in this draft may have given them a new login. They then stay.
    const current = school.latest(holder);
    if (current.loginKey === holder.loginKey) school.set(leave(current, school.departure));
  }
}

function updateKnownPupils(school: Draft, decisions: Decision[], listed: boolean): Map<Decision, Enrolment> {
  const changed = new Map<Decision, Enrolment>();
  const moves: { decision: Decision; pupil: Enrolment; to: Login }[] = [];
  for (const decision of decisions) {
    const before = decision.choice;
    if (typeof before !== 'object') continue;
    const after = applyClaim(school, decision, before);
    const newLogin = newLoginIn(decision);
    if (newLogin) moves.push({ decision, pupil: after, to: newLogin });

    if (newLogin || !isUnchanged({ before, after })) {
      const pupil = school.set(listed ? markListed(after, school.now) : after);
      changed.set(decision, pupil);
    } else if (listed) {
      school.relisted.push(before);
    }
  }

  const moved = changeLogins(school, moves);
  for (const [rank, { decision }] of moves.entries()) changed.set(decision, moved[rank] as Enrolment);
  return changed;
}

function enrolNewChildren(school: Draft, decisions: Decision[], listed: boolean): Map<Decision, Enrolment> {
  const enrolled = new Map<Decision, Enrolment>();
  for (const decision of decisions) {
    const { claim, choice } = decision;
    if (choice !== 'new' || !claim.login?.origin) continue;
    const { lastName, firstName, className, siecleId, groups } = claim;
    const { origin, login, loginKey } = claim.login;
    const child = { lastName, firstName, className, siecleId, groups, origin, login, loginKey };
    enrolled.set(decision, enrol(school, child, { at: school.now, listed }));
  }
  return enrolled;
}
