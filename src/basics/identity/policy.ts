import { yearsDown } from '../class-name';
import { isConfirmed, type EnrolledPupil, type PupilDetails } from '../enrolled-pupil';
import type { Names } from '../names';
import { LIKENESSES, likenessOf, type Likeness } from './likeness';

// Is this the child of that account? Files, teachers' pages and sign-ins all ask here, and decide only what to do
// with a doubt.

export interface Evidence {
  /** `replaced`: another login, while the account's own no longer comes. `other`: both logins come. */
  login: 'same' | 'replaced' | 'other';
  name: Likeness;
  /** The class is two levels or more below the account's. */
  lower: boolean;
}

interface Rule {
  rule: string;
  verdict: 'same' | 'doubt' | 'new';
  when: { login?: Evidence['login']; name?: readonly Likeness[]; lower?: true };
}

/** The first rule that fits gives the verdict. */
const RULES = [
  { rule: 'another-first-name', verdict: 'doubt', when: { login: 'same', name: ['lookalike', 'other'] } },
  { rule: 'lower-class', verdict: 'doubt', when: { login: 'same', lower: true } },
  { rule: 'new-family-name', verdict: 'same', when: { login: 'same', name: ['family'] } },
  { rule: 'known-login', verdict: 'same', when: { login: 'same' } },
  { rule: 'namesake', verdict: 'doubt', when: { login: 'replaced', name: ['same'] } },
  { rule: 'near-name', verdict: 'doubt', when: { login: 'replaced', name: ['spelling', 'lookalike'] } },
] as const satisfies Rule[];

const STRANGER = { rule: 'stranger', verdict: 'new' } as const;

export type Ruling = Pick<(typeof RULES)[number] | typeof STRANGER, 'rule' | 'verdict'>;

export const THE_SAME_CHILD: Ruling = { rule: 'known-login', verdict: 'same' };

export function judge({ login, name, lower }: Evidence): Ruling {
  const fits = ({ when }: Rule) =>
    (when.login ?? login) === login && (when.name?.includes(name) ?? true) && (!when.lower || lower);
  return RULES.find(fits) ?? STRANGER;
}

const closest = (known: Names[], names: Names): Likeness =>
  LIKENESSES[Math.min(...known.map((one) => LIKENESSES.indexOf(likenessOf(one, names))))] ?? 'unknown';

const isNamed = (names: Names | null): names is Names => !!(names?.lastName || names?.firstName);
const isSpelling = (known: Names[], names: Names) => ['same', 'spelling'].includes(closest(known, names));

function underSameLogin(known: Names[], className: string, claimed: PupilDetails): Ruling {
  const name = closest(known.filter(isNamed), claimed);
  return judge({ login: 'same', name, lower: yearsDown(className, claimed.className) >= 2 });
}

/** Every name under which the school has this pupil. */
function namesAtSchool(pupil: EnrolledPupil): Names[] {
  return [pupil, ...pupil.aliases, ...(pupil.reference && isConfirmed(pupil) ? [pupil.reference] : [])];
}

/** Someone comes under the login of a pupil of the school: is it the child whom the school lists? */
export function judgeListing(pupil: EnrolledPupil, claimed: PupilDetails): Ruling {
  return underSameLogin(namesAtSchool(pupil), pupil.className, claimed);
}

/**
 * Someone comes under the login of an account: is it that account's child? `enrolments` are the account's. They are
 * compared with its reference and, only if it has none, with what its schools call it.
 */
export function judgeSignIn(enrolments: EnrolledPupil[], claimed: PupilDetails): Ruling {
  const confirmed = enrolments.filter(isConfirmed);
  // A school that has only listed the login has no say in who the account is.
  const witnesses = confirmed.length ? confirmed : enrolments.filter(({ reference }) => reference);
  const heard = witnesses.filter(({ reference }) => isNamed(reference));
  const rulings = (heard.length ? heard : witnesses).map((pupil) => {
    const known: Names[] = [isNamed(pupil.reference) ? pupil.reference : pupil];
    if (isConfirmed(pupil)) known.push(...pupil.aliases);
    if (known[0] !== pupil && isConfirmed(pupil) && isSpelling(known, pupil)) known.push(pupil);
    return underSameLogin(known, pupil.reference?.className || pupil.className, claimed);
  });
  return rulings.find(({ verdict }) => verdict === 'same') ?? rulings[0] ?? THE_SAME_CHILD;
}

const MAX_ALIASES = 8;

/** The pupil's aliases, once a teacher has said that these names are theirs too. Mere spellings need none. */
export function aliasesAfter(pupil: EnrolledPupil, names: Names): Names[] {
  const aliases: Names[] = [];
  for (const known of [names, ...namesAtSchool(pupil)].filter(isNamed)) {
    if (!isSpelling(aliases, known)) aliases.push({ lastName: known.lastName, firstName: known.firstName });
  }
  const isNews = aliases.length > 1 && aliases.some((alias) => !isSpelling(pupil.aliases, alias));
  return isNews ? aliases.slice(0, MAX_ALIASES) : pupil.aliases;
}
