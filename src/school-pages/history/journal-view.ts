import { fullName, listName } from '../../basics';
import { frenchCount } from '../../platform';
import { ACTION_LABELS, isAutomatic, type Action, type JournalEntry, type Undoing } from '../../pupils';
import {
  groupsOf,
  sameValue,
  subjectOf,
  type Change,
  type Changes,
  type DivisionChange,
  type Enrolment,
  type EnrolmentState,
  type Obstacles,
} from '../../pupils/model';

// The journal, in French.

const STATES: Record<EnrolmentState, string> = {
  enrolled: 'inscrit',
  unconfirmed: 'à confirmer',
  declined: 'a répondu « Non »',
  left: 'parti',
  merged: 'réuni à un autre compte',
};

const FIELDS: Record<string, (pupil: Enrolment) => string> = {
  '': ({ state }) => STATES[state],
  nom: fullName,
  classe: ({ className }) => className || 'sans classe',
  identifiant: ({ login, loginKey }) => (loginKey ? login : 'aucun'),
  groupes: (pupil) => groupsOf(pupil).join(', ') || 'aucun',
  'nom donné par l’ENT': ({ reference }) => (reference?.firstName ? fullName(reference) : 'aucun'),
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
  if (differences.length) return differences;
  return [{ after: sameValue(before.distinctFrom, after.distinctFrom) ? 'même élève' : 'comptes distincts' }];
}

const KINDS = { class: 'La classe', group: 'Le groupe' };

function divisionChangeInWords(change: DivisionChange): string {
  const { before, after, mergedInto } = change;
  const { kind, name } = before ?? subjectOf(change);
  const subject = `${KINDS[kind]} « ${name} »`;
  const ending = kind === 'class' ? 'e' : '';
  if (!before) return `${subject} est créé${ending}.`;
  if (!after) return mergedInto ? `${subject} est réunie à « ${mergedInto} ».` : `${subject} est supprimé${ending}.`;
  if (before.name !== after.name) return `${subject} devient « ${after.name} ».`;
  const gained = after.teachers.length - before.teachers.length;
  return `${subject} ${gained < 0 ? 'perd' : 'reçoit'} ${frenchCount(Math.abs(gained), 'étoile', 'étoiles')} de professeur.`;
}

/** What an entry did beside changing pupils. */
export function schoolChangesIn({ divisions, mode }: Changes): string[] {
  const sentences = divisions.map(divisionChangeInWords);
  if (mode && !mode.before.entSince !== !mode.after.entSince)
    sentences.unshift(
      mode.after.entSince ? 'L’établissement passe à l’ENT.' : 'L’établissement revient aux mots de passe.',
    );
  if (mode && mode.before.autoAdmitOrigin !== mode.after.autoAdmitOrigin)
    sentences.unshift(`L’admission automatique est ${mode.after.autoAdmitOrigin ? 'activée' : 'désactivée'}.`);
  return sentences;
}

const NAMED_IN_NOTICE = 5;

export function undoneNotice(
  { count, details }: JournalEntry,
  setAside: Undoing['setAside'],
  obstacles: Obstacles,
): string {
  const what = `C’est ${details.redoes ? 'refait' : 'annulé'}${count ? ` pour ${frenchCount(count, 'élève', 'élèves')}` : ''}`;
  const sentences = [`${what}, sans qu’aucun résultat soit supprimé.`];
  for (const { pupil, results } of setAside.slice(0, NAMED_IN_NOTICE))
    sentences.push(`${fullName(pupil)} retrouvera ${frenchCount(results, 'résultat', 'résultats')} à son admission.`);
  if (setAside.length) sentences.push('D’ici là, ces résultats sont gardés dans les départs.');
  for (const pupil of obstacles.unsorted.slice(0, NAMED_IN_NOTICE))
    sentences.push(`${fullName(pupil)} garde les résultats obtenus depuis.`);
  if (obstacles.unsorted.length)
    sentences.push('S’ils sont d’un autre enfant, choisissez « Ce n’est pas le même élève » sur la fiche de l’élève.');
  if (obstacles.sharedAccounts.length)
    sentences.push('Les résultats d’un compte qui sert aussi dans un autre établissement n’ont pas été déplacés.');
  return sentences.join(' ');
}

export function labelOf(entry: JournalEntry): string {
  const { action, details } = entry;
  if (action === 'pupils.imported') return details.origin ? 'Import ENT' : 'Import classique';
  if (action === 'entry.undone')
    return `${details.redoes ? 'Action refaite' : 'Annulation'} (${ACTION_LABELS[details.action as Action]})`;
  return action === 'pupil.added' && isAutomatic(entry) ? 'Admission automatique' : ACTION_LABELS[action];
}

/** `subject` is the one pupil that it is about, if the school still has them. */
export function summaryOf({ action, count, details }: JournalEntry, subject?: Enrolment): string {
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
  if (action === 'school.auto-admit' || action === 'school.no-auto-admit')
    return details.reset ? counted('reset', 'compte sans ENT retiré', 'comptes sans ENT retirés') + results : '';
  const pupils = subject ? listName(subject) : frenchCount(count, 'élève', 'élèves');
  const { renamedFrom, renamedTo } = details;
  const group = details.group === undefined ? '' : `${details.group}, `;
  return renamedTo === undefined ? group + pupils + results : `${renamedFrom ?? ''} → ${renamedTo}, ${pupils}`;
}
