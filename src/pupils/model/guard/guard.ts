import { PUPIL_REFUSALS } from '../../refusals';
import { Refusal } from '../../../basics';
import type { Changes } from '../change';
import { handBackSetAside } from '../decide/merging';
import type { Draft } from '../draft';
import { violationsIn } from './invariants';
import { keepUsedAccounts } from './used-accounts';

/**
 * The last step before any write, whoever prepared the draft. It returns the changes to write, or throws a refusal if
 * they break an invariant.
 */
export function guard(school: Draft): Changes {
  // Every action needs these two steps. They are done here so that none can forget them.
  if (school.purpose === 'action') {
    keepUsedAccounts(school);
    handBackSetAside(school);
  }

  const { changes } = school;
  const [violation] = violationsIn(school, changes);
  if (!violation) return changes;

  // The other refusals explain themselves. This one does not, so it says which check failed.
  const needsDetail = violation.refusal === PUPIL_REFUSALS.UNSAFE_CHANGE;
  const detail = `${violation.invariant} would not hold for the account ${violation.account}`;
  throw new Refusal(violation.refusal, needsDetail ? { detail } : {});
}
