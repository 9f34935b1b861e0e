import { defineRefusals } from '../basics';

export const PLATFORM_REFUSALS = defineRefusals({
  PAGE_NOT_FOUND: {
    status: 404,
    title: 'Page introuvable',
    explanation: 'Cette adresse ne mène à aucune page. Repartez du lien Labomep de votre ENT.',
    advice: 'No route has this address. Check the link, and the path prefix of PUBLIC_URL.',
  },
  BAD_REQUEST: {
    status: 400,
    title: 'Demande illisible',
    explanation: 'Votre navigateur a envoyé une demande incomplète. Revenez à la page précédente et recommencez.',
    advice: 'The address or the body of the request is malformed.',
  },
  REQUEST_TOO_LARGE: {
    status: 413,
    title: 'Envoi trop volumineux',
    explanation: 'Ce formulaire contient trop de texte. Revenez à la page précédente et raccourcissez-le.',
    advice: 'The body of the request is over the limit of its route.',
  },
  DATABASE_UNAVAILABLE: {
    status: 503,
    title: 'Service momentanément indisponible',
    explanation: 'Labomep ne peut pas répondre pour l’instant. Rien n’est perdu : réessayez dans une minute.',
    advice: 'The database does not answer. Check it and DATABASE_URL; the connector reconnects by itself.',
  },
  INTERNAL_ERROR: {
    status: 500,
    title: 'Une erreur est survenue',
    explanation: 'Le problème vient de chez nous. S’il persiste, signalez-le à Sésamath avec la référence ci-dessous.',
    advice: 'A bug. The log line with the same request id holds the stack.',
  },
});
