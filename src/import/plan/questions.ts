import type { EnrolledPupil } from '../../basics';
import type { Issue } from '../issue';
import type { FilePupil } from '../rows/parsed-list';
import type { Match, Plan } from './plan';
import type { Progress } from './progress';

/** By line: the login or id of the stored pupil that the line is, or `new`, or `skip`. */
export type Answers = Map<number, string>;

export const MAX_CANDIDATES = 20;

/** A login that has gone to another child names that child alone. */
const answerFor = ({ id, login, loginKey }: EnrolledPupil) => (loginKey ? [login, id] : [id]);

/** Why a line is asked about, and what it is taken for by a command that gives no answer. */
export interface Doubt {
  code: Issue['code'];
  message: string;
  reason: string;
  assumed?: Match;
}

/** Puts a plan's questions, and sees to it that no account goes to two lines. */
export class Questions {
  private readonly taken = new Set<Match>();

  /** On the page, `assumes` is false: every doubt needs its answer. */
  constructor(
    private readonly plan: Plan,
    private readonly answers: Answers,
    private readonly assumes: boolean,
    readonly progress: () => Progress,
  ) {}

  take(pupil: EnrolledPupil): EnrolledPupil {
    this.taken.add(pupil);
    return pupil;
  }

  isFree(pupil: EnrolledPupil): boolean {
    return !this.taken.has(pupil);
  }

  answerTo({ line }: FilePupil): string | undefined {
    return this.answers.get(line) || undefined;
  }

  /** Undefined, with an error in the plan, while there is no usable answer. `proposed` needs no confirming. */
  ask(
    pupil: FilePupil,
    candidates: EnrolledPupil[],
    { assumed, reason, ...issue }: Doubt,
    proposed?: string,
  ): Match | undefined {
    const answer = this.answerTo(pupil) ?? proposed;
    let match: Match | undefined;
    if (answer === 'new' || answer === 'skip') match = answer;
    else if (answer)
      match = candidates.find((candidate) => answerFor(candidate).includes(answer) && this.isFree(candidate));
    else if (this.assumes && assumed && (typeof assumed === 'string' || this.isFree(assumed))) match = assumed;

    this.plan.questions.push({ pupil, candidates, reason, answer: typeof match === 'object' ? match.id : match });
    const option = [...candidates.map((candidate) => answerFor(candidate)[0]), 'new']
      .map((choice) => `--namesake ${pupil.line}=${choice ?? ''}`)
      .join(', ou ');
    if (!match) this.plan.errors.push({ line: pupil.line, code: 'NAMESAKE', message: issue.message, option });
    else if (!answer) this.plan.warnings.push({ line: pupil.line, ...issue, option });
    return typeof match === 'object' ? this.take(match) : match;
  }
}
