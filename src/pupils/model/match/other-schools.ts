import type { PupilDetails } from '../../../basics';
import type { Draft } from '../draft';
import { accountOf, hasLeft, isConfirmed, isEnrolled, isMerged, type Enrolment } from '../enrolment';
import type { EnrolmentSet } from '../enrolment-set';
import { ruleAtSchool, ruleForAccount } from './known-names';
import { isSameChild } from './verdict';

// A school lists a login whose account is, or was, another school's. Whose account is it?

/** A school may take a login from an account that it has had, unless another school has the pupil under that login. */
export function isWithinReach(school: Draft, key: string): boolean {
  const isUsedElsewhere = (holder: Enrolment) => holder.uai !== school.uai && (isEnrolled(holder) || isMerged(holder));
  if (school.holdersOf(key).some(isUsedElsewhere)) return false;
  const owner = school.ownerOf(key);
  const own = owner && school.pupil(owner);
  return !owner || (!!own && isConfirmed(own));
}

/** The account that an unconfirmed pupil may be: the one that their login opens or, failing that, the one it opened. */
export function accountBehind(enrolments: EnrolmentSet, listed: Enrolment): string {
  const merged = enrolments.ofAccount(listed.id).find(({ mergedInto }) => mergedInto);
  return enrolments.ownerOf(listed.loginKey) ?? accountOf(merged ?? listed);
}

/**
 * - `kept`: the list, the ENT and the account agree. The child keeps that account.
 * - `new`: the list and the ENT agree on another child than the account's. That child gets a fresh account.
 * - `doubt`: a teacher must say, because the list and the ENT disagree, or only the family name is not the account's.
 *
 * `named` are the schools that the ENT names.
 */
export function accountForListed(
  enrolments: EnrolmentSet,
  listed: Enrolment,
  claim: PupilDetails,
  named: string[],
): 'kept' | 'new' | 'doubt' {
  if (!isSameChild(ruleAtSchool(enrolments, listed, claim))) return 'doubt';
  const ofAccount = enrolments.ofAccount(accountBehind(enrolments, listed));
  const isStillInUse = ofAccount.some((pupil) => isEnrolled(pupil) && named.includes(pupil.uai));

  // With no name from the ENT, the list says who the child is, unless the ENT also names the account's own school.
  const child = { ...(claim.firstName ? claim : listed), className: claim.className || listed.className };
  const rule = ruleForAccount(ofAccount, child, false);
  if (!isSameChild(rule) && (claim.firstName || !isStillInUse)) return rule === 'other-family-name' ? 'doubt' : 'new';

  const own = ofAccount.find((pupil) => pupil.uai === listed.uai && isConfirmed(pupil));
  if (!own) return 'kept';
  // The school has had this account, and has said that its login went to another child.
  return hasLeft(own) && own.loginKey === listed.loginKey && !isStillInUse ? 'new' : 'doubt';
}
