import { Injectable } from '@nestjs/common';
import { In, type EntityManager } from 'typeorm';
import { idsOf } from '../../basics';
import { inChunks, LostRace } from '../../platform';
import { Session, VisitRow } from '../../sessions';
import { WaitingPupil } from '../waiting/waiting-pupil.entity';
import { JournalChange } from '../journal/journal-change.entity';
import { loginDigest, snapshotOf } from '../journal/snapshot';
import { erase, isUnchanged, subjectOf, withoutChild, type Draft, type Login } from '../model';
import { SchoolStore } from '../store/school-store';
import { findTraces, type ChildTraces } from './child-traces';

function schoolsIn({ enrolments, neighbours, changes, neighboursChanges }: ChildTraces): string[] {
  const recorded = [...changes, ...neighboursChanges.map(({ change }) => change)].map(subjectOf);
  return [...new Set([...enrolments, ...neighbours, ...recorded].map(({ uai }) => uai))];
}

/** The other children's changes stay, and can still be undone. */
async function rewriteJournal(tx: EntityManager, draft: Draft, { child, changes, neighboursChanges }: ChildTraces) {
  for (const { entryId, enrolmentId } of changes) await tx.delete(JournalChange, { entryId, enrolmentId });
  for (const { change, owner: earlier } of neighboursChanges) {
    const owner = draft.latest(earlier);
    const before = change.before && withoutChild(child, change.before, owner);
    const after = change.after && withoutChild(child, change.after, owner);
    if (isUnchanged({ before: change.before, after: before }) && isUnchanged({ before: change.after, after })) continue;
    const subject = subjectOf({ before, after });
    await tx.update(
      JournalChange,
      { entryId: change.entryId, enrolmentId: change.enrolmentId },
      {
        pupilId: subject.id,
        loginDigest: loginDigest(subject),
        before: before && snapshotOf(before, change.answer),
        after: after && snapshotOf(after, change.answer),
      },
    );
  }
}

/** Erases one child from every school, with their results. */
@Injectable()
export class ErasureService {
  constructor(private readonly store: SchoolStore) {}

  /** It waits for whatever is changing one of the child's schools, so that nothing writes their name behind it. */
  async erase(tx: EntityManager, ids: string[], login?: Login): Promise<void> {
    const uais = schoolsIn(await findTraces(tx, ids, login));
    const school = await this.store.open(tx, uais);
    await school.readAccounts(ids);
    const traces = await findTraces(tx, ids, login);
    if (schoolsIn(traces).some((uai) => !uais.includes(uai)))
      throw new LostRace('another school has listed this child');

    const { child, enrolments, neighbours } = traces;
    await school.readAccounts([...child.accounts, ...idsOf([...enrolments, ...neighbours])]);
    await school.readWhoHasResults(idsOf(enrolments));
    erase(school.draft, child, enrolments);
    await school.writeUnrecorded();
    await rewriteJournal(tx, school.draft, traces);
    for (const { key, uai } of traces.waiting) await tx.delete(WaitingPupil, { key, uai });
    await tx.delete(Session, { id: In(idsOf(traces.sessions)) });
    await inChunks(idsOf(traces.visits), (chunk) => tx.delete(VisitRow, { id: In(chunk) }));
  }
}
