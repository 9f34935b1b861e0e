import { Injectable } from '@nestjs/common';
import { idsOf, type KeyedOrigin } from '../basics';
import { SchoolsService } from '../establishments';
import { Metrics } from '../platform';
import {
  JournalService,
  LateResults,
  PupilImportsService,
  RosterService,
  SchoolStore,
  type OpenSchool,
  type SchoolReader,
} from '../pupils';
import {
  isConfirmed,
  isLocal,
  isMerged,
  isWithinReach,
  localPupilsOf,
  newLoginIn,
  type Decision,
} from '../pupils/model';
import { ResetService } from '../school-pages';
import { reviewImport, type ImportRequest, type Review, type SchoolState } from './plan/review';

const OTHER_SCHOOLS_NAMED = 100;

interface Order {
  /** Of its journal entry. An id that was already applied is not applied again. */
  id?: string;
  actor: string;
  /** Asked once the school is locked: whether this is what was agreed to, its losses included. */
  accepts: (review: Review) => boolean | Promise<boolean>;
}

@Injectable()
export class ImportService {
  private readonly imports;

  constructor(
    private readonly store: SchoolStore,
    private readonly lateResults: LateResults,
    private readonly schools: SchoolsService,
    private readonly roster: RosterService,
    private readonly pupils: PupilImportsService,
    private readonly journal: JournalService,
    private readonly resets: ResetService,
    metrics: Metrics,
  ) {
    this.imports = metrics.counter('imports_total', 'Imports that teachers confirmed, by kind and outcome', [
      'kind',
      'outcome',
    ]);
  }

  /** A few of the school's logins at this origin, by which the reader knows their column. */
  async knownLogins(uai: string, origin?: KeyedOrigin): Promise<string[]> {
    return origin ? (await this.roster.someLogins(uai, origin.id)).map((login) => login.toLowerCase()) : [];
  }

  async review(request: ImportRequest): Promise<Review> {
    return this.compare(await this.store.read(request.uai), request);
  }

  /** Reviews again under the school's lock, then applies wholly or not at all. */
  async apply(request: ImportRequest, order: Order): Promise<{ applied: boolean; review: Review }> {
    // A pupil whose result came just after an undoing must be found, or they would get a second account.
    await this.lateResults.keepAccounts();
    const outcome = await this.store.change(request.uai, (school) => this.applyTo(school, request, order), {
      isLong: true,
    });
    this.imports.inc({ kind: request.origin ? 'ent' : 'classic', outcome: outcome.applied ? 'applied' : 'refused' });
    return outcome;
  }

  private async applyTo(school: OpenSchool, request: ImportRequest, { id, actor, accepts }: Order) {
    const { uai, origin, wholeSchool } = request;
    const review = await this.compare(school, request);
    if (id && (await this.journal.find(uai, id, school.manager))) return { applied: true, review };
    if (review.errors.length || !(await accepts(review))) return { applied: false, review };

    const { rows, decisions, losses, counts } = review;
    const absent = wholeSchool ? review.leavers : [];
    const reset = losses ? localPupilsOf(school.draft) : [];
    const logins = await this.pupils.apply(school, { id, actor, origin, decisions, absent, reset, counts });
    for (const [rank, row] of rows.entries()) row.login ??= logins.get(decisions[rank] as Decision) ?? null;
    if (losses) await this.resets.tellTeachers(school.manager, uai, actor, losses);
    return { applied: true, review };
  }

  private async stateOf(reader: SchoolReader, { uai, origin, list }: ImportRequest): Promise<SchoolState> {
    const { draft, manager } = reader;
    const named = [...new Set(list.foreign.map((line) => line.uai))].slice(0, OTHER_SCHOOLS_NAMED);
    const school = await this.schools.describeOne(uai, manager);
    const pupils = await reader.readPupils();
    const switches = origin && !school.entSince && localPupilsOf(draft).length > 0;
    const losses = switches ? await this.resets.losses(uai, manager) : undefined;
    const others = await this.schools.describe(named, manager);
    const entPupils = origin ? pupils.filter((pupil) => !isLocal(pupil) && !isMerged(pupil)) : [];
    const mayHaveDuplicates = entPupils.some((pupil) => pupil.leftAt ?? pupil.origin !== origin?.id);
    if (mayHaveDuplicates) await reader.readWhoHasResults(idsOf(entPupils.filter(isConfirmed)));
    const handMadeGroups = (await this.roster.handMadeGroupsOf([uai], manager)).map(({ name }) => name);
    return { school, draft, handMadeGroups, losses, others };
  }

  private async compare(reader: SchoolReader, request: ImportRequest): Promise<Review> {
    const { draft } = reader;
    const state = await this.stateOf(reader, request);
    const review = await reviewImport(request, state);

    // Other schools are looked at only for the logins that accounts would move to.
    const keys = review.decisions.flatMap((decision) => newLoginIn(decision)?.loginKey ?? []);
    await reader.readLogins(keys);
    const outOfReach = new Map(
      keys.filter((key) => !isWithinReach(draft, key)).map((key) => [key, draft.ownerOf(key) ?? '']),
    );
    return outOfReach.size ? reviewImport(request, { ...state, outOfReach }) : review;
  }
}
