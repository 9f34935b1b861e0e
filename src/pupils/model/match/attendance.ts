import { groupBy } from '../../../basics';
import type { Enrolment } from '../enrolment';

/** How many pupils there are, and how many of them a list names. */
export interface Count {
  total: number;
  listed: number;
}

/** How much of each class a list names. It tells whether being left out of the list means anything. */
export class Attendance {
  private readonly ofSchool: Count;
  private readonly byClass = new Map<string, Count>();

  /** `listed` are those of the `present` pupils whom the list names. */
  constructor(
    present: Enrolment[],
    private readonly listed: Set<Enrolment>,
  ) {
    this.ofSchool = this.count(present);
    for (const [className, pupils] of groupBy(present, (pupil) => pupil.className)) {
      this.byClass.set(className, this.count(pupils));
    }
  }

  /** Counts the pupil's classmates. For a pupil who is alone in their class, it counts the rest of the school. */
  classmatesOf(pupil: Enrolment): Count {
    const ownClass = this.byClass.get(pupil.className);
    const { total, listed } = ownClass && ownClass.total > 1 ? ownClass : this.ofSchool;
    return { total: total - 1, listed: this.listed.has(pupil) ? listed - 1 : listed };
  }

  private count(pupils: Enrolment[]): Count {
    return { total: pupils.length, listed: pupils.filter((pupil) => this.listed.has(pupil)).length };
  }
}
