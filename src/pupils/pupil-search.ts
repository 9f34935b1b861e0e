import { fold, shownNames, type PupilDetails } from '../basics';

/**
 * Returns a filter that keeps someone if every word of the search is in their name, class or login. Accents, capitals
 * and spaces are ignored: `zoe legoff` finds Zoé Le Goff.
 */
export function searchFilter(search: string): (someone: PupilDetails & { login: string }) => boolean {
  const words = fold(search).split(' ').filter(Boolean);
  return (someone) => {
    if (!words.length) return true;
    const { lastName, firstName } = shownNames(someone);
    const texts = [lastName, firstName, someone.className, someone.login].map((text) => fold(text).replaceAll(' ', ''));
    return words.every((word) => texts.some((text) => text.includes(word)));
  };
}
