/** What the journal and the audit trail call each thing that is done to pupils, and how the Historique page says it. */
export const ACTION_LABELS = {
  'pupils.imported': 'Import',
  'pupil.added': 'Admission',
  'pupils.admitted': 'Admission',
  'pupil.confirmed': 'Inscription confirmée',
  'pupil.declined': 'Réponse « Non » à la question sur l’établissement',
  'pupil.asked-again': 'Question sur l’établissement reposée',
  'pupil.edited': 'Modification',
  'pupils.moved': 'Changement de classe',
  'pupil.login-changed': 'Changement d’identifiant ENT',
  'pupil.login-withdrawn': 'Identifiant ENT passé à un autre enfant',
  'pupil.password-reset': 'Nouveau mot de passe',
  'class.renamed': 'Classe renommée',
  'class.merged': 'Classes réunies',
  'pupil.merged': 'Comptes réunis',
  'pupil.split': 'Deux enfants séparés',
  'pupil.removed': 'Départ',
  'pupils.left': 'Départ',
  'pupils.removed': 'Retrait des comptes inutilisés',
  'pupils.unseen': 'Retrait des élèves inactifs',
  'school.reset': 'Réinitialisation',
  'pupils.restored': 'Rétablissement',
  'pupils.purged': 'Suppression définitive, à la fin du délai',
  'entry.undone': 'Annulation',
};

export type Action = keyof typeof ACTION_LABELS;
