import { fold } from './text';

export interface Names {
  lastName: string;
  firstName: string;
}

export const fullName = ({ firstName, lastName }: Names) => `${firstName} ${lastName}`;

/** Equal for two spellings of a name that differ by accents, capitals or punctuation. */
export function nameKey({ lastName, firstName }: Names): string {
  return `${fold(lastName)}|${fold(firstName)}`.replaceAll(' ', '');
}

/** How pages and mails name a school. */
export function schoolLabel({ uai, name, town }: { uai: string; name: string; town: string }): string {
  return name ? `${name}${town && `, ${town}`} (${uai})` : `Établissement ${uai}`;
}
