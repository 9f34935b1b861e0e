import { Injectable } from '@nestjs/common';
import type { EntityManager } from 'typeorm';
import { v5 as uuidOf } from 'uuid';
import { detailsOf, hasLeft, isLocal, isPresent, type EnrolledPupil, type PupilDetails } from '../../basics';
import { SchoolsService } from '../../establishments';
import { Throttles } from '../../platform';
import { SessionsService } from '../../sessions';
import { ATTEMPTS_PER_NAME } from '../passwords/password-limits';
import type { Action } from './journal/actions';
import type { JournalEntry } from './journal/journal-entry.entity';
import { PupilPasswords } from './pupil-passwords';
import { followMode } from './school-mode';
import { ChangeList } from './store/change-list';
import { EnrolmentStore } from './store/enrolment-store';
import { Pupil } from './store/pupil.entity';
import { RosterService } from './store/roster.service';
import { askAgain, describe, leave, restore } from './store/transitions';

/** Undefined when there was nothing to do. */
type Done = Promise<JournalEntry | undefined>;

/** What a teacher does to the pupils of their school. */
@Injectable()
export class PupilEditsService {
  constructor(
    private readonly schools: SchoolsService,
    private readonly roster: RosterService,
    private readonly store: EnrolmentStore,
    private readonly passwords: PupilPasswords,
    private readonly sessions: SessionsService,
    private readonly throttles: Throttles,
  ) {}

  /** The pupil's id follows from the form: sending the same one twice adds one pupil. */
  addManual(uai: string, form: PupilDetails, formId: string, actor: string) {
    const details = detailsOf(form);
    const id = uuidOf([uai, formId, ...Object.values(details)].join('\n'), uuidOf.URL);
    return this.schools.whileLocked(uai, async (tx) => {
      const list = new ChangeList();
      if (!(await tx.existsBy(Pupil, { id })))
        await this.passwords.enrol(tx, list, uai, 'manuel', [{ id, ...details }], Date.now());
      return { id, entry: await this.store.apply(tx, { uai, action: 'pupil.added', actor }, list) };
    });
  }

  edit(uai: string, id: string, details: PupilDetails, actor: string): Done {
    return this.schools.whileLocked(uai, async (tx) => {
      const pupils = [await this.roster.require(uai, id, tx)];
      return this.change(tx, uai, pupils, (pupil) => describe(pupil, details), 'pupil.edited', actor);
    });
  }

  move(uai: string, ids: string[], className: string, actor: string): Done {
    return this.changePresent(uai, ids, (pupil) => describe(pupil, { className }), 'pupils.moved', actor);
  }

  /** After a pupil's "no" on the which-school page. */
  askAgain(uai: string, id: string, actor: string): Done {
    return this.changePresent(uai, [id], askAgain, 'pupil.asked-again', actor);
  }

  /** ENT accounts have no password, and get none. */
  resetPassword(uai: string, id: string, actor: string): Promise<void> {
    return this.schools.whileLocked(uai, async (tx) => {
      const pupil = await this.roster.require(uai, id, tx);
      if (!isLocal(pupil)) return;
      await tx.update(Pupil, { id }, { sealedPassword: this.passwords.generate() });
      await this.sessions.endAllOf(tx, [id]);
      await this.throttles.clear(tx, ATTEMPTS_PER_NAME, pupil.login);
      const deed = { uai, action: 'pupil.password-reset', actor, subject: id, count: 1 } as const;
      await this.store.apply(tx, deed, new ChangeList());
    });
  }

  remove(uai: string, ids: string[], actor: string): Done {
    const action = ids.length === 1 ? 'pupil.removed' : 'pupils.left';
    return this.schools.whileLocked(uai, async (tx) =>
      this.leave(tx, uai, await this.roster.byIds(uai, ids, tx), action, actor),
    );
  }

  /** The pupils enrolled at that instant whose accounts are still unused. */
  removeUnused(uai: string, enrolledAt: number, actor: string): Done {
    return this.schools.whileLocked(uai, async (tx) =>
      this.leave(tx, uai, await this.roster.unused(uai, enrolledAt, tx), 'pupils.removed', actor),
    );
  }

  /** In a transaction that has locked the school. The entry's details have the `results` at stake. */
  async leave(tx: EntityManager, uai: string, pupils: EnrolledPupil[], action: Action, actor: string): Done {
    const [present, dates] = [pupils.filter(isPresent), this.store.departureDates()];
    const details = { results: await this.roster.countAtStake(present, tx), leftAt: dates.leftAt };
    return this.change(tx, uai, present, (pupil) => leave(pupil, dates), action, actor, details);
  }

  /** A school lists a login once: a leaver whose login it has since listed for someone else stays out. */
  restore(uai: string, ids: string[], actor: string): Promise<{ restored: string[]; entry?: JournalEntry }> {
    return this.schools.whileLocked(uai, async (tx) => {
      const [everyone, wanted] = [await this.roster.all(uai, tx), new Set(ids)];
      const listed = new Set(everyone.filter(isPresent).map(({ loginKey }) => loginKey));
      const leavers = everyone
        .filter((pupil) => wanted.has(pupil.id) && hasLeft(pupil))
        .sort((left, right) => (right.leftAt ?? 0) - (left.leftAt ?? 0))
        .filter(({ loginKey }) => !loginKey || (!listed.has(loginKey) && listed.add(loginKey)));
      const entry = await this.change(tx, uai, leavers, restore, 'pupils.restored', actor);
      await followMode(tx, this.schools, uai, leavers);
      return { restored: leavers.map(({ id }) => id), entry };
    });
  }

  private changePresent(uai: string, ids: string[], transition: Transition, action: Action, actor: string): Done {
    return this.schools.whileLocked(uai, async (tx) =>
      this.change(tx, uai, (await this.roster.byIds(uai, ids, tx)).filter(isPresent), transition, action, actor),
    );
  }

  private change(
    tx: EntityManager,
    uai: string,
    pupils: EnrolledPupil[],
    transition: Transition,
    action: Action,
    actor: string,
    details?: JournalEntry['details'],
  ): Done {
    const list = new ChangeList(pupils);
    for (const pupil of pupils) list.set(transition(pupil));
    return this.store.apply(tx, { uai, action, actor, details }, list);
  }
}

type Transition = (pupil: EnrolledPupil) => EnrolledPupil;
