import { Injectable } from '@nestjs/common';
import { ignoreRefusal, Refusal } from '../../basics';
import { PUPIL_REFUSALS } from '../refusals';
import type { JournalEntry } from '../journal/journal-entry.entity';
import { divisionsSince } from '../journal/journal-reader';
import { JournalService } from '../journal/journal.service';
import {
  losesLogin,
  mayHideTwoChildren,
  merge,
  splitAccount,
  planSplit,
  possibleDuplicates,
  renamingsIn,
  type Change,
  type Enrolment,
  type Split,
} from '../model';
import { PupilPasswords } from '../pupil-passwords';
import { requirePupil, RosterService } from '../store/roster.service';
import type { SchoolReader } from '../store/school-reader';
import { SchoolStore } from '../store/school-store';

type History = { entry: JournalEntry; change: Change }[];

/** Whether a parting that still stands has taken this entry off the account. `history` is the account's. */
function isParted({ at }: JournalEntry, history: History): boolean {
  return history.some(
    ({ entry }) =>
      entry.action === 'pupil.split' && !entry.undone && Number(entry.details.since) <= at && at <= entry.at,
  );
}

/** When the entry was taken back for this account, if it stands undone. */
function undoneAt({ id, undone }: JournalEntry, history: History): number | undefined {
  if (!undone) return undefined;
  return (
    history.find(({ entry }) => entry.action === 'entry.undone' && !entry.undone && entry.details.undoes === id)?.entry
      .at ?? Infinity
  );
}

/** Mends the two ways in which accounts and children fail to be one to one. */
@Injectable()
export class RepairsService {
  constructor(
    private readonly roster: RosterService,
    private readonly store: SchoolStore,
    private readonly journal: JournalService,
    private readonly passwords: PupilPasswords,
  ) {}

  async duplicatesOf(pupil: Enrolment): Promise<Enrolment[]> {
    return possibleDuplicates(pupil, await this.roster.all(pupil.uai));
  }

  /** One child's two accounts become the one named `into`. */
  merge(uai: string, id: string, into: string, actor: string): Promise<JournalEntry | undefined> {
    return this.store.change(uai, async (school) => {
      const { draft } = school;
      await school.readPupils();
      const gone = requirePupil(draft.pupil(id), true);
      const kept = requirePupil(draft.pupil(into));
      await school.readAccounts([id, into]);
      await school.readWork([id]);
      const details = { results: draft.workOf(id).results.length };
      merge(draft, gone, kept);
      return school.write({ action: 'pupil.merged', actor, subject: into, details });
    });
  }

  /** The entries of a pupil's history beside which a parting is offered. One that is undone must have left a result in doubt. */
  async splittableIn(pupil: Enrolment, history: History): Promise<Set<JournalEntry>> {
    const partable = new Set<JournalEntry>();
    for (const { entry, change } of pupil.loginKey ? history : []) {
      const isRepair = ['entry.undone', 'pupil.merged', 'pupil.split'].includes(entry.action);
      if (isRepair || !mayHideTwoChildren(change) || isParted(entry, history)) continue;
      const isPossible = !entry.undone || (await this.previewSplit(pupil.uai, pupil.id, entry.id).catch(ignoreRefusal));
      if (isPossible) partable.add(entry);
    }
    return partable;
  }

  /** It refuses what `split` would refuse. */
  async previewSplit(uai: string, id: string, entryId: string) {
    const school = await this.store.read(uai);
    const parting = await this.plan(school, id, entryId);
    const firstLosesLogin = losesLogin(school.draft, parting);
    const second = await this.part(school, parting);
    await school.check();
    return { ...parting, firstLosesLogin, secondHasLogin: !!second.loginKey };
  }

  /** Returns the second child's id, or null, with nothing done, if the number of results to move is not the one `agreed` to. */
  split(uai: string, id: string, entryId: string, actor: string, agreed?: number) {
    return this.store.change(uai, async (school) => {
      const parting = await this.plan(school, id, entryId);
      const results = parting.results.length;
      if ((agreed ?? results) !== results) return null;
      const second = await this.part(school, parting);
      const details = { results, since: parting.entryAt };
      return {
        id: second.id,
        results,
        entry: await school.write({ action: 'pupil.split', actor, subject: id, details }),
      };
    });
  }

  private async plan(school: SchoolReader, id: string, entryId: string): Promise<Split> {
    const { draft, manager } = school;
    await school.readAll();
    const current = requirePupil(draft.pupil(id));
    const entry = await this.journal.require(draft.uai, entryId, manager);
    const history = await this.journal.ofPupil(draft.uai, id, manager);
    if (isParted(entry, history)) throw new Refusal(PUPIL_REFUSALS.NOTHING_TO_SPLIT);
    const change = history.find((one) => one.entry.id === entryId)?.change;
    await school.readAccounts([id]);
    await school.readLogins([current, change?.before, change?.after].map((pupil) => pupil?.loginKey ?? null));
    await school.readWork([id]);
    const renamings = renamingsIn(draft, await divisionsSince(manager, entry));
    return planSplit(draft, current, { change, at: entry.at, undoneAt: undoneAt(entry, history) }, renamings);
  }

  /** Two classic pupils each get a password, since the second knows the first's. */
  private async part(school: SchoolReader, parting: Split): Promise<Enrolment> {
    const { first, second } = parting;
    if (second.kind === 'ent') return splitAccount(school.draft, parting);
    const { lastName, firstName } = second;
    const [account] = await this.passwords.openAccounts(school, second.kind, [{ lastName, firstName }]);
    school.draft.newPasswords.set(first.id, this.passwords.generate());
    return splitAccount(school.draft, parting, account);
  }
}
