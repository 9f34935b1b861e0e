import {
  byLoginKey,
  isConfirmed,
  isLocal,
  isMerged,
  judgeListing,
  NameIndex,
  Refusal,
  type EnrolledPupil,
} from '../../../basics';
import { ACCOUNT_REFUSALS } from '../../refusals';
import type { ChangeList } from '../store/change-list';
import { changeLogins, enrol } from '../store/logins';
import { describe, leave, listAt, recognise, restore, type DepartureDates, type Newcomer } from '../store/transitions';
import { judgeOwner } from './arrival';
import { applyConfirmation, claimOf, judgeConfirmation } from './confirmation';
import type { WaitingPupil } from './waiting-pupil.entity';

const MAX_DOUBTS = 10;

/** Someone to enrol under an ENT login. */
export interface Candidate extends Newcomer {
  /** Who the teacher says that they are: a pupil's id, or `new`. */
  answer?: string;
  /** What the ENT said of them, if they are waiting. */
  waiting?: WaitingPupil;
}

/** Enrolled, or not until the teacher has said whether they are one of these pupils, or has given them a name. */
export type Admission = { id: string } | { mayBe: EnrolledPupil[] } | { unnamed: true };

const claimBy = ({ waiting, ...typed }: Candidate) =>
  claimOf(waiting?.firstName ? waiting : { ...typed, className: waiting?.className || typed.className });

/** A teacher's door into one school. The list knows the school's pupils, and the candidates' logins. */
export class Admissions {
  private readonly pupils: EnrolledPupil[];
  private readonly holders: Map<string, EnrolledPupil>;
  private readonly index: NameIndex<EnrolledPupil>;

  constructor(
    readonly list: ChangeList,
    private readonly uai: string,
    roster: EnrolledPupil[],
  ) {
    this.pupils = roster.filter((pupil) => !isLocal(pupil) && !isMerged(pupil));
    this.holders = byLoginKey(roster);
    // A teacher is there to ask, so no login is assumed to be still in use.
    this.index = new NameIndex(this.pupils);
  }

  holderOf(key: string): EnrolledPupil | undefined {
    return this.holders.get(key);
  }

  /** The pupils whom a teacher must be asked about first: the login's holder, then near names. */
  doubtsAbout(candidate: Candidate): EnrolledPupil[] {
    const [holder, claim] = [this.holderOf(candidate.loginKey), claimBy(candidate)];
    const ruling =
      holder && (isConfirmed(holder) ? judgeOwner(this.list, candidate.loginKey, claim) : judgeListing(holder, claim));
    if (ruling?.verdict === 'same') return [];
    return [...new Set([holder ?? [], this.index.doubtsAbout(candidate).slice(0, MAX_DOUBTS)].flat())];
  }

  admit(candidate: Candidate, dates: DepartureDates): Admission {
    const { list } = this;
    const { answer, waiting, loginKey } = candidate;
    const [holder, mayBe] = [this.holderOf(loginKey), answer ? [] : this.doubtsAbout(candidate)];
    if (mayBe.length) return { mayBe };
    const same = answer ? this.pupils.find(({ id }) => id === answer) : holder;
    if (answer && answer !== 'new' && !same) throw new Refusal(ACCOUNT_REFUSALS.PUPIL_NOT_FOUND);
    if (!same && !(candidate.lastName && candidate.firstName)) return { unnamed: true };

    if (holder && holder !== same && holder.loginKey === loginKey) list.set(leave(holder, dates));
    const occasion = { at: dates.leftAt, listed: !!waiting };
    let pupil = same ? this.takeBack(same, candidate, dates) : enrol(list, this.uai, candidate, occasion);
    if (!waiting) return { id: pupil.id };

    pupil = list.set(listAt(waiting.firstName ? recognise(pupil, claimBy(candidate)) : pupil, occasion.at));
    // The ENT placed them at this school, which confirms them. Without a name, only a sign-in can take a login away.
    const claim = claimOf({ ...waiting, uais: [this.uai] });
    const account = isConfirmed(pupil) || waiting.isUnplaced ? undefined : judgeConfirmation(list, pupil, claim);
    if (account === 'kept' || (account === 'new' && claim.firstName)) pupil = applyConfirmation(list, pupil, account);
    return { id: pupil.id };
  }

  private takeBack(same: EnrolledPupil, candidate: Candidate, dates: DepartureDates): EnrolledPupil {
    const { lastName, firstName } = candidate.lastName && candidate.firstName ? candidate : same;
    const details = { lastName, firstName, className: candidate.className || same.className };
    const known = candidate.answer ? recognise(same, claimBy({ ...candidate, ...details })) : same;
    const pupil = this.list.set(describe(restore(known), details));
    if (same === this.holderOf(candidate.loginKey)) return pupil;
    const [moved = pupil] = changeLogins(this.list, [{ pupil, to: candidate }], dates);
    return moved;
  }
}
