import { defineRefusals } from '../basics';

export const SESSION_REFUSALS = defineRefusals({
  SIGNED_OUT: {
    status: 401,
    title: 'Il faut se connecter',
    explanation:
      'La connexion est terminée, ou n’a pas commencé. Le lien Labomep de l’ENT, ou ce bouton, permet d’entrer.',
    advice: 'The page needs a session, and the browser has none: ended, idle or expired.',
  },
  FORM_EXPIRED: {
    status: 403,
    title: 'Cette page est trop ancienne',
    explanation: 'Rien n’a été enregistré. Il faut revenir à la page d’avant, la recharger, puis recommencer.',
    advice: 'The CSRF token is missing, or was made for another browser or session, or the browser blocks cookies.',
  },
});
