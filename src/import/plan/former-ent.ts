import { loginKey, longDate } from '../../basics';
import type { Origin } from '../../establishments';
import { isPresent, mainOriginOf, type Draft } from '../../pupils/model';
import { quoted, type Issue } from '../issue';
import type { FilePupil } from '../rows/parsed-list';

/** The school has left the ENT that a file is sent for. Importing it would take the pupils back there. */
export interface FormerEnt {
  name: string;
  leftAt: number;
  /** The ENT by which the school's pupils now sign in. */
  currentName: string;
}

/** A school that admits automatically can change ENT with no import. Its former ENT's pupils are then its leavers. */
function dayOfLastDeparture(origin: Origin, { pupils }: Draft): number | undefined {
  const ofOrigin = pupils.filter((pupil) => pupil.origin === origin.id);
  const wasMainEnt = ofOrigin.length > pupils.filter(isPresent).length / 2;
  if (!wasMainEnt || ofOrigin.some(isPresent)) return undefined;
  return ofOrigin.reduce((latest, { leftAt }) => Math.max(latest, leftAt ?? 0), 0);
}

export function findFormerEnt(
  origin: Origin,
  pupils: FilePupil[],
  school: Draft,
  origins: Origin[],
): FormerEnt | undefined {
  const leftAt =
    new Map(Object.entries(school.mode.formerEnts ?? {})).get(origin.id) ?? dayOfLastDeparture(origin, school);
  if (!leftAt) return undefined;
  const current = mainOriginOf(school.pupils);
  if (!current || current === origin.id) return undefined;
  // Some of a school's pupils may have stayed with that ENT.
  const stillUsingIt = pupils.filter(({ login }) => {
    const holder = school.holderOf(loginKey(origin, login));
    return holder && isPresent(holder);
  });
  if (stillUsingIt.length > pupils.length / 2) return undefined;
  return { name: origin.name, leftAt, currentName: origins.find(({ id }) => id === current)?.name ?? current };
}

export function formerEntIssue({ name, leftAt, currentName }: FormerEnt): Issue {
  const message = `Cet établissement a changé d’ENT le ${longDate(leftAt)} : ses élèves se connectent par ${quoted(currentName)}, et non plus par ${quoted(name)}.`;
  return { line: null, code: 'FORMER_ENT', message };
}
