import { defineRefusals } from '../basics';

export const TEACHER_REFUSALS = defineRefusals({
  TEACHERS_ONLY: {
    status: 403,
    title: 'Cette page est réservée aux professeurs',
    explanation: 'Ce compte ne peut pas l’ouvrir. Il faut repartir du lien Labomep de l’ENT.',
    advice: "The session is a pupil's, or that of a teacher whose account is not validated.",
  },
  NOT_YOUR_SCHOOL: {
    status: 403,
    title: 'Vous ne gérez pas cet établissement',
    explanation:
      'Ajoutez-le depuis la page « Mon compte ». Si c’est déjà fait, votre demande attend l’accord d’un collègue.',
    advice: 'The teacher is not a member of the school, or still waits. See `school show` and `school approve`.',
  },
  ACCOUNT_DISABLED: {
    status: 403,
    title: 'Votre compte est désactivé',
    explanation: 'Pour en connaître la raison ou le faire rétablir, écrivez à Sésamath.',
    advice: 'The teacher was disabled. `teacher enable` lets them in again.',
  },
  ALREADY_LINKED: {
    status: 409,
    title: 'Cet identifiant ENT a déjà un compte',
    explanation:
      'Cliquez sur le lien Labomep de votre ENT pour l’ouvrir. Vous pourrez retirer cette liaison depuis la page « Mon compte ».',
    advice: 'An ENT login belongs to one account, and this one was linked to another meanwhile.',
  },
  ADDRESS_TAKEN: {
    status: 409,
    title: 'Cette adresse a déjà un compte',
    explanation:
      'Il a été créé depuis votre demande. Pour le relier à votre ENT, cliquez sur le lien Labomep de l’ENT et choisissez « J’ai déjà un compte Sésamath ».',
    advice: 'Another sign-up with the same address was validated first.',
  },
  LINK_EXPIRED: {
    status: 410,
    title: 'Ce lien n’est plus valable',
    explanation:
      'Il a expiré, a été remplacé ou a été mal recopié. Reconnectez-vous, par votre ENT ou par mot de passe : si une démarche reste à faire, vous pourrez la reprendre.',
    advice:
      'A mailed link is unknown, expired or replaced: 48 h for a sign-up or an address, 1 h for a password or a new ENT, 14 days for an approval.',
  },
});
