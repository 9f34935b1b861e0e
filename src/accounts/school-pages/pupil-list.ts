import { MAX_CLASS_LENGTH, schoolYearStart, textOf, truncate, withQuery } from '../../basics';
import { frenchCount, type FormBody, type PageState } from '../../platform';
import type { PupilFilter } from '../pupils/roster.service';

/** Which of a school's pupils a page lists, under the names of its address. */
export interface ListQuery {
  class?: string;
  search?: string;
  unseen?: string;
}

/** `class=` alone is the search form's "all classes"; those with no class are `class=-`. */
export const NO_CLASS = '-';

export function listQueryOf(fields: FormBody): ListQuery {
  const entries = ['class', 'search', 'unseen'].map((name) => [
    name,
    truncate(textOf(fields?.[name]).trim(), MAX_CLASS_LENGTH),
  ]);
  return Object.fromEntries(entries.filter(([, value]) => value)) as ListQuery;
}

export function filterOf({ class: className, search, unseen }: ListQuery): PupilFilter {
  return {
    className: className === NO_CLASS ? '' : className,
    search,
    noSignInSince: unseen ? schoolYearStart() : undefined,
  };
}

export function listPath(uai: string, query: ListQuery): string {
  return Object.keys(query).length ? withQuery(`/schools/${uai}`, { ...query }) : `/schools/${uai}`;
}

export const classPath = (uai: string, className: string) => listPath(uai, { class: className || NO_CLASS });

/** What a page shows after a departure: who left, and the button that brings them back. */
export function undoState({ pupils, leftAt }: { pupils: number; leftAt: number }, back: ListQuery = {}): PageState {
  if (!pupils) return { warning: 'Personne n’a été retiré : c’était déjà fait.' };
  const text = `${frenchCount(pupils, 'élève a quitté', 'élèves ont quitté')} l’établissement.`;
  return { undo: { leftAt, text, back: new URLSearchParams({ ...back }).toString() } };
}
