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

/** Signs that a child cannot take for one another. */
const LABEL_SIGNS = 'ABCDEFGHJKMNPQRSTUVWXYZ23456789';

/** Someone's names or, if they have none, a label that their login always gives: `Élève K7M-Q2X`. */
export function shownNames({ lastName, firstName, login }: Names & { login?: string | null }, title = 'Élève'): Names {
  if (lastName || firstName || !login) return { lastName, firstName };
  const bytes = [...createHash('sha256').update(login.toLowerCase()).digest().subarray(0, 6)];
  const signs = bytes.map((byte) => LABEL_SIGNS.charAt(byte % LABEL_SIGNS.length)).join('');
  return { lastName: `${signs.slice(0, 3)}-${signs.slice(3)}`, firstName: title };
}

export function fullName(someone: Parameters<typeof shownNames>[0]): string {
  const { firstName, lastName } = shownNames(someone);
  return `${firstName} ${lastName}`.trim();
}

/** As in a list, with the family name first. */
export function listName(someone: Parameters<typeof shownNames>[0]): string {
  return someone.lastName ? `${someone.lastName} ${someone.firstName}`.trim() : fullName(someone);
}

const PARTICLES = new Set('d de du des l la le les van von der den da dos di del el al ben ait'.split(' '));

/** The words of a name, particles aside. */
export function nameWords(name: string): string[] {
  const words = fold(name).split(' ');
  const telling = words.filter((word) => !PARTICLES.has(word));
  return telling.length ? telling : words;
}

/** How pages and mails name a school. */
export function schoolLabel({ uai, name, town }: { uai: string; name: string; town: string }): string {
  return name ? `${name}${town && `, ${town}`} (${uai})` : `Établissement ${uai}`;
}
