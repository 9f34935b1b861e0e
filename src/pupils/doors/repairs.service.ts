import { Injectable } from '@nestjs/common';
import { ignoreRefusal, Refusal } from '../../basics';
import { definitionOf } from '../journal/actions';
import type { JournalEntry } from '../journal/journal-entry.entity';
import { divisionsSince } from '../journal/journal-reader';
import { JournalService, type PupilHistoryItem } from '../journal/journal.service';
import {
  losesLogin,
  mayHaveAddedSecondChild,
  mergeAccounts,
  planSplit,
  possibleDuplicates,
  renamingsIn,
  splitAccount,
  type Enrolment,
  type Split,
} from '../model';
import { PupilPasswords } from '../pupil-passwords';
import { PUPIL_REFUSALS } from '../refusals';
import { requirePresentPupil, requirePupilOrLeaver } from '../require-pupil';
import { RosterService } from '../store/roster.service';
import type { SchoolReader } from '../store/school-reader';
import { SchoolStore } from '../store/school-store';

/** Whether a split that has not been undone already covers this entry. `history` is that of the account. */
function isAlreadySplit({ at }: JournalEntry, history: PupilHistoryItem[]): boolean {
  const splits = history.map(({ entry }) => entry).filter(({ action, undone }) => action === 'pupil.split' && !undone);
  return splits.some((split) => Number(split.details.since) <= at && at <= split.at);
}

/** When the entry was undone, if it is. It is `Infinity` if the undoing is not in this account's history. */
function undoneAt({ id, undone }: JournalEntry, history: PupilHistoryItem[]): number | undefined {
  if (!undone) return undefined;
  const undoing = history.find(
    ({ entry }) => entry.action === 'entry.undone' && !entry.undone && entry.details.undoes === id,
  );
  return undoing?.entry.at ?? Infinity;
}

/** Merges the two accounts of one child, and splits an account that two children share. */
@Injectable()
export class RepairsService {
  constructor(
    private readonly roster: RosterService,
    private readonly store: SchoolStore,
    private readonly journal: JournalService,
    private readonly passwords: PupilPasswords,
  ) {}

  /** The school's other accounts that may be the same child's. */
  async duplicatesOf(pupil: Enrolment): Promise<Enrolment[]> {
    return possibleDuplicates(pupil, await this.roster.allEnrolments(pupil.uai));
  }

  /** The account `keptId` gets the results and the login of the account `id`. */
  merge(uai: string, id: string, keptId: string, actor: string): Promise<JournalEntry | undefined> {
    return this.store.change(uai, async (school) => {
      const { draft } = school;
      await school.readPupils();
      const duplicate = requirePupilOrLeaver(draft.pupil(id));
      const keptPupil = requirePresentPupil(draft.pupil(keptId));
      await school.readAccounts([id, keptId]);
      await school.readResultsAndVisits([id]);
      const details = { results: draft.workOf(id).results.length };
      mergeAccounts(draft, duplicate, keptPupil);
      return school.write({ action: 'pupil.merged', actor, subject: keptId, details });
    });
  }

  /** The entries of a pupil's history beside which a split is offered. */
  async splittableEntries(pupil: Enrolment, history: PupilHistoryItem[]): Promise<Set<JournalEntry>> {
    const splittable = new Set<JournalEntry>();
    if (!pupil.loginKey) return splittable;
    for (const { entry, change } of history) {
      const isRepair = !!definitionOf(entry.action).repair;
      if (isRepair || !mayHaveAddedSecondChild(change) || isAlreadySplit(entry, history)) continue;
      // An entry that was undone needs a split only if it left a result in doubt. The preview refuses otherwise.
      if (entry.undone) {
        const preview = await this.previewSplit(pupil.uai, pupil.id, entry.id).catch(ignoreRefusal);
        if (!preview) continue;
      }
      splittable.add(entry);
    }
    return splittable;
  }

  /** What `split` would do. It refuses whatever `split` would refuse. */
  async previewSplit(uai: string, id: string, entryId: string) {
    const school = await this.store.readForPreview(uai);
    const split = await this.readSplit(school, id, entryId);
    const firstLosesLogin = losesLogin(school.draft, split);
    const secondChild = await this.applySplit(school, split);
    await school.checkDraft();
    return { ...split, firstLosesLogin, secondHasLogin: !!secondChild.loginKey };
  }

  /**
   * Gives an account of their own to the second child, whom this entry put on the account `id`. Returns null, and
   * changes nothing, if the number of results to move is no longer the `agreedResults` that the teacher saw.
   */
  split(uai: string, id: string, entryId: string, actor: string, agreedResults?: number) {
    return this.store.change(uai, async (school) => {
      const split = await this.readSplit(school, id, entryId);
      const results = split.results.length;
      if (agreedResults !== undefined && agreedResults !== results) return null;
      const secondChild = await this.applySplit(school, split);
      const details = { results, since: split.entryAt };
      const entry = await school.write({ action: 'pupil.split', actor, subject: id, details });
      return { id: secondChild.id, results, entry };
    });
  }

  /** Reads what the model needs, and has it say who the two children are and which results are the second's. */
  private async readSplit(school: SchoolReader, id: string, entryId: string): Promise<Split> {
    const { draft, manager } = school;
    await school.readPupilsAndDivisions();
    const pupil = requirePresentPupil(draft.pupil(id));
    const entry = await this.journal.require(draft.uai, entryId, manager);
    const history = await this.journal.historyOfPupil(draft.uai, id, manager);
    if (isAlreadySplit(entry, history)) throw new Refusal(PUPIL_REFUSALS.NOTHING_TO_SPLIT);

    const change = history.find((item) => item.entry.id === entryId)?.change;
    await school.readAccounts([id]);
    await school.readLogins([pupil.loginKey, change?.before?.loginKey, change?.after?.loginKey]);
    await school.readResultsAndVisits([id]);
    const renamings = renamingsIn(draft, await divisionsSince(manager, entry));
    return planSplit(draft, pupil, { change, at: entry.at, undoneAt: undoneAt(entry, history) }, renamings);
  }

  /** Alters the draft, and returns the second child's enrolment. */
  private async applySplit(school: SchoolReader, split: Split): Promise<Enrolment> {
    const { first, second } = split;
    if (second.kind === 'ent') return splitAccount(school.draft, split);
    const { lastName, firstName } = second;
    const [account] = await this.passwords.openAccounts(school, second.kind, [{ lastName, firstName }]);
    // The first child gets a new password too, since the second knows the old one.
    school.draft.newPasswords.set(first.id, this.passwords.newSealedPassword());
    return splitAccount(school.draft, split, account);
  }
}
