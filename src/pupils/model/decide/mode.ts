import type { Change } from '../change';
import type { Draft } from '../draft';
import { isLocal, isPresent } from '../enrolment';

/** A school that has already switched keeps its date. */
export function switchToEnt(school: Draft, since = school.now): void {
  school.mode = { ...school.mode, entSince: school.mode.entSince ?? since };
}

/** Whether the school has something that only ENT mode allows. The draft must hold the whole school. */
function needsEnt(school: Draft): boolean {
  return !!school.mode.autoAdmitOrigin || school.pupils.some((pupil) => isPresent(pupil) && !isLocal(pupil));
}

function bringsBackClassicPupil({ before, after }: Change): boolean {
  const wasPresent = !!before && isPresent(before);
  return after?.kind === 'classique' && isPresent(after) && !wasPresent;
}

/**
 * Makes the mode agree with the pupils, once some have come back. A school that needs its ENT is in ENT mode. Any other
 * is classic again if a classic pupil has come back.
 */
export function adjustMode(school: Draft, entSince = school.now): void {
  if (needsEnt(school)) switchToEnt(school, entSince);
  else if (school.enrolmentChanges.some(bringsBackClassicPupil)) school.mode = { ...school.mode, entSince: null };
}

/** The classic and manual pupils, who must leave before the school switches to its ENT. */
export const localPupilsOf = (school: Draft) => school.pupils.filter((pupil) => isLocal(pupil) && isPresent(pupil));
