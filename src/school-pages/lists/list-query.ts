import { MAX_CLASS_LENGTH, schoolYearStart, truncate, withQuery } from '../../basics';
import { TextField } from '../../platform';
import type { PupilFilter } from '../../pupils';

/** Which of a school's pupils a page lists, under the names that its address uses. No field is empty. */
export interface ListQuery {
  class?: string;
  group?: string;
  search?: string;
  unseen?: string;
}

/** Asks for the pupils who have no class. An empty `class` cannot, since the search form sends it for "all classes". */
export const NO_CLASS = '-';

const cleanFilter = (text: string) => truncate(text.trim(), MAX_CLASS_LENGTH);

/** A list's address has these fields. The forms on a list send them back, so that the teacher returns to it. */
export class ListDto {
  @TextField(cleanFilter) class!: string;
  @TextField(cleanFilter) group!: string;
  @TextField(cleanFilter) search!: string;
  @TextField(cleanFilter) unseen!: string;

  get query(): ListQuery {
    const fields = { class: this.class, group: this.group, search: this.search, unseen: this.unseen };
    return Object.fromEntries(Object.entries(fields).filter(([, value]) => value));
  }
}

/** A query that asks for nothing stands for the school's own page. */
export const isList = (query: ListQuery) => Object.keys(query).length > 0;

export function filterOf({ class: className, group, search, unseen }: ListQuery): PupilFilter {
  return {
    className: className === NO_CLASS ? '' : className,
    group,
    search,
    noSignInSince: unseen ? schoolYearStart() : undefined,
  };
}

export function listPath(uai: string, query: ListQuery): string {
  return isList(query) ? withQuery(`/schools/${uai}`, { ...query }) : `/schools/${uai}`;
}

export const classPath = (uai: string, className: string) => listPath(uai, { class: className || NO_CLASS });

export const groupPath = (uai: string, groupName: string) => listPath(uai, { group: groupName });
