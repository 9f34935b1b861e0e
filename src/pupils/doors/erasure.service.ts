import { Injectable } from '@nestjs/common';
import type { EntityManager } from 'typeorm';
import { idsOf } from '../../basics';
import { LostRace } from '../../platform';
import { JournalChange } from '../journal/journal-change.entity';
import type { RecordedChange } from '../journal/journal-reader';
import { changeColumns } from '../journal/journal-writer';
import { erase, isUnchanged, subjectOf, withoutChild, type Child, type Draft, type Enrolment } from '../model';
import { SchoolStore } from '../store/school-store';
import { findTraces, type ChildTraces } from './child-traces';
import type { WantedChild } from './identify-child';
import { eraseSignIns } from './sign-ins-by-login';

function schoolsIn(traces: ChildTraces): string[] {
  const changes = [...traces.changes, ...traces.othersChanges.map(({ change }) => change)];
  const enrolments = [...traces.enrolments, ...traces.othersEnrolments, ...changes.map(subjectOf)];
  return [...new Set(enrolments.map(({ uai }) => uai))];
}

/** Takes the child's names and logins out of a change to another child's enrolment. It can still be undone. */
async function eraseFromChange(
  tx: EntityManager,
  child: Child,
  change: RecordedChange,
  otherChild: Enrolment,
): Promise<void> {
  const before = change.before && withoutChild(child, change.before, otherChild);
  const after = change.after && withoutChild(child, change.after, otherChild);
  const isBeforeIntact = isUnchanged({ before: change.before, after: before });
  const isAfterIntact = isUnchanged({ before: change.after, after });
  if (isBeforeIntact && isAfterIntact) return;

  const key = { entryId: change.entryId, enrolmentId: change.enrolmentId };
  await tx.update(JournalChange, key, changeColumns({ before, after, answer: change.answer }));
}

async function eraseFromJournal(tx: EntityManager, draft: Draft, traces: ChildTraces): Promise<void> {
  for (const { entryId, enrolmentId } of traces.changes) {
    await tx.delete(JournalChange, { entryId, enrolmentId });
  }
  for (const { change, otherChild } of traces.othersChanges) {
    await eraseFromChange(tx, traces.child, change, draft.latest(otherChild));
  }
}

/** Erases one child from every school, with their results. */
@Injectable()
export class ErasureService {
  constructor(private readonly store: SchoolStore) {}

  /** Returns what it found. It locks the child's schools, so that no change under way writes their name again after the erasure. */
  async erase(tx: EntityManager, wanted: WantedChild): Promise<ChildTraces> {
    // The first search only tells which schools to lock. The second, under the locks, tells what to erase.
    const uais = schoolsIn(await findTraces(tx, wanted));
    const school = await this.store.lockSchools(tx, uais);
    await school.readAccounts(wanted.accounts);
    const traces = await findTraces(tx, wanted);
    const hasUnlockedSchool = schoolsIn(traces).some((uai) => !uais.includes(uai));
    if (hasUnlockedSchool) throw new LostRace('another school has listed this child');

    const { child, enrolments } = traces;
    await school.readAccounts([...child.accounts, ...idsOf(enrolments), ...idsOf(traces.othersEnrolments)]);
    await school.readWhoHasResults(idsOf(enrolments));
    erase(school.draft, child, enrolments);
    await school.writeWithoutEntry();
    await eraseFromJournal(tx, school.draft, traces);
    await eraseSignIns(tx, traces);
    return traces;
  }
}
