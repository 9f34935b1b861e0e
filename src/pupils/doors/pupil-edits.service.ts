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
  applyFieldChanges,
  conflictingFields,
  markDistinctFrom,
  hasLeft,
  isLocal,
  isPresent,
  leaveAll,
  rememberCorrection,
  restoreAll,
  withDetails,
  type Enrolment,
  type Field,
} from '../model';
import { PupilPasswords } from '../pupil-passwords';
import { requirePupilOrLeaver } from '../require-pupil';
import { RosterService } from '../store/roster.service';
import { SchoolStore, type LockedSchool } from '../store/school-store';

interface PupilEdit {
  typed: PupilDetails;
  /** The values that the form had when it was shown. */
  shown?: PupilDetails;
}

/** What a teacher does to the pupils of their school. A change returns its entry, unless there was nothing to do. */
@Injectable()
export class PupilEditsService {
  constructor(
    private readonly roster: RosterService,
    private readonly store: SchoolStore,
    private readonly passwords: PupilPasswords,
    private readonly throttles: Throttles,
  ) {}

  /** The pupil's id is made from the form, so that sending the same form twice adds only one pupil. */
  addManual(uai: string, form: PupilDetails, formId: string, actor: string) {
    const details = detailsOf(form);
    const id = uuidOf([uai, formId, ...Object.values(details)].join('\n'), uuidOf.URL);
    return this.store.change(uai, async (school) => {
      const existingAccounts = await school.readAccounts([id]);
      if (!existingAccounts.has(id)) await this.passwords.enrol(school, 'manuel', [{ id, ...details }]);
      const entry = await school.write({ action: 'pupil.added', actor });
      return { id, entry };
    });
  }

  /**
   * Saves the fields that the teacher changed in the form. If someone else has changed one of the same fields since the
   * form was shown, it saves nothing and returns those fields as `conflicts`.
   */
  edit(
    uai: string,
    id: string,
    { typed, shown }: PupilEdit,
    actor: string,
  ): Promise<{ conflicts: Field[]; entry?: JournalEntry }> {
    return this.store.change(uai, async (school) => {
      const pupil = await school.readPresentPupil(id);
      const asShown = withDetails(pupil, shown ?? pupil);
      const asTyped = withDetails(pupil, typed);
      const conflicts = conflictingFields(pupil, asShown, asTyped);
      if (conflicts.length) return { conflicts };
      school.draft.set(rememberCorrection(applyFieldChanges(pupil, asShown, asTyped), pupil));
      const entry = await school.write({ action: 'pupil.edited', actor });
      return { conflicts, entry };
    });
  }

  /** Puts these pupils in a class. */
  moveToClass(uai: string, ids: string[], className: string, actor: string): Promise<JournalEntry | undefined> {
    const putInClass = (pupil: Enrolment) => withDetails(pupil, { className });
    return this.changeEachPupil(uai, ids, putInClass, { action: 'pupils.moved', actor });
  }

  /** The pupil has said that this is not their school. They will be asked again at their next sign-in. */
  askAgain(uai: string, id: string, actor: string): Promise<JournalEntry | undefined> {
    return this.changeEachPupil(uai, [id], askAgain, { action: 'pupil.asked-again', actor });
  }

  /** Records that two accounts that look alike belong to two children, so that their merge is no longer proposed. */
  async distinguish(uai: string, id: string, otherId: string, actor: string): Promise<JournalEntry | undefined> {
    const [other] = await this.roster.byIds(uai, [otherId]);
    requirePupilOrLeaver(other);
    const markAsDistinct = (pupil: Enrolment) => markDistinctFrom(pupil, otherId);
    return this.changeEachPupil(uai, [id], markAsDistinct, { action: 'pupil.distinguished', actor });
  }

  /** It does nothing for an ENT pupil, who has no password. */
  resetPassword(uai: string, id: string, actor: string): Promise<void> {
    return this.store.change(uai, async (school) => {
      const pupil = await school.readPresentPupil(id);
      if (!isLocal(pupil)) return;
      school.draft.newPasswords.set(id, this.passwords.newSealedPassword());
      school.draft.accountsToSignOut.add(id);
      await this.throttles.clear(school.manager, ATTEMPTS_PER_NAME, pupil.login);
      await school.write({ action: 'pupil.password-reset', actor, subject: id, count: 1 });
    });
  }

  /** Makes these pupils leave. */
  remove(uai: string, ids: string[], actor: string): Promise<JournalEntry | undefined> {
    const action = ids.length === 1 ? 'pupil.removed' : 'pupils.left';
    return this.store.change(uai, async (school) => {
      const pupils = await school.readPupilsById(ids);
      return this.makeLeave(school, pupils, action, actor);
    });
  }

  /** Of the pupils whom a file enrolled at that instant, those whose accounts are still unused leave. */
  removeUnused(uai: string, enrolledAt: number, actor: string): Promise<JournalEntry | undefined> {
    return this.store.change(uai, async (school) => {
      const pupils = await this.roster.unusedPupils(uai, enrolledAt, school.manager);
      return this.makeLeave(school, pupils, 'pupils.removed', actor);
    });
  }

  /**
   * Makes pupils leave a school that the caller has locked. The entry says how many results their purge would delete.
   */
  async makeLeave(
    school: LockedSchool,
    pupils: Enrolment[],
    action: Action,
    actor: string,
  ): Promise<JournalEntry | undefined> {
    const presentPupils = pupils.filter(isPresent);
    await school.addToDraft(presentPupils);
    leaveAll(school.draft, presentPupils);
    const results = await this.roster.totalResultsAtStake(presentPupils, school.manager);
    return school.write({ action, actor, details: { results, leftAt: school.draft.now } });
  }

  /** Brings leavers back. `restored` has the ids of those who could come back. */
  restore(uai: string, ids: string[], actor: string): Promise<{ restored: string[]; entry?: JournalEntry }> {
    const wantedIds = new Set(ids);
    return this.store.change(uai, async (school) => {
      const pupils = await school.readPupils();
      const leavers = pupils.filter((pupil) => wantedIds.has(pupil.id) && hasLeft(pupil));
      const restored = idsOf(restoreAll(school.draft, leavers));
      const entry = await school.write({ action: 'pupils.restored', actor });
      return { restored, entry };
    });
  }

  /** Applies a transition to each of these pupils, as one entry. It skips any who is not in the school's lists. */
  private changeEachPupil(
    uai: string,
    ids: string[],
    transition: (pupil: Enrolment) => Enrolment,
    newEntry: NewEntry,
  ): Promise<JournalEntry | undefined> {
    return this.store.change(uai, async (school) => {
      const pupils = await school.readPupilsById(ids);
      for (const pupil of pupils.filter(isPresent)) {
        school.draft.set(transition(pupil));
      }
      return school.write(newEntry);
    });
  }
}
