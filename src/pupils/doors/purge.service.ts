import { Injectable } from '@nestjs/common';
import { In } from 'typeorm';
import { idsOf, MINUTE } from '../../basics';
import { Background, Database, inChunks, OPERATOR } from '../../platform';
import { JournalChange } from '../journal/journal-change.entity';
import { recordingsOf, writeEntries } from '../journal/journal-writer';
import { purge } from '../model';
import { pupilsWhere } from '../store/pupil-queries';
import { SchoolStore, type OpenSchool } from '../store/school-store';
import { LateResults } from './late-results.service';

const PURGED_AT_ONCE = 500;

/** Removes the leavers whose delay is over. Beside an erasure, it is the one place where results are deleted. */
@Injectable()
export class LeaversPurge {
  constructor(
    private readonly db: Database,
    private readonly store: SchoolStore,
    private readonly lateResults: LateResults,
    private readonly background: Background,
  ) {
    background.every('purge-leavers', MINUTE, () => this.run());
  }

  private async run(): Promise<void> {
    await this.lateResults.settle();
    while (!this.background.stopping) {
      const [next] = await pupilsWhere(this.db.manager, 's.purge_le < ? LIMIT 1', [Date.now()]);
      if (!next) return;
      await this.store.change(next.uai, (school) => purgeSome(school));
    }
  }
}

async function purgeSome(school: OpenSchool): Promise<void> {
  const { draft, manager } = school;
  const leavers = await school.readPupilsWhere(`s.purge_le < ? LIMIT ${PURGED_AT_ONCE}`, [draft.now]);
  if (!leavers.length) return;
  await school.readPupilsWhere("s.etat = 'merged'");
  await school.readAccounts(leavers.flatMap(({ id }) => [id, ...idsOf(draft.mergedInto(id))]));
  const purged = purge(draft, leavers);
  await school.writeUnrecorded();
  await inChunks(purged, (chunk) =>
    manager.delete(JournalChange, {
      pupilId: In(idsOf(chunk)),
      enrolmentId: In(chunk.map(({ enrolmentId }) => enrolmentId)),
    }),
  );
  const deed = { action: 'pupils.purged', actor: OPERATOR, count: leavers.length } as const;
  await writeEntries(manager, recordingsOf(draft, deed, { enrolments: [], divisions: [], transfers: [] }));
}
