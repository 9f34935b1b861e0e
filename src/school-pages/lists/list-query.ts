import { MAX_CLASS_LENGTH, schoolYearStart, textOf, truncate, withQuery } from '../../basics';
import { frenchCount, type FormBody, type PageState } from '../../platform';
import type { JournalEntry, PupilFilter } from '../../pupils';

/** Which of a school's pupils a page lists, under the names of its address. */
export interface ListQuery {
  class?: string;
  group?: string;
  search?: string;
  unseen?: string;
}

/** `class=` alone is the search form's "all classes"; those with no class are `class=-`. */
export const NO_CLASS = '-';

export function listQueryOf(fields: FormBody): ListQuery {
  const entries = ['class', 'group', 'search', 'unseen'].map((name) => [
    name,
    truncate(textOf(fields?.[name]).trim(), MAX_CLASS_LENGTH),
  ]);
  return Object.fromEntries(entries.filter(([, value]) => value)) as ListQuery;
}

export function filterOf({ class: className, group, search, unseen }: ListQuery): PupilFilter {
  return {
    className: className === NO_CLASS ? '' : className,
    group,
    search,
    noSignInSince: unseen ? schoolYearStart() : undefined,
  };
}

export function listPath(uai: string, query: ListQuery): string {
  return Object.keys(query).length ? withQuery(`/schools/${uai}`, { ...query }) : `/schools/${uai}`;
}

export const classPath = (uai: string, className: string) => listPath(uai, { class: className || NO_CLASS });

/** As many ids as an address can carry. */
export const MAX_TICKS_KEPT = 150;

/** What puts the ticks back, when a page must be shown again. */
export const keptTicks = (ids: string[]) => (ids.length > MAX_TICKS_KEPT ? [] : ids);

/** The notice that follows an action, with the button that undoes it and comes `back` to a page of the school. */
export function undoable(notice: string, entry: JournalEntry | undefined, back: string): PageState {
  return entry ? { undo: { notice, entry: entry.id, back } } : { notice };
}

export function departureNotice(entry: JournalEntry | undefined, back: string): PageState {
  if (!entry) return { warning: 'Personne n’a été retiré : c’était déjà fait.' };
  return undoable(`${frenchCount(entry.count, 'élève a quitté', 'élèves ont quitté')} l’établissement.`, entry, back);
}
