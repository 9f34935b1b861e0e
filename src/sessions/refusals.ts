import { defineRefusals } from '../platform/errors';

export const SESSION_REFUSALS = defineRefusals({
  SIGNED_OUT: {
    status: 401,
    title: 'Votre session est terminée',
    explanation: 'Pour continuer, cliquez de nouveau sur le lien Labomep de votre ENT.',
    advice: 'The page needs a session opened through an ENT, and the browser has none: ended, idle or expired.',
  },
  FORM_EXPIRED: {
    status: 403,
    title: 'Ce formulaire n’est plus valable',
    explanation:
      'Rien n’a été enregistré. Revenez à la page précédente, rechargez-la et recommencez. Les cookies doivent être autorisés.',
    advice: 'The CSRF token is missing, or was made for another browser or session.',
  },
});
