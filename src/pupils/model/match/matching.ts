import { levelsUp } from '../../../basics';
import type { Draft } from '../draft';
import { holdersByLoginKey, hasLeft, isLocal, isMerged, isPresent, isSetAside, type Enrolment } from '../enrolment';
import { Attendance, type Count } from './attendance';
import { ClassMoves } from './class-moves';
import { levelsBelow } from './known-names';
import { NameIndex } from './name-index';
import { MAX_CANDIDATES, type Claim, type Door, type Rule, type Verdict } from './verdict';

/** A match in progress: the verdicts so far, and what the claims, taken together, show about the school. */
export class Matching {
  /** The pupils whom a claim may be: those of the door's kind, with leavers, but none who is merged or set aside. */
  readonly pupils: Enrolment[];
  readonly verdicts = new Map<Claim, Verdict>();

  private readonly holders: Map<string, Enrolment>;
  /** The pupils whom a claim has been found to be. */
  private readonly matched = new Set<Enrolment>();
  // These two are worked out on their first use, since most sign-ins need neither.
  private cachedClassMoves?: ClassMoves;
  private cachedAttendance?: Attendance;

  constructor(
    readonly claims: Claim[],
    readonly school: Draft,
    readonly door: Door,
  ) {
    const isClassic = door.pupils === 'classic';
    const ofThisKind = school.pupils.filter((pupil) => isLocal(pupil) === isClassic);
    this.pupils = ofThisKind.filter((pupil) => !isMerged(pupil) && !isSetAside(pupil));
    // A merged account's ENT login still leads to the account that was kept. Its classic login does not.
    this.holders = holdersByLoginKey(isClassic ? this.pupils : ofThisKind);
  }

  holderOf({ login }: Claim): Enrolment | undefined {
    return login && this.holders.get(login.loginKey);
  }

  claimsWithoutVerdict(): Claim[] {
    return this.claims.filter((claim) => !this.verdicts.has(claim));
  }

  /** Whether no claim has been found to be this pupil. */
  isUnmatched(pupil: Enrolment): boolean {
    return !this.matched.has(pupil);
  }

  setVerdict(claim: Claim, rule: Rule, findings: Partial<Verdict> = {}): void {
    const candidates = findings.candidates?.slice(0, MAX_CANDIDATES) ?? [];
    this.verdicts.set(claim, { claim, rule, holder: this.holderOf(claim), ...findings, candidates });
    if (findings.pupil) this.matched.add(findings.pupil);
  }

  get classMoves(): ClassMoves {
    this.cachedClassMoves ??= new ClassMoves(this.claims, this.pupils.filter(isPresent));
    return this.cachedClassMoves;
  }

  /**
   * Whether there is evidence that a pupil, whose login is in no claim, has stopped coming under that login.
   *
   * Being left out of a list is evidence only if the list covers the pupil's class. A file of the 6e A alone says
   * nothing of Léa, who is in 3e B.
   */
  noLongerComes(pupil: Enrolment, claim: Claim): boolean {
    const { door } = this;
    if (hasLeft(pupil) || !pupil.loginKey) return true;
    if (door.isWholeSchool || door.logins === 'changed') return true;
    const isFromAnotherEnt = door.pupils === 'ent' && pupil.origin !== claim.login?.origin;
    if (isFromAnotherEnt) return true;
    const classmates = this.classmatesOf(pupil);
    return classmates.listed > classmates.total / 2;
  }

  /** Whether the claim's class suggests a namesake rather than this pupil, who would go down a level, or move alone. */
  isUnlikelyMove(pupil: Enrolment, claim: Claim): boolean {
    if (levelsBelow(pupil, claim) > 0) return true;
    if (!this.movesAlone(pupil, claim)) return false;
    // Every pupil goes up one level each year. That move is believed of an ENT pupil, where there is other evidence
    // than the name, and of a classic pupil who has no classmate to move with.
    const mayGoUpAlone = this.door.pupils === 'ent' || this.classmatesOf(pupil).total === 0;
    const goesUpOneLevel = levelsUp(pupil.className, claim.className) === 1;
    return !(mayGoUpAlone && goesUpOneLevel);
  }

  /** Whether the pupil would change class while the list names none of their classmates. */
  private movesAlone(pupil: Enrolment, claim: Claim): boolean {
    const changesClass = !!pupil.className && !!claim.className && pupil.className !== claim.className;
    return changesClass && isPresent(pupil) && this.classmatesOf(pupil).listed === 0;
  }

  private classmatesOf(pupil: Enrolment): Count {
    this.cachedAttendance ??= this.countAttendance();
    return this.cachedAttendance.classmatesOf(pupil);
  }

  /** The list names a pupil if a claim has their login, has been found to be them, or has exactly their name. */
  private countAttendance(): Attendance {
    const present = this.pupils.filter(isPresent);
    const claimsByName = new NameIndex(this.claims);
    const holders = new Set(this.claims.map((claim) => this.holderOf(claim)));
    const isListed = (pupil: Enrolment) =>
      holders.has(pupil) || this.matched.has(pupil) || claimsByName.namesakesOf(pupil).length > 0;
    return new Attendance(present, new Set(present.filter(isListed)));
  }
}
