import { createHash } from 'node:crypto';
import { fold } from './text';

export interface Names {
  lastName: string;
  firstName: string;
}

export interface PupilDetails extends Names {
  className: string;
}

export const detailsOf = ({ lastName, firstName, className }: PupilDetails) => ({ lastName, firstName, className });

type NamesAndLogin = Names & { login?: string | null };

/** Without those that a child could take for one another: I, L and 1, O and 0. */
const LABEL_CHARACTERS = 'ABCDEFGHJKMNPQRSTUVWXYZ23456789';

/** Six characters that the same login always gives, such as `K7M-Q2X`. */
function labelOfLogin(login: string): string {
  const hash = createHash('sha256').update(login.toLowerCase()).digest();
  const bytes = [...hash.subarray(0, 6)];
  const label = bytes.map((byte) => LABEL_CHARACTERS.charAt(byte % LABEL_CHARACTERS.length)).join('');
  return `${label.slice(0, 3)}-${label.slice(3)}`;
}

/** Someone's names or, if they have none, a title and a label made from their login: `Élève K7M-Q2X`. */
export function shownNames({ lastName, firstName, login }: NamesAndLogin, title = 'Élève'): Names {
  if (lastName || firstName || !login) return { lastName, firstName };
  return { lastName: labelOfLogin(login), firstName: title };
}

export function fullName(someone: NamesAndLogin): string {
  const { firstName, lastName } = shownNames(someone);
  return `${firstName} ${lastName}`.trim();
}

/** As in a list, with the family name first. */
export function listName(someone: NamesAndLogin): string {
  return someone.lastName ? `${someone.lastName} ${someone.firstName}`.trim() : fullName(someone);
}

const PARTICLES = new Set('d de du des l la le les van von der den da dos di del el al ben ait'.split(' '));

/** The folded words of a name, without its particles: `Le Goff` gives `goff`. A name such as `Le` keeps them. */
export function nameWords(name: string): string[] {
  const words = fold(name).split(' ');
  const mainWords = words.filter((word) => !PARTICLES.has(word));
  return mainWords.length ? mainWords : words;
}

/** How pages and mails name a school. */
export function schoolLabel({ uai, name, town }: { uai: string; name: string; town: string }): string {
  if (!name) return `Établissement ${uai}`;
  return town ? `${name}, ${town} (${uai})` : `${name} (${uai})`;
}
