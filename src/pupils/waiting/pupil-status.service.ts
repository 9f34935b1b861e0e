import { Injectable } from '@nestjs/common';
import { detailsOf, type PupilDetails } from '../../basics';
import { accountOf, hasLeft, isDoubt, isEnrolled, isMerged, type Enrolment, type Verdict } from '../model';
import { inClassOrder, matchesSearch, RosterService } from '../store/roster.service';
import { AdmissionsService } from '../doors/admissions.service';
import { WaitingListService } from './waiting-list.service';
import type { WaitingPupil } from './waiting-pupil.entity';

/** Where one child stands at a school, and why. */
export interface PupilStatus extends PupilDetails {
  state: 'enrolled' | 'waiting' | 'left' | 'unconfirmed' | 'refused';
  reason?: 'no-login' | 'declined' | 'unknown-login' | 'another-child' | 'role';
  /** The last sign-in, the departure or the last try. */
  at: number | null;
  origin: string | null;
  login: string;
  pupil?: Enrolment;
  attempt?: WaitingPupil;
  /** Who the attempt may be. */
  verdict?: Verdict;
}

/** The account that someone's login opens, if they may be another child than its own. */
export function contestedAccount(verdict?: Verdict): Enrolment | undefined {
  if (!verdict || !isDoubt(verdict)) return undefined;
  return verdict.rule === 'other-family-name-elsewhere' ? verdict.candidates[0] : verdict.holder;
}

function ofPupil(pupil: Enrolment, hasLogin: boolean): PupilStatus {
  const known = { ...detailsOf(pupil), origin: pupil.origin, login: pupil.login, pupil };
  if (hasLeft(pupil)) return { ...known, state: 'left', at: pupil.leftAt };
  if (isEnrolled(pupil))
    return { ...known, state: 'enrolled', at: pupil.lastSignInAt, reason: hasLogin ? undefined : 'no-login' };
  return { ...known, state: 'unconfirmed', at: null, reason: pupil.state === 'declined' ? 'declined' : undefined };
}

function ofAttempt(attempt: WaitingPupil, verdict?: Verdict): PupilStatus {
  const tried = { ...detailsOf(attempt), origin: attempt.origin, login: attempt.login, at: attempt.seenAt, attempt };
  if (attempt.refusedRole !== null) return { ...tried, state: 'refused', reason: 'role' };
  return { ...tried, state: 'waiting', reason: contestedAccount(verdict) ? 'another-child' : 'unknown-login', verdict };
}

/** Answers "why can't she get in?". */
@Injectable()
export class PupilStatusService {
  constructor(
    private readonly roster: RosterService,
    private readonly waiting: WaitingListService,
    private readonly admissions: AdmissionsService,
  ) {}

  /** Everyone at the school whose name or login has these words, and every try under one of their logins. */
  async find(uai: string, search: string): Promise<PupilStatus[]> {
    const [everyone, matches] = [await this.roster.all(uai), matchesSearch(search)];
    const found = new Set(everyone.filter(matches).map(({ id, mergedInto }) => mergedInto ?? id));
    const pupils = everyone.filter((pupil) => found.has(pupil.mergedInto ?? pupil.id));
    const keys = new Set(pupils.map((pupil) => pupil.loginKey));
    const withLogin = new Set(pupils.filter(({ loginKey }) => loginKey).map(accountOf));
    const lastSignIns = new Map(everyone.map((pupil) => [pupil.loginKey, pupil.lastSignInAt ?? 0]));
    const attempts = (await this.waiting.attemptsAt(uai))
      .filter((attempt) => matches(attempt) || keys.has(attempt.key))
      .filter(({ key, refusedRole, seenAt }) => refusedRole === null || seenAt > (lastSignIns.get(key) ?? 0));
    const verdicts = await this.admissions.verdictsOn(uai, attempts);
    return [
      ...attempts.map((attempt) => ofAttempt(attempt, verdicts.get(attempt))),
      ...pupils
        .filter((pupil) => !isMerged(pupil))
        .sort(inClassOrder)
        .map((pupil) => ofPupil(pupil, withLogin.has(pupil.id))),
    ];
  }
}
