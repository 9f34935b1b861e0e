import { Injectable } from '@nestjs/common';
import { In, IsNull, Not, type EntityManager } from 'typeorm';
import { detailsOf, idsOf, isConfirmed, judgeSignIn, MINUTE, type EnrolledPupil } from '../../basics';
import { SchoolsService } from '../../establishments';
import { Background, Database, inChunks, OPERATOR } from '../../platform';
import { JournalChange } from './journal/journal-change.entity';
import { JournalService } from './journal/journal.service';
import { ChangeList } from './store/change-list';
import { EnrolmentStore } from './store/enrolment-store';
import { enrolmentsOf } from './store/logins';
import { pupilsWhere } from './store/pupil-queries';
import { Pupil } from './store/pupil.entity';
import { RosterService } from './store/roster.service';

const PURGED_AT_ONCE = 500;

/**
 * A school that has listed a leaver keeps their account alive, since they may have moved there, and remembers whose it
 * is. Not so if the pupil denied it, or it lists another child.
 */
function handOn(list: ChangeList, leaver: EnrolledPupil): void {
  const others = enrolmentsOf(list, leaver.id);
  if (others.some(isConfirmed) || !(isConfirmed(leaver) || leaver.reference)) return;
  const reference = leaver.reference?.firstName ? leaver.reference : detailsOf(leaver);
  for (const other of others) {
    const isHeir = (other.leftFrom ?? other.state) !== 'declined' && judgeSignIn([leaver], other).verdict === 'same';
    list.set(isHeir ? { ...other, reference } : { ...other, ...list.openAccount(), reference: null });
  }
}

/** The one place where results are lost: an account goes when no school has it, lists it or can restore it. */
@Injectable()
export class LeaversPurge {
  constructor(
    private readonly db: Database,
    private readonly schools: SchoolsService,
    private readonly roster: RosterService,
    private readonly store: EnrolmentStore,
    private readonly journal: JournalService,
    private readonly background: Background,
  ) {
    background.every('purge-leavers', MINUTE, () => this.run());
  }

  private async run(): Promise<void> {
    await this.forwardLateResults();
    while (!this.background.stopping) {
      const [next] = await pupilsWhere(this.db.manager, 's.purge_le < ? LIMIT 1', [Date.now()]);
      if (!next) return;
      await this.schools.whileLocked(next.uai, (tx) => this.purgeSome(tx, next.uai));
    }
  }

  /** Labomep may still write to an account for a moment after it is merged. */
  private async forwardLateResults(): Promise<void> {
    const late = await this.db.manager.query<{ formerId: string }[]>(
      `SELECT ancien_id AS formerId FROM eleve_fusion f WHERE EXISTS (SELECT 1 FROM resultat r WHERE r.eleve_id = f.ancien_id)`,
    );
    for (const { formerId } of late) {
      await this.db.transaction(async (tx) => {
        await this.store.hold(tx, [formerId]);
        const [merged] = await pupilsWhere(tx, "s.eleve_id = ? AND s.etat = 'merged'", [formerId]);
        if (!merged?.mergedInto) return;
        // They count as moved by the merge, so that undoing it gives them back.
        const history = await this.journal.ofPupil(merged.uai, formerId, tx);
        const merge = history.find(({ change }) => change.before?.mergedInto !== change.after?.mergedInto);
        await this.store.moveResults(tx, { from: formerId, to: merged.mergedInto }, merge?.entry);
      });
    }
  }

  private async purgeSome(tx: EntityManager, uai: string): Promise<void> {
    const leavers = await pupilsWhere(tx, `s.uai = ? AND s.purge_le < ? LIMIT ${PURGED_AT_ONCE}`, [uai, Date.now()]);
    if (!leavers.length) return;
    const ids = idsOf(leavers);
    await this.store.hold(tx, ids);
    const merged = (await this.roster.inState(uai, 'merged', tx)).filter(({ mergedInto }) =>
      ids.includes(mergedInto ?? ''),
    );
    const purged = [...leavers, ...merged];
    const list = await this.store.read(tx, [], idsOf(purged), new ChangeList(purged));
    for (const pupil of purged) list.remove(pupil);
    for (const leaver of leavers) handOn(list, leaver);
    await this.store.write(tx, list.changes, list.opened);

    await inChunks(purged, async (chunk) => {
      const pupilId = In(idsOf(chunk));
      await tx.delete(JournalChange, { pupilId, enrolmentId: In(chunk.map(({ enrolmentId }) => enrolmentId)) });
      await tx.delete(Pupil, { id: pupilId, expiresAt: Not(IsNull()) });
    });
    const deed = { uai, action: 'pupils.purged', actor: OPERATOR, count: leavers.length } as const;
    await this.store.apply(tx, deed, new ChangeList());
  }
}
