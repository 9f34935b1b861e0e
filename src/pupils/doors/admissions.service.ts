import { Injectable } from '@nestjs/common';
import { detailsOf, nearClass, Refusal, serves, type PupilDetails } from '../../basics';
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
  recognise,
  TYPED_LOGIN,
  WAITING_LIST,
  type Admission,
  type AdmissionOutcome,
  type Enrolment,
  type Verdict,
} from '../model';
import { PUPIL_REFUSALS } from '../refusals';
import { requirePupil } from '../store/roster.service';
import type { SchoolReader } from '../store/school-reader';
import { SchoolStore, type OpenSchool } from '../store/school-store';
import { isPlainPupil, stampOf, WaitingListService } from '../waiting/waiting-list.service';
import type { WaitingPupil } from '../waiting/waiting-pupil.entity';

/** What a teacher says of someone. `seen` is the `stampOf` whoever was waiting when they said it. */
type Answered = PupilDetails & { answer?: string; seen?: string };
type Recorded<Outcome> = Outcome & { entry?: JournalEntry };

function requireEntPupils({ uai, entSince }: School, origin?: Origin): asserts origin {
  if (!entSince || !origin) throw new Refusal(PUPIL_REFUSALS.NOT_SWITCHED);
  if (!serves(origin, uai)) throw new Refusal(PUPIL_REFUSALS.OUTSIDE_ORIGIN);
}

/** Who each of these attempts is. They are matched together, as the lines of a file are. */
async function matchAttempts(school: SchoolReader, attempts: WaitingPupil[]): Promise<Map<WaitingPupil, Verdict>> {
  const pupils = await school.readPupils();
  await school.readLogins(attempts.map(({ key }) => key));
  const classNames = [...new Set(pupils.filter(isPresent).map(({ className }) => className))];
  const claims = attempts.map(({ origin, login, key, lastName, firstName, className: sent }) => {
    const className = nearClass(sent, classNames) ?? sent;
    if (!classNames.includes(className)) classNames.push(className);
    return { ...entDetails({ lastName, firstName, className }), login: { origin, login, loginKey: key } };
  });
  const verdicts = match(claims, school.draft, WAITING_LIST);
  return new Map(attempts.map((attempt, rank) => [attempt, verdicts[rank] as Verdict]));
}

/** A teacher lets ENT pupils in: from the waiting list, or by their login. */
@Injectable()
export class AdmissionsService {
  constructor(
    private readonly origins: OriginsService,
    private readonly store: SchoolStore,
    private readonly waiting: WaitingListService,
  ) {}

  async verdictsOn(uai: string, attempts: WaitingPupil[]): Promise<Map<WaitingPupil, Verdict>> {
    return attempts.length ? matchAttempts(await this.store.read(uai), attempts) : new Map();
  }

  /** `gone` if nobody waits under that login, and `someone-else` if it is no longer whom the teacher saw. */
  admit(
    school: School,
    key: string,
    said: Answered,
    actor: string,
  ): Promise<Recorded<AdmissionOutcome> | 'gone' | 'someone-else'> {
    return this.store.change(school.uai, async (open) => {
      const attempt = await this.waiting.find(school.uai, key, open.manager);
      if (!attempt) return 'gone';
      if (said.seen && said.seen !== stampOf(attempt)) return 'someone-else';
      requireEntPupils(school, await this.origins.require(attempt.origin, open.manager));
      // If the ENT sent no name, the one that the teacher types says who this may be.
      const named = attempt.firstName ? attempt : { ...attempt, ...detailsOf(said) };
      const verdict = (await matchAttempts(open, [named])).get(named) as Verdict;
      const waiting = { isPlaced: !attempt.isUnplaced, isNamed: !!attempt.firstName };
      return this.admitOne(open, { verdict, details: said, answer: said.answer, waiting }, actor);
    });
  }

  /** Admits at once all who wait, or one class of them, but for those who need a question. */
  admitAll(school: School, className: string | undefined, actor: string) {
    const isWanted = (attempt: WaitingPupil) => (className ?? attempt.className) === attempt.className;
    return this.admitMany(school, actor, (attempt) => isWanted(attempt) && {});
  }

  /** Gives each doubt its likely answer, if that is one of those that the teacher saw, by their `stampOf`. */
  acceptLikely(school: School, seen: string[], actor: string) {
    return this.admitMany(school, actor, (attempt, verdict) => {
      const answer = answerFor(verdict.likely);
      return !!answer && seen.includes(stampOf(attempt, answer)) && { answer };
    });
  }

  /** Null if the school already lists that login. */
  addByLogin(school: School, origin: Origin | undefined, form: Answered & { login: string }, actor: string) {
    requireEntPupils(school, origin);
    const claim = { ...detailsOf(form), login: entLogin(origin, form.login) };
    return this.store.change(school.uai, async (open) => {
      await open.readPupils();
      await open.readLogins([claim.login.loginKey]);
      const verdict = matchOne(claim, open.draft, TYPED_LOGIN);
      if (verdict.holder && isPresent(verdict.holder)) return null;
      return this.admitOne(open, { verdict, details: claim, answer: form.answer }, actor);
    });
  }

  /**
   * The pupil's id from now on. Or else, with nothing done: the pupil of the school who has that login already, or
   * whoever waits under it and may be another child, unless the teacher has said that it `isSameChild`.
   */
  changeLogin(
    school: School,
    origin: Origin | undefined,
    { id, login, isSameChild, seen }: { id: string; login: string; isSameChild: boolean; seen?: string },
    actor: string,
  ): Promise<Recorded<{ id: string }> | { holder: Enrolment } | { waiting: WaitingPupil }> {
    requireEntPupils(school, origin);
    const to = entLogin(origin, login);
    return this.store.change(school.uai, async (open) => {
      const { draft } = open;
      await open.readPupils();
      let pupil = requirePupil(draft.pupil(id));
      if (isLocal(pupil)) throw new Refusal(PUPIL_REFUSALS.PUPIL_NOT_FOUND);
      await open.readLogins([to.loginKey, pupil.loginKey]);
      const holder = draft.holderOf(to.loginKey);
      if (holder && isPresent(holder)) return holder.id === id ? { id } : { holder };

      const waiting = await this.waiting.find(school.uai, to.loginKey, open.manager);
      if (waiting && !isPlainlyTheSame(draft, pupil, entDetails(waiting))) {
        if (!isSameChild || (seen && seen !== stampOf(waiting))) return { waiting };
        pupil = draft.set(recognise(pupil, entDetails(waiting)));
      }
      draft.markAsAnswer(pupil);
      const [moved = pupil] = changeLogins(draft, [{ pupil, to }]);
      return { id: moved.id, entry: await open.write({ action: 'pupil.login-changed', actor }) };
    });
  }

  private async admitOne(school: OpenSchool, admission: Admission, actor: string): Promise<Recorded<AdmissionOutcome>> {
    const { draft } = school;
    await school.readLogins([draft.pupil(admission.answer ?? '')?.loginKey ?? null]);
    const outcome = admit(draft, admission);
    if (!('id' in outcome)) return outcome;
    const entry = await school.write({ action: 'pupil.added', actor, subject: outcome.id });
    const key = admission.verdict.claim.login?.loginKey;
    if (admission.waiting && key) await this.waiting.drop(school.manager, draft.uai, [key]);
    return { ...outcome, entry };
  }

  /** Among those whose role, name and school the ENT gave. `choose` leaves one out, or gives the answer about them. */
  private admitMany(
    school: School,
    actor: string,
    choose: (attempt: WaitingPupil, verdict: Verdict) => false | { answer?: string },
  ) {
    return this.store.change(school.uai, async (open) => {
      const { draft, manager } = open;
      const verdicts = await matchAttempts(open, await this.waiting.at(school.uai, manager));
      const chosen = [...verdicts].flatMap(([attempt, verdict]) => {
        const choice = isPlainPupil(attempt) && choose(attempt, verdict);
        return choice ? { attempt, verdict, ...choice } : [];
      });
      for (const origin of new Set(chosen.map(({ attempt }) => attempt.origin)))
        requireEntPupils(school, await this.origins.require(origin, manager));
      await open.readLogins(chosen.map(({ answer = '' }) => draft.pupil(answer)?.loginKey ?? null));

      const waiting = { isPlaced: true, isNamed: true };
      const admitted = chosen.filter(
        ({ verdict, answer }) => 'id' in admit(draft, { verdict, details: verdict.claim, answer, waiting }),
      );
      const entry = await open.write({ action: 'pupils.admitted', actor });
      const keys = admitted.map(({ attempt }) => attempt.key);
      await this.waiting.drop(manager, school.uai, keys);
      return { admitted: admitted.length, inDoubt: chosen.length - admitted.length, entry };
    });
  }
}
