import { Injectable } from '@nestjs/common';
import { detailsOf, ClassNames, Refusal, servesSchool, type PupilDetails } from '../../basics';
import { OriginsService, type Origin, type School } from '../../establishments';
import type { JournalEntry } from '../journal/journal-entry.entity';
import {
  admit,
  answerFor,
  changeLogins,
  entDetails,
  entLogin,
  isLocal,
  isPlainlyTheSame,
  isPresent,
  match,
  matchOne,
  noteChangeOfEnt,
  acceptNames,
  TYPED_LOGIN,
  WAITING_LIST,
  type Admission,
  type AdmissionOutcome,
  type Enrolment,
  type Verdict,
} from '../model';
import { PUPIL_REFUSALS } from '../refusals';
import { requirePresentPupil } from '../require-pupil';
import type { SchoolReader } from '../store/school-reader';
import { SchoolStore, type LockedSchool } from '../store/school-store';
import { isFullyDescribed, stampOf, WaitingListService } from '../waiting/waiting-list.service';
import type { Attempt } from '../waiting/attempt.entity';

/** What a teacher says when they admit someone. */
interface AdmissionInput extends PupilDetails {
  /** Settles a doubt: the id of the pupil that this is, or `new`. */
  answer?: string;
  /** The `stampOf` the person whom the teacher saw waiting. */
  seen?: string;
}

interface LoginChange {
  id: string;
  login: string;
  /** The teacher has been shown who waits under the new login, and says that it is this pupil. */
  saysSameChild: boolean;
  /** The `stampOf` the person whom they were shown. */
  seen?: string;
}

type WithEntry<Outcome> = Outcome & { entry?: JournalEntry };

/** Someone who waits, who they seem to be, and the answer to the doubt about them if there is one. */
interface MatchedAttempt {
  attempt: Attempt;
  verdict: Verdict;
  answer?: string;
}

/** Refuses unless the school has switched to the ENT, and this origin may have pupils there. */
function requireEntSchool({ uai, entSince }: School, origin?: Origin): asserts origin {
  if (!entSince || !origin) throw new Refusal(PUPIL_REFUSALS.NOT_SWITCHED);
  if (!servesSchool(origin, uai)) throw new Refusal(PUPIL_REFUSALS.OUTSIDE_ORIGIN);
}

/** Whether another child has tried the login since the teacher saw who was waiting. */
function isSomeoneElse(attempt: Attempt, seen?: string): boolean {
  return !!seen && seen !== stampOf(attempt);
}

/** Each class takes the school's spelling or, for a new class, that of the first attempt that names it. */
function claimsOf(attempts: Attempt[], pupils: Enrolment[]) {
  const classNames = new ClassNames(pupils.filter(isPresent).map(({ className }) => className));
  const claims = [];
  for (const { origin, login, key, lastName, firstName, className: sentClass } of attempts) {
    const className = classNames.otherSpellingOf(sentClass) ?? sentClass;
    classNames.add(className);
    claims.push({ ...entDetails({ lastName, firstName, className }), login: { origin, login, loginKey: key } });
  }
  return claims;
}

/** Says who each of these people is. They are matched together, as the lines of a file are. */
async function matchAttempts(school: SchoolReader, attempts: Attempt[]): Promise<Map<Attempt, Verdict>> {
  const pupils = await school.readPupils();
  await school.readLogins(attempts.map(({ key }) => key));
  const verdicts = match(claimsOf(attempts, pupils), school.draft, WAITING_LIST);
  return new Map(attempts.map((attempt, rank) => [attempt, verdicts[rank] as Verdict]));
}

/** A pupil whom an answer names is about to change login, so the draft must know who else has their present one. */
function readLoginsOfAnswers(school: SchoolReader, answers: { answer?: string }[]): Promise<void> {
  return school.readLogins(answers.map(({ answer = '' }) => school.draft.pupil(answer)?.loginKey));
}

/** A teacher lets ENT pupils in: from the waiting list, or by their login. */
@Injectable()
export class AdmissionsService {
  constructor(
    private readonly origins: OriginsService,
    private readonly store: SchoolStore,
    private readonly waiting: WaitingListService,
  ) {}

  async verdictsOn(uai: string, attempts: Attempt[]): Promise<Map<Attempt, Verdict>> {
    if (!attempts.length) return new Map();
    return matchAttempts(await this.store.readForPreview(uai), attempts);
  }

  /**
   * Returns `gone` if nobody waits under that login key, and `someone-else` if it is no longer whom the teacher saw.
   */
  admit(
    school: School,
    key: string,
    form: AdmissionInput,
    actor: string,
  ): Promise<WithEntry<AdmissionOutcome> | 'gone' | 'someone-else'> {
    return this.store.change(school.uai, async (locked) => {
      const attempt = await this.waiting.find(school.uai, key, locked.manager);
      if (!attempt) return 'gone';
      if (isSomeoneElse(attempt, form.seen)) return 'someone-else';
      requireEntSchool(school, await this.origins.require(attempt.origin, locked.manager));

      // If the ENT sent no name, the person is matched under the name that the teacher has typed.
      const namedAttempt = attempt.firstName ? attempt : { ...attempt, ...detailsOf(form) };
      const verdicts = await matchAttempts(locked, [namedAttempt]);
      const verdict = verdicts.get(namedAttempt) as Verdict;
      const sentByEnt = { namesSchool: !attempt.isUnplaced, namesChild: !!attempt.firstName };
      return this.admitOne(locked, { verdict, details: form, answer: form.answer, sentByEnt }, actor);
    });
  }

  /** Admits everyone who waits, or one class of them. Those who need a question go on waiting. */
  admitAll(school: School, className: string | undefined, actor: string) {
    const isWanted = ({ attempt }: MatchedAttempt) => className === undefined || attempt.className === className;
    return this.admitMany(school, actor, (matched) => matched.filter(isWanted));
  }

  /**
   * Gives each doubt its likely answer, provided that the teacher saw it. `seen` has the `stampOf` each that they saw.
   */
  acceptLikely(school: School, seen: string[], actor: string) {
    const withLikelyAnswer = (one: MatchedAttempt) => ({ ...one, answer: answerFor(one.verdict.likely) });
    const wasSeen = ({ attempt, answer }: MatchedAttempt) => !!answer && seen.includes(stampOf(attempt, answer));
    return this.admitMany(school, actor, (matched) => matched.map(withLikelyAnswer).filter(wasSeen));
  }

  /** Enrols a pupil whose ENT login the teacher has typed. Returns null if the school already lists that login. */
  addByLogin(school: School, origin: Origin | undefined, form: AdmissionInput & { login: string }, actor: string) {
    requireEntSchool(school, origin);
    const claim = { ...detailsOf(form), login: entLogin(origin, form.login) };
    return this.store.change(school.uai, async (locked) => {
      await locked.readPupils();
      await locked.readLogins([claim.login.loginKey]);
      const verdict = matchOne(claim, locked.draft, TYPED_LOGIN);
      if (verdict.holder && isPresent(verdict.holder)) return null;
      return this.admitOne(locked, { verdict, details: claim, answer: form.answer }, actor);
    });
  }

  /**
   * Gives a pupil another ENT login, and returns the `id` of their account from then on. In two cases it changes
   * nothing:
   *
   * - another pupil of the school has that login, and is returned as `holder`;
   * - someone who may be another child is `waiting` under it, and the teacher has not said that it is the same child.
   */
  changeLogin(
    school: School,
    origin: Origin | undefined,
    { id, login, saysSameChild, seen }: LoginChange,
    actor: string,
  ): Promise<WithEntry<{ id: string }> | { holder: Enrolment } | { waiting: Attempt }> {
    requireEntSchool(school, origin);
    const newLogin = entLogin(origin, login);
    return this.store.change(school.uai, async (locked) => {
      const { draft } = locked;
      await locked.readPupils();
      let pupil = requirePresentPupil(draft.pupil(id));
      if (isLocal(pupil)) throw new Refusal(PUPIL_REFUSALS.PUPIL_NOT_FOUND);
      await locked.readLogins([newLogin.loginKey, pupil.loginKey]);
      const holder = draft.holderOf(newLogin.loginKey);
      if (holder && isPresent(holder)) return holder.id === id ? { id } : { holder };

      const attempt = await this.waiting.find(school.uai, newLogin.loginKey, locked.manager);
      if (attempt && !isPlainlyTheSame(draft, pupil, entDetails(attempt))) {
        if (!saysSameChild || isSomeoneElse(attempt, seen)) return { waiting: attempt };
        pupil = draft.set(acceptNames(pupil, entDetails(attempt)));
      }

      draft.markAsAnswer(pupil);
      const [withNewLogin = pupil] = changeLogins(draft, [{ pupil, to: newLogin }]);
      noteChangeOfEnt(draft);
      const entry = await locked.write({ action: 'pupil.login-changed', actor });
      return { id: withNewLogin.id, entry };
    });
  }

  private async admitOne(
    school: LockedSchool,
    admission: Admission,
    actor: string,
  ): Promise<WithEntry<AdmissionOutcome>> {
    const { draft } = school;
    await readLoginsOfAnswers(school, [admission]);
    const outcome = admit(draft, admission);
    if (!('id' in outcome)) return outcome;
    noteChangeOfEnt(draft);
    const entry = await school.write({ action: 'pupil.added', actor, subject: outcome.id });
    const key = admission.verdict.claim.login?.loginKey;
    if (admission.sentByEnt && key) await this.waiting.remove(school.manager, draft.uai, [key]);
    return { ...outcome, entry };
  }

  /** `choose` is given those whose role, name and school the ENT sent, and returns those to admit. */
  private admitMany(school: School, actor: string, choose: (matched: MatchedAttempt[]) => MatchedAttempt[]) {
    return this.store.change(school.uai, async (locked) => {
      const { draft, manager } = locked;
      const attempts = await this.waiting.waitingAt(school.uai, manager);
      const verdicts = await matchAttempts(locked, attempts);
      const matched = [...verdicts].map(([attempt, verdict]) => ({ attempt, verdict }));
      const chosen = choose(matched.filter(({ attempt }) => isFullyDescribed(attempt)));

      for (const originId of new Set(chosen.map(({ attempt }) => attempt.origin))) {
        requireEntSchool(school, await this.origins.require(originId, manager));
      }
      await readLoginsOfAnswers(locked, chosen);

      const admittedKeys: string[] = [];
      const sentByEnt = { namesSchool: true, namesChild: true };
      for (const { attempt, verdict, answer } of chosen) {
        const outcome = admit(draft, { verdict, details: verdict.claim, answer, sentByEnt });
        if ('id' in outcome) admittedKeys.push(attempt.key);
      }
      noteChangeOfEnt(draft);
      const entry = await locked.write({ action: 'pupils.admitted', actor });
      await this.waiting.remove(manager, school.uai, admittedKeys);
      return { admitted: admittedKeys.length, inDoubt: chosen.length - admittedKeys.length, entry };
    });
  }
}
