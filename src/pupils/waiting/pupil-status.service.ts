import { Injectable } from '@nestjs/common';
import { detailsOf, type PupilDetails } from '../../basics';
import { AdmissionsService } from '../doors/admissions.service';
import { accountOf, hasLeft, isDoubt, isEnrolled, isMerged, type Enrolment, type Verdict } from '../model';
import { inClassOrder } from '../pupil-order';
import { searchFilter } from '../pupil-search';
import { RosterService } from '../store/roster.service';
import { WaitingListService } from './waiting-list.service';
import type { Attempt } from './attempt.entity';

/** Where one child stands at a school, and why. */
export interface PupilStatus extends PupilDetails {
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
}

/** The pupil whose account a waiting person's login opens, when there is a doubt that they are the same child. */
export function contestedAccount(verdict?: Verdict): Enrolment | undefined {
  if (!verdict || !isDoubt(verdict)) return undefined;
  return verdict.rule === 'other-family-name-elsewhere' ? verdict.candidates[0] : verdict.holder;
}

function statusOfPupil(pupil: Enrolment, hasLogin: boolean): PupilStatus {
  const who = { ...detailsOf(pupil), origin: pupil.origin, login: pupil.login, pupil };
  if (hasLeft(pupil)) return { ...who, state: 'left', at: pupil.leftAt };
  if (isEnrolled(pupil)) {
    return { ...who, state: 'enrolled', at: pupil.lastSignInAt, reason: hasLogin ? undefined : 'no-login' };
  }
  return { ...who, state: 'unconfirmed', at: null, reason: pupil.state === 'declined' ? 'declined' : undefined };
}

function statusOfAttempt(attempt: Attempt, verdict?: Verdict): PupilStatus {
  const who = { ...detailsOf(attempt), origin: attempt.origin, login: attempt.login, at: attempt.seenAt, attempt };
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

/** Answers "why can't she get in?". */
@Injectable()
export class PupilStatusService {
  constructor(
    private readonly roster: RosterService,
    private readonly waiting: WaitingListService,
    private readonly admissions: AdmissionsService,
  ) {}

  /** Everyone at the school whose name or login has these words, and every attempt under one of their logins. */
  async find(uai: string, search: string): Promise<PupilStatus[]> {
    const isMatch = searchFilter(search);
    const allEnrolments = await this.roster.allEnrolments(uai);
    // The search may match an account that was merged away. It then finds the account that was kept.
    const foundAccounts = new Set(allEnrolments.filter(isMatch).map(accountOf));
    const enrolments = allEnrolments.filter((pupil) => foundAccounts.has(accountOf(pupil)));

    const loginKeys = new Set(enrolments.map(({ loginKey }) => loginKey));
    const allAttempts = await this.waiting.attemptsAt(uai);
    const foundAttempts = allAttempts.filter((attempt) => isMatch(attempt) || loginKeys.has(attempt.key));
    const attempts = withoutOutdatedRefusals(foundAttempts, allEnrolments);
    const verdicts = await this.admissions.verdictsOn(uai, attempts);

    const accountsWithLogin = new Set(enrolments.filter(({ loginKey }) => loginKey).map(accountOf));
    const pupils = enrolments.filter((pupil) => !isMerged(pupil)).sort(inClassOrder);
    return [
      ...attempts.map((attempt) => statusOfAttempt(attempt, verdicts.get(attempt))),
      ...pupils.map((pupil) => statusOfPupil(pupil, accountsWithLogin.has(pupil.id))),
    ];
  }
}
