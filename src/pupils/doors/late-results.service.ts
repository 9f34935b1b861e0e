import { Injectable } from '@nestjs/common';
import { IsNull, MoreThan, Not } from 'typeorm';
import { DAY, ignoreRefusal } from '../../basics';
import { Database, OPERATOR } from '../../platform';
import { VisitRow } from '../../sessions';
import { recordedChanges } from '../journal/journal-reader';
import { JournalService } from '../journal/journal.service';
import { accountOf, isConfirmed, keepAsLeaver, lateTransfers, transferAll } from '../model';
import { enrolmentsOfAccounts, pupilsWhere } from '../store/pupil-queries';
import { SchoolStore } from '../store/school-store';
import { asVisits, resultsOf } from '../store/work-queries';

/** How long after a visit Labomep may still be writing its results. */
const LATEST_RESULT = DAY;

const hasResults = (account: string) => `EXISTS (SELECT 1 FROM resultat r WHERE r.eleve_id = ${account})`;

/** Labomep's session outlives the connector's, so a result can come after any change. This puts it where it belongs. */
@Injectable()
export class LateResults {
  constructor(
    private readonly db: Database,
    private readonly store: SchoolStore,
    private readonly journal: JournalService,
  ) {}

  async settle(): Promise<void> {
    await this.keepAccounts();
    await this.followMerges();
    await this.followPartings();
  }

  /** An account that an undoing left with no enrolment, and that has a result, goes among its school's leavers. */
  async keepAccounts(): Promise<void> {
    const accounts = await this.db.manager.query<{ id: string }[]>(
      `SELECT id FROM eleve e WHERE expire_le > 0 AND ${hasResults('e.id')}`,
    );
    for (const { id } of accounts) {
      const history = await recordedChanges(this.db.manager, 'eleve_id', [id]);
      const pupil = history.findLast(({ before, after }) => before && isConfirmed(before) && !after)?.before;
      if (!pupil) continue;
      await this.store.change(pupil.uai, async (school) => {
        const exists = (await school.readAccounts([id])).has(id);
        await school.readLogins([pupil.loginKey]);
        if (exists && !school.draft.ofAccount(id).length) keepAsLeaver(school.draft, pupil);
        await school.write({ action: 'pupil.kept', actor: OPERATOR });
      });
    }
  }

  /** These results count as moved by the merge, so that undoing it gives them back. */
  private async followMerges(): Promise<void> {
    const late = `s.eleve_id IN (SELECT ancien_id FROM eleve_fusion f WHERE ${hasResults('f.ancien_id')})`;
    for (const { uai, id } of await pupilsWhere(this.db.manager, `${late} AND s.etat = 'merged'`, [])) {
      await this.store.change(uai, async (school) => {
        await school.readAccounts([id]);
        await school.readWork([id]);
        const into = school.draft.pupil(id)?.mergedInto;
        if (!into) return;
        transferAll(school.draft, id, into);
        const history = await this.journal.ofPupil(uai, id, school.manager);
        const merge = history.find(({ change }) => change.before?.mergedInto !== change.after?.mergedInto);
        await school.writeUnrecorded(merge?.entry);
      });
    }
  }

  /** A child who was parted from an account may have gone on working there. */
  private async followPartings(): Promise<void> {
    const { manager } = this.db;
    const since = Date.now() - LATEST_RESULT;
    const parted = await manager.findBy(VisitRow, { givenTo: Not(IsNull()), at: MoreThan(since) });
    for (const subject of new Set(parted.map((visit) => visit.subject))) {
      const visits = await asVisits(manager, await manager.findBy(VisitRow, { subject, at: MoreThan(since) }));
      for (const transfer of lateTransfers(await resultsOf(manager, [subject]), visits)) {
        const child = (await enrolmentsOfAccounts(manager, [transfer.to])).find(isConfirmed);
        if (!child || accountOf(child) === subject) continue;
        // If the account has become another school's too, or the child's own has gone, the results stay.
        await this.store
          .change(child.uai, async (school) => {
            school.draft.transfers.push({ ...transfer, to: accountOf(child) });
            await school.writeUnrecorded();
          })
          .catch(ignoreRefusal);
      }
    }
  }
}
