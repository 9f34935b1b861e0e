import type { Draft } from '../draft';
import { doubtOtherSchools, matchByLogin } from './by-login';
import { matchByName } from './by-name';
import { matchClassic } from './classic';
import { markLikelyAnswers } from './likely';
import { Matching } from './matching';
import type { Claim, Door, Verdict } from './verdict';

/**
 * Says who each claim is: the child of an account, a new child, or a doubt. It changes nothing. A file is many claims,
 * with each ENT login once. A sign-in is one claim. The rules are listed in verdict.ts.
 */
export function match(claims: Claim[], school: Draft, door: Door): Verdict[] {
  const matching = new Matching(claims, school, door);
  if (door.pupils === 'classic') {
    matchClassic(matching);
  } else {
    matchByLogin(matching);
    matchByName(matching);
    if (door.speaker === 'ent') doubtOtherSchools(matching);
  }
  markLikelyAnswers(matching);
  return claims.map((claim) => matching.verdicts.get(claim) as Verdict);
}

export const matchOne = (claim: Claim, school: Draft, door: Door) => match([claim], school, door)[0] as Verdict;
