import { groupBy, levelsUp } from '../../../basics';
import type { Draft } from '../draft';
import { byLoginKey, hasLeft, isLocal, isMerged, isPresent, isSetAside, type Enrolment } from '../enrolment';
import { levelsBelow } from './known-names';
import { NameIndex } from './name-index';
import { Progress } from './progress';
import { MAX_CANDIDATES, type Claim, type Door, type Rule, type Verdict } from './verdict';

/** A match under way: the verdicts so far, and what the claims, taken together, say of the school. */
export class Matching {
  /** The school's pupils who can come by this door, leavers included. */
  readonly pupils: Enrolment[];
  readonly verdicts = new Map<Claim, Verdict>();

  private readonly holders: Map<string, Enrolment>;
  private readonly taken = new Set<Enrolment>();
  private knownProgress?: Progress;
  private attendance?: ReturnType<Matching['countAttendance']>;

  constructor(
    readonly claims: Claim[],
    readonly school: Draft,
    readonly door: Door,
  ) {
    const ofThisKind = school.pupils.filter((pupil) => isLocal(pupil) === (door.pupils === 'classic'));
    this.pupils = ofThisKind.filter((pupil) => !isMerged(pupil) && !isSetAside(pupil));
    this.holders = byLoginKey(door.pupils === 'classic' ? this.pupils : ofThisKind);
  }

  holderOf({ login }: Claim): Enrolment | undefined {
    return login && this.holders.get(login.loginKey);
  }

  /** The claims that have no verdict yet. */
  get open(): Claim[] {
    return this.claims.filter((claim) => !this.verdicts.has(claim));
  }

  /** Whether no claim has been found to be this pupil. */
  isFree(pupil: Enrolment): boolean {
    return !this.taken.has(pupil);
  }

  rule(claim: Claim, rule: Rule, found: Partial<Verdict> = {}): void {
    const candidates = found.candidates?.slice(0, MAX_CANDIDATES) ?? [];
    this.verdicts.set(claim, { claim, rule, holder: this.holderOf(claim), ...found, candidates });
    if (found.pupil) this.taken.add(found.pupil);
  }

  get progress(): Progress {
    return (this.knownProgress ??= new Progress(this.claims, this.pupils.filter(isPresent)));
  }

  /**
   * Whether there is evidence that a pupil, whom no claim has by their login, no longer comes under it. This is the one
   * definition. Being absent from a list says nothing unless the list covers that pupil's class.
   */
  noLongerComes(pupil: Enrolment, claim: Claim): boolean {
    const { isWholeSchool, logins, pupils } = this.door;
    if (hasLeft(pupil) || !pupil.loginKey || isWholeSchool || logins === 'changed') return true;
    if (pupils === 'ent' && pupil.origin !== claim.login?.origin) return true;
    const { listed, total } = this.classmatesOf(pupil);
    return listed > total / 2;
  }

  /** Whether the pupil would change class while the list has none of their classmates. It may be a namesake. */
  movesAlone(pupil: Enrolment, claim: Claim): boolean {
    const changesClass = !!pupil.className && !!claim.className && pupil.className !== claim.className;
    return changesClass && isPresent(pupil) && !this.classmatesOf(pupil).listed;
  }

  /**
   * Whether the claim's class speaks against its being this pupil: they would go down a level, or move alone. Going up
   * one level alone is left out where there is other evidence, since that is what every pupil does each year.
   */
  isUnlikelyMove(pupil: Enrolment, claim: Claim): boolean {
    if (levelsBelow(pupil, claim)) return true;
    if (!this.movesAlone(pupil, claim)) return false;
    const hasOtherEvidence = this.door.pupils === 'ent' || !this.classmatesOf(pupil).total;
    return !hasOtherEvidence || levelsUp(pupil.className, claim.className) !== 1;
  }

  /** How many classmates the pupil has, and how many the list names. One who has none takes the whole school for theirs. */
  private classmatesOf(pupil: Enrolment): { total: number; listed: number } {
    const { named, classes, school } = (this.attendance ??= this.countAttendance());
    const ownClass = classes.get(pupil.className);
    const { total, listed } = ownClass && ownClass.total > 1 ? ownClass : school;
    return { total: total - 1, listed: listed - Number(named.has(pupil)) };
  }

  private countAttendance() {
    const present = this.pupils.filter(isPresent);
    const byName = new NameIndex(this.claims);
    const byLogin = new Set(this.claims.map((claim) => this.holderOf(claim)));
    const named = new Set(
      present.filter((pupil) => byLogin.has(pupil) || this.taken.has(pupil) || byName.namesakesOf(pupil).length),
    );
    const count = (pupils: Enrolment[]) => ({
      total: pupils.length,
      listed: pupils.filter((pupil) => named.has(pupil)).length,
    });
    const classes = [...groupBy(present, ({ className }) => className)];
    return { named, school: count(present), classes: new Map(classes.map(([name, pupils]) => [name, count(pupils)])) };
  }
}
