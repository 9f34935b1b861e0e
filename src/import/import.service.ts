import { Injectable } from '@nestjs/common';
import { idsOf, type KeyedOrigin } from '../basics';
import { OriginsService, SchoolsService } from '../establishments';
import {
  JournalService,
  LateResultsService,
  PupilImportsService,
  RosterService,
  SchoolStore,
  type JournalEntry,
  type LockedSchool,
  type SchoolReader,
} from '../pupils';
import {
  isConfirmed,
  isLocal,
  isMerged,
  mayTakeLogin,
  localPupilsOf,
  newLoginIn,
  type Decision,
  type Enrolment,
} from '../pupils/model';
import { ResetService } from '../school-pages';
import { reviewImport, type ImportRequest, type Review, type SchoolState } from './plan/review';

/** If a file names more schools than this, its errors give only the UAI of the others. */
const MAX_OTHER_SCHOOLS_NAMED = 100;

interface ApplyOptions {
  /** The id for the journal entry. If the journal has it already, the import is not applied a second time. */
  id?: string;
  actor: string;
  /**
   * Called once the school is locked, with its latest entry by a person. Says whether this review, with any reset, is
   * what the person agreed to.
   */
  accepts: (review: Review, lastEntry?: JournalEntry) => boolean;
}

@Injectable()
export class ImportService {
  constructor(
    private readonly store: SchoolStore,
    private readonly lateResults: LateResultsService,
    private readonly schools: SchoolsService,
    private readonly origins: OriginsService,
    private readonly roster: RosterService,
    private readonly pupils: PupilImportsService,
    private readonly journal: JournalService,
    private readonly resets: ResetService,
  ) {}

  /** A sample of the school's logins at this origin, which helps the reader to find their column. */
  async knownLogins(uai: string, origin?: KeyedOrigin): Promise<string[]> {
    if (!origin) return [];
    const logins = await this.roster.sampleLogins(uai, origin.id);
    return logins.map((login) => login.toLowerCase());
  }

  async review(request: ImportRequest): Promise<Review> {
    return this.compareWithSchool(await this.store.readForPreview(request.uai), request);
  }

  /** Locks the school, reviews the import again, and then applies all of it or none. */
  async apply(request: ImportRequest, options: ApplyOptions): Promise<{ applied: boolean; review: Review }> {
    // A pupil whose import was undone may have got a result since. Unless their account is kept, they get a second one.
    await this.lateResults.keepAccountsWithResults();
    return this.store.change(request.uai, (school) => this.applyTo(school, request, options), { isLong: true });
  }

  /** Whether the import that has this id stands. It waits for the school's lock, in case that import still has it. */
  async isApplied(uai: string, id: string): Promise<boolean> {
    const entry = await this.store.change(uai, ({ manager }) => this.journal.find(uai, id, manager), { isLong: true });
    return entry !== null && !entry.undone;
  }

  private async applyTo(school: LockedSchool, request: ImportRequest, { id, actor, accepts }: ApplyOptions) {
    const { uai, origin, wholeSchool } = request;
    const review = await this.compareWithSchool(school, request);
    const earlierEntry = id ? await this.journal.find(uai, id, school.manager) : undefined;
    if (earlierEntry) return { applied: !earlierEntry.undone, review };
    const [lastEntry] = await this.journal.entriesByPeople(uai, 1, school.manager);
    if (review.errors.length || !accepts(review, lastEntry)) return { applied: false, review };

    const { rows, decisions, losses, counts } = review;
    const absent = wholeSchool ? review.leavers : [];
    const reset = losses ? localPupilsOf(school.draft) : [];
    const groupNames = new Set(request.list.pupils.flatMap(({ groups = [] }) => groups));
    const logins = await this.pupils.apply(school, { id, actor, origin, decisions, absent, reset, groupNames, counts });
    // New classic pupils have only now been given their logins.
    for (const [index, row] of rows.entries()) {
      row.login ??= logins.get(decisions[index] as Decision) ?? null;
    }
    if (losses) await this.resets.tellTeachers(school.manager, uai, actor, losses);
    return { applied: true, review };
  }

  private async readSchoolState(reader: SchoolReader, { uai, origin, list }: ImportRequest): Promise<SchoolState> {
    const { draft, manager } = reader;
    const school = await this.schools.findOrBlank(uai, manager);
    const pupils = await reader.readPupils();
    const needsReset = origin && !school.entSince && localPupilsOf(draft).length > 0;
    const losses = needsReset ? await this.resets.losses(uai, manager) : undefined;
    const otherUais = [...new Set(list.otherSchoolLines.map((line) => line.uai))];
    const others = await this.schools.findManyOrBlank(otherUais.slice(0, MAX_OTHER_SCHOOLS_NAMED), manager);
    if (origin) await readResultsIfNeeded(reader, pupils, origin);
    const groups = await this.roster.handMadeGroupsOf([uai], manager);
    const origins = origin ? await this.origins.list(manager) : [];
    return { school, draft, handMadeGroups: groups.map(({ name }) => name), losses, others, origins };
  }

  private async compareWithSchool(reader: SchoolReader, request: ImportRequest): Promise<Review> {
    const state = await this.readSchoolState(reader, request);
    const review = reviewImport(request, state);
    // It takes a first review to know which logins to look up in other schools.
    const outOfReach = await loginsOutOfReach(reader, review.decisions);
    return outOfReach.size ? reviewImport(request, { ...state, outOfReach }) : review;
  }
}

/**
 * A leaver, or a pupil from another origin, may be a second account of some child. The model can let another account
 * take its login only if it has no results, so in that case it must know who has some.
 */
async function readResultsIfNeeded(reader: SchoolReader, pupils: Enrolment[], origin: KeyedOrigin): Promise<void> {
  const entPupils = pupils.filter((pupil) => !isLocal(pupil) && !isMerged(pupil));
  const mayHaveDuplicates = entPupils.some((pupil) => pupil.leftAt !== null || pupil.origin !== origin.id);
  if (mayHaveDuplicates) await reader.readWhoHasResults(idsOf(entPupils.filter(isConfirmed)));
}

/** Among the logins that accounts would move to, finds those that the school may not take, with their owners' ids. */
async function loginsOutOfReach(reader: SchoolReader, decisions: Decision[]): Promise<Map<string, string>> {
  const { draft } = reader;
  const keys = decisions.map((decision) => newLoginIn(decision)?.loginKey).filter((key) => key !== undefined);
  await reader.readLogins(keys);
  const refusedKeys = keys.filter((key) => !mayTakeLogin(draft, key));
  return new Map(refusedKeys.map((key) => [key, draft.ownerOf(key) ?? '']));
}
