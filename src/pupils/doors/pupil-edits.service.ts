import { Injectable } from '@nestjs/common';
import { v5 as uuidOf } from 'uuid';
import { detailsOf, idsOf, type PupilDetails } from '../../basics';
import { Throttles } from '../../platform';
import { ATTEMPTS_PER_NAME } from '../../sessions';
import type { Action } from '../journal/actions';
import type { JournalEntry } from '../journal/journal-entry.entity';
import type { NewEntry } from '../journal/journal-writer';
import {
  askAgain,
  carryOver,
  conflictsWith,
  withDetails,
  distinguish,
  hasLeft,
  isLocal,
  isPresent,
  leaveAll,
  restoreAll,
  type Enrolment,
  type Field,
} from '../model';
import { PupilPasswords } from '../pupil-passwords';
import { requirePupil, RosterService } from '../store/roster.service';
import { SchoolStore, type OpenSchool } from '../store/school-store';

/** Undefined when there was nothing to do. */
type Done = Promise<JournalEntry | undefined>;

/** What a teacher does to the pupils of their school. */
@Injectable()
export class PupilEditsService {
  constructor(
    private readonly roster: RosterService,
    private readonly store: SchoolStore,
    private readonly passwords: PupilPasswords,
    private readonly throttles: Throttles,
  ) {}

  /** The pupil's id follows from the form: sending the same one twice adds one pupil. */
  addManual(uai: string, form: PupilDetails, formId: string, actor: string) {
    const details = detailsOf(form);
    const id = uuidOf([uai, formId, ...Object.values(details)].join('\n'), uuidOf.URL);
    return this.store.change(uai, async (school) => {
      if (!(await school.readAccounts([id])).has(id))
        await this.passwords.enrol(school, 'manuel', [{ id, ...details }]);
      return { id, entry: await school.write({ action: 'pupil.added', actor }) };
    });
  }

  /**
   * Saves what the teacher changed in a form that had `shown` these values. If someone has changed one of the same
   * fields since, it saves nothing and returns those fields.
   */
  edit(
    uai: string,
    id: string,
    { typed, shown }: { typed: PupilDetails; shown?: PupilDetails },
    actor: string,
  ): Promise<{ conflicts: Field[]; entry?: JournalEntry }> {
    return this.store.change(uai, async (school) => {
      const pupil = requirePupil((await school.readPupilsById([id]))[0]);
      const from = withDetails(pupil, shown ?? pupil);
      const to = withDetails(pupil, typed);
      const conflicts = conflictsWith(pupil, from, to);
      if (conflicts.length) return { conflicts };
      school.draft.set(carryOver(pupil, from, to));
      return { conflicts, entry: await school.write({ action: 'pupil.edited', actor }) };
    });
  }

  move(uai: string, ids: string[], className: string, actor: string): Done {
    return this.changePresent(uai, ids, (pupil) => withDetails(pupil, { className }), {
      action: 'pupils.moved',
      actor,
    });
  }

  /** After a pupil's "no" on the which-school page. */
  askAgain(uai: string, id: string, actor: string): Done {
    return this.changePresent(uai, [id], askAgain, { action: 'pupil.asked-again', actor });
  }

  /** Two accounts that look alike are two children's: their merge is proposed no more. */
  async distinguish(uai: string, id: string, otherId: string, actor: string): Done {
    await this.roster.require(uai, otherId, true);
    return this.changePresent(uai, [id], (pupil) => distinguish(pupil, otherId), {
      action: 'pupil.distinguished',
      actor,
    });
  }

  /** ENT accounts have no password, and get none. */
  resetPassword(uai: string, id: string, actor: string): Promise<void> {
    return this.store.change(uai, async (school) => {
      const pupil = requirePupil((await school.readPupilsById([id]))[0]);
      if (!isLocal(pupil)) return;
      school.draft.newPasswords.set(id, this.passwords.generate());
      school.draft.signedOut.add(id);
      await this.throttles.clear(school.manager, ATTEMPTS_PER_NAME, pupil.login);
      await school.write({ action: 'pupil.password-reset', actor, subject: id, count: 1 });
    });
  }

  remove(uai: string, ids: string[], actor: string): Done {
    const action = ids.length === 1 ? 'pupil.removed' : 'pupils.left';
    return this.store.change(uai, async (school) =>
      this.leave(school, await school.readPupilsById(ids), action, actor),
    );
  }

  /** The pupils enrolled at that instant whose accounts are still unused. */
  removeUnused(uai: string, enrolledAt: number, actor: string): Done {
    return this.store.change(uai, async (school) =>
      this.leave(school, await this.roster.unused(uai, enrolledAt, school.manager), 'pupils.removed', actor),
    );
  }

  /** The entry's details have the `results` at stake. */
  async leave(school: OpenSchool, pupils: Enrolment[], action: Action, actor: string): Done {
    const present = pupils.filter(isPresent);
    await school.take(present);
    leaveAll(school.draft, present);
    const details = { results: await this.roster.countAtStake(present, school.manager), leftAt: school.draft.now };
    return school.write({ action, actor, details });
  }

  restore(uai: string, ids: string[], actor: string): Promise<{ restored: string[]; entry?: JournalEntry }> {
    const wanted = new Set(ids);
    return this.store.change(uai, async (school) => {
      const leavers = (await school.readPupils()).filter((pupil) => wanted.has(pupil.id) && hasLeft(pupil));
      const restored = idsOf(restoreAll(school.draft, leavers));
      return { restored, entry: await school.write({ action: 'pupils.restored', actor }) };
    });
  }

  private changePresent(uai: string, ids: string[], transition: (pupil: Enrolment) => Enrolment, deed: NewEntry): Done {
    return this.store.change(uai, async (school) => {
      for (const pupil of (await school.readPupilsById(ids)).filter(isPresent)) school.draft.set(transition(pupil));
      return school.write(deed);
    });
  }
}
