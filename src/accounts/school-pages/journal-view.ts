import { fullName, groupsOf, listName, type EnrolledPupil, type EnrolmentState } from '../../basics';
import { frenchCount } from '../../platform';
import { ACTION_LABELS, type Action } from '../pupils/journal/actions';
import type { JournalEntry } from '../pupils/journal/journal-entry.entity';
import { isAutomatic } from '../pupils/journal/journal.service';
import { subjectOf, type Change } from '../pupils/store/change-list';

// The journal, in French.

const STATES: Record<EnrolmentState, string> = {
  enrolled: 'inscrit',
  unconfirmed: 'à confirmer',
  declined: 'a répondu « Non »',
  left: 'parti',
  merged: 'réuni à un autre compte',
};

const FIELDS: Record<string, (pupil: EnrolledPupil) => string> = {
  '': ({ state }) => STATES[state],
  nom: fullName,
  classe: ({ className }) => className || 'sans classe',
  identifiant: ({ login, loginKey }) => (loginKey ? login : 'aucun'),
  groupes: (pupil) => groupsOf(pupil).join(', ') || 'aucun',
  'autres noms': ({ aliases }) => aliases.map(fullName).join(', ') || 'aucun',
};

export function differencesIn(change: Change): { label?: string; before?: string; after: string }[] {
  const { before, after } = change;
  if (!before || !after) {
    const { className, login, state } = subjectOf(change);
    const what = after ? `nouveau, ${STATES[state]}` : 'inscription annulée';
    return [{ after: [what, className, login].filter(Boolean).join(', ') }];
  }
  const differences = Object.entries(FIELDS)
    .map(([label, read]) => ({ label, before: read(before), after: read(after) }))
    .filter((field) => field.before !== field.after);
  return differences.length ? differences : [{ after: 'même élève' }];
}

export function labelOf(entry: JournalEntry): string {
  const { action, details } = entry;
  if (action === 'pupils.imported') return details.origin ? 'Import ENT' : 'Import classique';
  if (action === 'entry.undone')
    return `${details.redoes ? 'Action refaite' : 'Annulation'} (${ACTION_LABELS[details.action as Action]})`;
  return action === 'pupil.added' && isAutomatic(entry) ? 'Admission automatique' : ACTION_LABELS[action];
}

/** `subject` is the one pupil that it is about, if the school still has them. */
export function summaryOf({ action, count, details }: JournalEntry, subject?: EnrolledPupil): string {
  const counted = (figure: string, singular: string, plural: string) =>
    frenchCount(Number(details[figure] ?? 0), singular, plural);
  const results = details.results ? `, avec ${counted('results', 'résultat', 'résultats')}` : '';
  if (action === 'pupils.imported') {
    const parts = [
      counted('created', 'créé', 'créés'),
      counted('updated', 'modifié', 'modifiés'),
      counted('unchanged', 'inchangé', 'inchangés'),
      counted('skipped', 'ligne ignorée', 'lignes ignorées'),
      ...(details.left ? [counted('left', 'parti', 'partis')] : []),
      ...(details.reset ? [counted('reset', 'compte sans ENT retiré', 'comptes sans ENT retirés')] : []),
    ];
    return parts.join(', ') + results;
  }
  const pupils = subject ? listName(subject) : frenchCount(count, 'élève', 'élèves');
  const { renamedFrom, renamedTo } = details;
  const group = details.group === undefined ? '' : `${details.group}, `;
  return renamedTo === undefined ? group + pupils + results : `${renamedFrom ?? ''} → ${renamedTo}, ${pupils}`;
}
