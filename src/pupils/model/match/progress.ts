import { groupBy, levelOf, levelsUp, type PupilDetails } from '../../../basics';
import type { Enrolment } from '../enrolment';
import { groupByName, NameIndex } from './name-index';

/** Fewer pupils than this say nothing of a whole list. */
const ENOUGH = 10;

/** One or two who seem to move may be namesakes of newcomers. */
const TOGETHER = 3;

const most = <Item>(items: Item[], test: (item: Item) => boolean) => items.filter(test).length > items.length / 2;

/** How a list moves the school's pupils between classes, as seen on those whom their name alone identifies. */
export class Progress {
  /** `same`: most stay in their class. `new`: most go up one level. Undefined if the list does not show. */
  readonly year?: 'same' | 'new';
  /** Where most of a class goes, if it stays together. */
  private readonly destinations = new Map<string, string>();

  constructor(claims: PupilDetails[], present: Enrolment[]) {
    const index = new NameIndex(present);
    const moves = groupByName(claims).flatMap(([claim, ...others]) => {
      const [known, ...namesakes] = claim ? index.namesakesOf(claim) : [];
      return claim?.className && known && !others.length && !namesakes.length
        ? { from: known.className, to: claim.className }
        : [];
    });
    if (moves.length < ENOUGH) return;
    if (most(moves, ({ from, to }) => from === to)) this.year = 'same';
    else if (most(moves, ({ from, to }) => levelsUp(from, to) === 1)) this.year = 'new';
    for (const [from, classmates] of groupBy(moves, (move) => move.from)) {
      for (const [to, together] of groupBy(classmates, (move) => move.to))
        if (together.length >= TOGETHER && together.length > classmates.length / 2) this.destinations.set(from, to);
    }
  }

  /** 2 if the claim is where this pupil's class went, 1 if it is at the level to expect, else 0. */
  fit({ className: from }: Enrolment, { className: to }: PupilDetails): number {
    if (to === (this.destinations.get(from) ?? (this.year === 'new' ? undefined : from))) return 2;
    const up = levelsUp(from, to);
    if (up === undefined) return 1;
    return Number(this.year ? up === Number(this.year === 'new') : up === 0 || up === 1);
  }
}

/**
 * Whether a list is plainly the whole school in a new year: it has the youngest level, and most of each class but those
 * of the oldest.
 */
export function looksLikeWholeSchool(claims: PupilDetails[], present: Enrolment[], absent: Enrolment[]): boolean {
  if (new Progress(claims, present).year !== 'new') return false;
  const classes = groupBy(present, ({ className }) => className);
  const missing = new Set(absent);
  const levels = [...classes.keys()].flatMap((name) => levelOf(name) ?? []);
  const youngest = Math.min(...levels);
  const oldest = Math.max(...levels);
  const isThere = ([name, pupils]: [string, Enrolment[]]) =>
    (levelOf(name) ?? oldest) === oldest || most(pupils, (pupil) => !missing.has(pupil));
  const named = new Set(claims.map(({ className }) => className));
  return [...named].some((name) => levelOf(name) === youngest) && [...classes].every(isThere);
}
