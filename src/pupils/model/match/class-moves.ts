import { groupBy, levelOf, levelsUp, type PupilDetails } from '../../../basics';
import type { Enrolment } from '../enrolment';
import { groupByName, NameIndex } from './name-index';

/** With fewer pupils recognised than this, nothing is concluded about a whole list. */
const MIN_RECOGNISED = 10;

/** It takes this many pupils to show where a class goes. One or two may only be namesakes of new children. */
const MIN_MOVING_TOGETHER = 3;

/** How well a claim's class fits a pupil. A greater number is a better fit. */
export const FIT = {
  /** The claim is at a level where the pupil is not expected. */
  wrongLevel: 0,
  /** The claim is at the expected level, or one of the two classes shows no level. */
  possible: 1,
  /** The claim is in the very class where the pupil is expected. */
  expectedClass: 2,
};

interface Move {
  from: string;
  to: string;
}

function isTrueOfMost<Item>(items: Item[], test: (item: Item) => boolean): boolean {
  return items.filter(test).length > items.length / 2;
}

/** The class before and after, for each pupil whose name is found once in the school and once in the list. */
function recognisedMoves(claims: PupilDetails[], present: Enrolment[]): Move[] {
  const index = new NameIndex(present);
  const moves: Move[] = [];
  for (const [claim, ...otherClaims] of groupByName(claims)) {
    if (!claim?.className || otherClaims.length) continue;
    const [pupil, ...otherPupils] = index.namesakesOf(claim);
    if (pupil && !otherPupils.length) moves.push({ from: pupil.className, to: claim.className });
  }
  return moves;
}

/**
 * How a list moves the school's pupils between classes. If the 6e A becomes the 5e C, Léa of 6e A is expected there.
 */
export class ClassMoves {
  /** `same`: most pupils stay in their class. `new`: most go up one level. Undefined if the list shows neither. */
  readonly year?: 'same' | 'new';
  /** For each class that mostly stays together, the class that it becomes. */
  private readonly destinations = new Map<string, string>();

  constructor(claims: PupilDetails[], present: Enrolment[]) {
    const moves = recognisedMoves(claims, present);
    if (moves.length < MIN_RECOGNISED) return;

    if (isTrueOfMost(moves, ({ from, to }) => from === to)) this.year = 'same';
    else if (isTrueOfMost(moves, ({ from, to }) => levelsUp(from, to) === 1)) this.year = 'new';

    for (const [from, classmates] of groupBy(moves, (move) => move.from)) {
      for (const [to, together] of groupBy(classmates, (move) => move.to)) {
        const isMostOfClass = together.length >= MIN_MOVING_TOGETHER && together.length > classmates.length / 2;
        if (isMostOfClass) this.destinations.set(from, to);
      }
    }
  }

  /** One of the values of `FIT`. */
  fit(pupil: Enrolment, claim: PupilDetails): number {
    if (claim.className === this.expectedClassAfter(pupil.className)) return FIT.expectedClass;
    const levels = levelsUp(pupil.className, claim.className);
    return levels === undefined || this.isExpectedStep(levels) ? FIT.possible : FIT.wrongLevel;
  }

  private expectedClassAfter(className: string): string | undefined {
    const destination = this.destinations.get(className);
    if (destination !== undefined) return destination;
    return this.year === 'new' ? undefined : className;
  }

  private isExpectedStep(levels: number): boolean {
    if (this.year === 'new') return levels === 1;
    if (this.year === 'same') return levels === 0;
    return levels === 0 || levels === 1;
  }
}

/**
 * Whether a list is plainly the whole school in a new year. It must have a class of the youngest level, and most pupils
 * of each class. The classes of the oldest level are not looked for, since their pupils have gone.
 */
export function looksLikeWholeSchool(claims: PupilDetails[], present: Enrolment[], absent: Enrolment[]): boolean {
  if (new ClassMoves(claims, present).year !== 'new') return false;

  const classes = groupBy(present, ({ className }) => className);
  const levels = [...classes.keys()].map(levelOf).filter((level) => level !== undefined);
  const youngest = Math.min(...levels);
  const oldest = Math.max(...levels);

  const listedClasses = new Set(claims.map(({ className }) => className));
  const hasYoungestLevel = [...listedClasses].some((className) => levelOf(className) === youngest);
  if (!hasYoungestLevel) return false;

  const missing = new Set(absent);
  return [...classes].every(([className, pupils]) => {
    const level = levelOf(className);
    const mayHaveGone = level === undefined || level === oldest;
    return mayHaveGone || isTrueOfMost(pupils, (pupil) => !missing.has(pupil));
  });
}
