import { Injectable } from '@nestjs/common';
import { detailsOf, searchedNames, type PupilDetails } from '../../basics';
import { OriginsService, SchoolsService } from '../../establishments';
import { AdmissionsService } from '../doors/admissions.service';
import type { ChildTraces } from '../doors/child-traces';
import { accountOf, hasLeft, isDoubt, isEnrolled, isMerged, type Enrolment, type Verdict } from '../model';
import { inClassOrder } from '../pupil-order';
import { searchFilter } from '../pupil-search';
import { RosterService } from '../store/roster.service';
import { admissionObstacle, type AdmissionObstacle } from './admission-obstacle';
import { WaitingListService } from './waiting-list.service';
import type { Attempt } from './attempt.entity';

/** Where one child stands at a school, and why. */
export interface PupilStatus extends PupilDetails {
  uai: string;
  state: 'enrolled' | 'waiting' | 'left' | 'unconfirmed' | 'refused';
  reason?: 'no-login' | 'declined' | 'unknown-login' | 'another-child' | 'role';
  /** When they last signed in, when they left, or when they made their last attempt. */
  at: number | null;
  origin: string | null;
  login: string;
  pupil?: Enrolment;
  attempt?: Attempt;
  /** Who the person behind the attempt may be. */
  verdict?: Verdict;
  /** For someone who waits: why nobody can admit them. */
  obstacle?: AdmissionObstacle;
}

/** The pupil whose account a waiting person's login opens, when there is a doubt that they are the same child. */
export function contestedAccount(verdict?: Verdict): Enrolment | undefined {
  if (!verdict || !isDoubt(verdict)) return undefined;
  return verdict.rule === 'other-family-name-elsewhere' ? verdict.candidates[0] : verdict.holder;
}

function statusOfPupil(pupil: Enrolment, hasLogin: boolean): PupilStatus {
  const who = { ...detailsOf(pupil), uai: pupil.uai, origin: pupil.origin, login: pupil.login, pupil };
  if (hasLeft(pupil)) return { ...who, state: 'left', at: pupil.leftAt };
  if (isEnrolled(pupil)) {
    return { ...who, state: 'enrolled', at: pupil.lastSignInAt, reason: hasLogin ? undefined : 'no-login' };
  }
  return { ...who, state: 'unconfirmed', at: null, reason: pupil.state === 'declined' ? 'declined' : undefined };
}

/** `enrolments` has those of the accounts that were merged into theirs, whose logins count too. */
function statusesOfPupils(enrolments: Enrolment[]): PupilStatus[] {
  const accountAtSchool = (pupil: Enrolment) => `${accountOf(pupil)} ${pupil.uai}`;
  const withLogin = new Set(enrolments.filter(({ loginKey }) => loginKey).map(accountAtSchool));
  const pupils = enrolments.filter((pupil) => !isMerged(pupil)).sort(inClassOrder);
  return pupils.map((pupil) => statusOfPupil(pupil, withLogin.has(accountAtSchool(pupil))));
}

function statusOfAttempt(attempt: Attempt, verdict?: Verdict): PupilStatus {
  const { uai, origin, login, seenAt } = attempt;
  const who = { ...detailsOf(attempt), uai, origin, login, at: seenAt, attempt };
  if (attempt.refusedRole !== null) return { ...who, state: 'refused', reason: 'role' };
  return { ...who, state: 'waiting', reason: contestedAccount(verdict) ? 'another-child' : 'unknown-login', verdict };
}

/** A refusal no longer matters once its login has signed in. */
function withoutOutdatedRefusals(attempts: Attempt[], enrolments: Enrolment[]): Attempt[] {
  const lastSignIns = new Map(enrolments.map((pupil) => [pupil.loginKey, pupil.lastSignInAt ?? 0]));
  return attempts.filter(
    ({ key, refusedRole, seenAt }) => refusedRole === null || seenAt > (lastSignIns.get(key) ?? 0),
  );
}

/** For a page, which gives a child one line at a school, with one remedy. */
export function withoutRepeats(statuses: PupilStatus[]): PupilStatus[] {
  // A leaver who has tried to come back is also waiting: the leaver's line is kept.
  const repeatsLeaver = ({ uai, verdict }: PupilStatus) =>
    statuses.some(({ pupil }) => pupil?.uai === uai && pupil.id === verdict?.pupil?.id && hasLeft(pupil));
  // An unconfirmed pupil who has tried to get in is also waiting: the waiting line is kept.
  const repeatsWaiting = ({ uai, state, reason, pupil }: PupilStatus) =>
    state === 'unconfirmed' &&
    !reason &&
    statuses.some((other) => other.state === 'waiting' && other.uai === uai && other.attempt?.key === pupil?.loginKey);
  return statuses.filter((status) => !repeatsLeaver(status) && !repeatsWaiting(status));
}

/** Answers "why can't she get in?". */
@Injectable()
export class PupilStatusService {
  constructor(
    private readonly schools: SchoolsService,
    private readonly origins: OriginsService,
    private readonly roster: RosterService,
    private readonly waiting: WaitingListService,
    private readonly admissions: AdmissionsService,
  ) {}

  /** Everyone at the school whose name or login has these words, and every attempt under one of their logins. */
  async find(uai: string, search: string): Promise<PupilStatus[]> {
    const isMatch = searchFilter(search);
    const { enrolments, attempts } = await this.read(uai);
    // The search may match an account that was merged away. It then finds the account that was kept.
    const foundAccounts = new Set(enrolments.filter(isMatch).map(accountOf));
    const found = enrolments.filter((pupil) => foundAccounts.has(accountOf(pupil)));
    const loginKeys = new Set(found.map(({ loginKey }) => loginKey));
    const foundAttempts = attempts.filter((attempt) => isMatch(attempt) || loginKeys.has(attempt.key));
    return [...(await this.statusesOfAttempts(uai, foundAttempts)), ...statusesOfPupils(found)];
  }

  /** A child at each of their schools, with each attempt there that may be theirs, even under another login. */
  async ofChild({ child, enrolments, waiting }: ChildTraces): Promise<PupilStatus[]> {
    const names = new Set(enrolments.map(searchedNames));
    const mayBeTheirs = ({ attempt, verdict }: PupilStatus) =>
      !!attempt &&
      (waiting.some(({ key, uai }) => key === attempt.key && uai === attempt.uai) ||
        names.has(searchedNames(attempt)) ||
        !!verdict?.candidates.some(({ id }) => child.accounts.includes(id)));

    const statuses: PupilStatus[] = [];
    for (const uai of new Set([...enrolments, ...waiting].map((one) => one.uai))) {
      const { attempts } = await this.read(uai);
      const ofAttempts = await this.statusesOfAttempts(uai, attempts);
      statuses.push(...ofAttempts.filter(mayBeTheirs));
    }
    return withoutRepeats([...statuses, ...statusesOfPupils(enrolments)]);
  }

  private async read(uai: string): Promise<{ enrolments: Enrolment[]; attempts: Attempt[] }> {
    const enrolments = await this.roster.allEnrolments(uai);
    return { enrolments, attempts: withoutOutdatedRefusals(await this.waiting.attemptsAt(uai), enrolments) };
  }

  private async statusesOfAttempts(uai: string, attempts: Attempt[]): Promise<PupilStatus[]> {
    if (!attempts.length) return [];
    const verdicts = await this.admissions.verdictsOn(uai, attempts);
    const school = await this.schools.findOrBlank(uai);
    const origins = await this.origins.list();
    return attempts.map((attempt) => {
      const origin = origins.find(({ id }) => id === attempt.origin);
      return {
        ...statusOfAttempt(attempt, verdicts.get(attempt)),
        obstacle: origin && admissionObstacle(school, origin),
      };
    });
  }
}
