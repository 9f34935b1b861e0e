import { frenchCount, type PageState } from '../platform';
import type { JournalEntry } from '../pupils';

/** The notice that follows an action, with a button to undo it. After the undoing, the teacher lands on `back`. */
export function undoable(notice: string, entry: JournalEntry | undefined, back: string): PageState {
  return entry ? { undo: { notice, entry: entry.id, back } } : { notice };
}

export function departureNotice(entry: JournalEntry | undefined, back: string): PageState {
  if (!entry) return { warning: 'Personne n’a été retiré : c’était déjà fait.' };
  return undoable(`${frenchCount(entry.count, 'élève a quitté', 'élèves ont quitté')} l’établissement.`, entry, back);
}
