import {
  hasLeft,
  isConfirmed,
  isEnrolled,
  judgeListing,
  judgeSignIn,
  type EnrolledPupil,
  type PupilDetails,
} from '../../../basics';
import type { ChangeList } from '../store/change-list';
import { accountOf, enrolmentsOf, ownerOf, withdrawLogin } from '../store/logins';
import { confirm } from '../store/transitions';

/** What the ENT says of someone. What it did not send is empty. */
export interface Claim extends PupilDetails {
  uais: string[];
}

/** A family name alone tells no child from their sibling, so it counts as no name. */
export function claimOf(said: Partial<Claim>): Claim {
  const { lastName = '', firstName = '', className = '', uais = [] } = said;
  return { lastName: firstName && lastName, firstName, className, uais };
}

/** The account that an unconfirmed pupil may be: the one that their login opens or, failing that, the one it opened. */
function accountBehind(list: ChangeList, listed: EnrolledPupil): string {
  const merged = enrolmentsOf(list, listed.id).find(({ mergedInto }) => mergedInto);
  return ownerOf(list, listed.loginKey) ?? accountOf(merged ?? listed);
}

/** What confirming an unconfirmed pupil would do: give them the login's account, a fresh one, or need a teacher. */
export function judgeConfirmation(list: ChangeList, listed: EnrolledPupil, claim: Claim): 'kept' | 'new' | 'doubt' {
  if (judgeListing(listed, claim).verdict !== 'same') return 'doubt';
  const enrolments = enrolmentsOf(list, accountBehind(list, listed));
  const isStillInUse = enrolments.some((pupil) => isEnrolled(pupil) && claim.uais.includes(pupil.uai));
  // With no name from the ENT, the school's list says who the child is.
  const child = { ...(claim.firstName ? claim : listed), className: claim.className || listed.className };
  if (judgeSignIn(enrolments, child).verdict !== 'same' && (claim.firstName || !isStillInUse)) return 'new';

  const own = enrolments.find((pupil) => pupil.uai === listed.uai && isConfirmed(pupil));
  if (!own) return 'kept';
  // The school has had this account, and has said that its login went to another child.
  return hasLeft(own) && own.loginKey === listed.loginKey && !isStillInUse ? 'new' : 'doubt';
}

export function applyConfirmation(list: ChangeList, listed: EnrolledPupil, account: 'kept' | 'new'): EnrolledPupil {
  if (account === 'kept') {
    const id = accountBehind(list, listed);
    for (const earlier of enrolmentsOf(list, id))
      if (earlier.uai === listed.uai && earlier.enrolmentId !== listed.enrolmentId) list.remove(earlier);
    return list.set(confirm(listed, id));
  }
  withdrawLogin(list, listed.loginKey);
  const isOwnAccount = !listed.reference && enrolmentsOf(list, listed.id).length === 1;
  return list.set(confirm(listed, isOwnAccount ? listed.id : list.openAccount().id));
}
