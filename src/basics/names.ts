import { fold } from './text';

export interface Names {
  lastName: string;
  firstName: string;
}

export const fullName = ({ firstName, lastName }: Names) => `${firstName} ${lastName}`.trim();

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
