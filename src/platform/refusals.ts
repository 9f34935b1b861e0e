import { defineRefusals } from '../basics';

export const PLATFORM_REFUSALS = defineRefusals({
  PAGE_NOT_FOUND: {
    status: 404,
    title: 'Page introuvable',
    explanation: 'Cette page n’existe pas. Il faut repartir du lien Labomep de l’ENT.',
    advice: 'No route has this address. Check the link, and the path prefix of PUBLIC_URL.',
  },
  BAD_REQUEST: {
    status: 400,
    title: 'Ça n’a pas marché',
    explanation: 'La demande est arrivée incomplète. Il faut revenir à la page d’avant, puis recommencer.',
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
    title: 'Labomep fait une pause',
    explanation: 'Rien n’est perdu. Il suffit de réessayer dans une minute.',
    advice:
      'The database does not answer, or takes no more work. Check it, its limits for this user, and DATABASE_URL; the connector reconnects by itself.',
  },
  SCHEMA_CHANGED: {
    status: 503,
    title: 'Labomep se met à jour',
    explanation: 'Rien n’est perdu. Il suffit de réessayer dans quelques minutes.',
    advice: 'Another version has migrated the database. Restart this instance with that version.',
  },
  INTERNAL_ERROR: {
    status: 500,
    title: 'Labomep a eu un problème',
    explanation: 'L’erreur vient de chez nous. Si elle revient, un professeur peut nous envoyer le code ci-dessous.',
    advice: 'A bug. The log line with the same request id holds the stack.',
  },
});
