import { defineRefusals } from '../basics';

export const SESSION_REFUSALS = defineRefusals({
  SIGNED_OUT: {
    status: 401,
    title: 'Connectez-vous pour continuer',
    explanation:
      'Aucune session n’est ouverte, ou elle a expiré. Cliquez sur le lien Labomep de votre ENT, ou sur ce bouton.',
    advice: 'The page needs a session, and the browser has none: ended, idle or expired.',
  },
  FORM_EXPIRED: {
    status: 403,
    title: 'Ce formulaire n’est plus valable',
    explanation:
      'Rien n’a été enregistré. Revenez à la page précédente, rechargez-la et recommencez. Les cookies doivent être autorisés.',
    advice: 'The CSRF token is missing, or was made for another browser or session.',
  },
});
