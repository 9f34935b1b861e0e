import { defineRefusals } from '../basics';

const TELL_TEACHER = 'Si cela continue, prévenez votre professeur ou l’administrateur de l’ENT.';

export const SSO_REFUSALS = defineRefusals({
  UNKNOWN_ORIGIN: {
    status: 404,
    title: 'Ce lien ne fonctionne pas',
    explanation:
      'Labomep ne connaît pas l’ENT indiqué dans ce lien. Prévenez votre professeur ou l’administrateur de l’ENT.',
    advice: 'The `origin` of the link is missing or unknown. Compare it with `origin list`.',
  },
  ORIGIN_DISABLED: {
    status: 403,
    title: 'L’accès depuis votre ENT est suspendu',
    explanation: 'La connexion à Labomep depuis cet ENT est désactivée pour le moment. Prévenez votre professeur.',
    advice: 'The origin is disabled. `origin enable` turns it back on.',
  },
  UNKNOWN_APPLICATION: {
    status: 404,
    title: 'Ce lien ne fonctionne pas',
    explanation:
      'L’application indiquée dans ce lien est inconnue. Prévenez votre professeur ou l’administrateur de l’ENT.',
    advice: 'The `application` of the link is missing or unknown. Compare it with `application list`.',
  },
  UNKNOWN_SERVICE: {
    status: 403,
    title: 'Site non reconnu',
    explanation:
      'Le site qui demande votre connexion n’est pas connu de Sésamath. Repartez du lien Labomep de votre ENT.',
    advice: 'The `service` is not beneath the service URL of any application. See `application list`.',
  },
  COOKIES_BLOCKED: {
    status: 400,
    title: 'Votre navigateur bloque les cookies',
    explanation:
      'Labomep a besoin d’un cookie pour vous reconnaître. Autorisez les cookies pour ce site, puis réessayez dans un nouvel onglet.',
    advice: 'The browser came back twice without its cookie: it blocks them, or the proxy drops them.',
  },
  SIGN_IN_EXPIRED: {
    status: 400,
    title: 'La connexion n’a pas abouti',
    explanation: 'Elle a pris trop de temps, ou a commencé dans un autre navigateur. Il suffit de recommencer.',
    advice:
      'The return matched no pending sign-in, or had no ticket, even after a restart. Check that instances share one SECRET.',
  },
  ROLE_NOT_ALLOWED: {
    status: 403,
    title: 'Labomep est réservé aux élèves et aux professeurs',
    explanation:
      'Votre compte ENT n’est ni un compte d’élève ni un compte de professeur. Si vous êtes un parent, votre enfant peut ouvrir Labomep depuis son propre compte ENT.',
    advice: 'The ENT gave a role that is neither pupil nor teacher. If it should be one, see `origin test`.',
  },
  TICKET_REFUSED: {
    status: 403,
    title: 'Votre ENT n’a pas confirmé votre identité',
    explanation: `Cela arrive quand une page est rechargée ou qu’un lien a déjà servi. Réessayez. ${TELL_TEACHER}`,
    advice:
      'The ENT refused its own ticket. If it always does, have it allow the service pattern in `origin show`, or try `--literal-service`.',
  },
  ENT_UNREACHABLE: {
    status: 502,
    title: 'Votre ENT est injoignable',
    explanation: `Labomep n’arrive pas à le contacter. Réessayez dans quelques minutes. ${TELL_TEACHER}`,
    advice: 'The connection to the ENT failed. Run `origin check`; look at its URL, the firewall and HTTPS_PROXY.',
  },
  ENT_TIMEOUT: {
    status: 504,
    title: 'Votre ENT met trop de temps à répondre',
    explanation: `Il est sans doute très sollicité. Réessayez dans une minute. ${TELL_TEACHER}`,
    advice:
      'The ENT gave no whole answer within 5 s. Run `origin check`; a firewall that drops packets looks the same.',
  },
  ENT_CERTIFICATE: {
    status: 502,
    title: 'La liaison avec votre ENT n’est pas sûre',
    explanation:
      'Son certificat de sécurité n’a pas pu être vérifié. Vous n’y êtes pour rien : prévenez votre professeur ou l’administrateur de l’ENT.',
    advice:
      'The certificate of the ENT is not trusted. Run `origin check`; a private CA goes in `origin set --ca-file`.',
  },
  ENT_NOT_CAS: {
    status: 502,
    title: 'La réponse de votre ENT est incompréhensible',
    explanation: `Il est peut-être en maintenance. Réessayez plus tard. ${TELL_TEACHER}`,
    advice:
      'The validation URL answered with something other than one CAS reply. Run `origin check`; if it passes, `origin test` shows the fault.',
  },
  ENT_NOT_OIDC: {
    status: 502,
    title: 'La réponse de votre ENT est incompréhensible',
    explanation: `Il est peut-être en maintenance. Réessayez plus tard. ${TELL_TEACHER}`,
    advice:
      'The provider is failing, or its answer is not OpenID Connect. Run `origin check`; if it passes, `origin test` shows the fault.',
  },
  SIGN_IN_DECLINED: {
    status: 403,
    title: 'Votre ENT n’a pas autorisé la connexion',
    explanation: `La connexion a été annulée, ou votre compte n’a pas accès à Labomep. Réessayez, et acceptez si l’ENT vous demande votre accord. ${TELL_TEACHER}`,
    advice:
      'The person cancelled at the provider, or it denies them this client. Its administrator can give them access.',
  },
  CODE_REFUSED: {
    status: 403,
    title: 'Votre ENT n’a pas confirmé votre identité',
    explanation: `Cela arrive quand une page est rechargée ou qu’un lien a déjà servi. Réessayez. ${TELL_TEACHER}`,
    advice: 'The provider refused its own code. If it always does, have it register the redirect URI in `origin show`.',
  },
  CLIENT_REFUSED: {
    status: 502,
    title: 'Votre ENT ne reconnaît pas Labomep',
    explanation: 'Vous n’y êtes pour rien : prévenez votre professeur ou l’administrateur de l’ENT.',
    advice:
      'The provider refused the client id, its secret, a scope or a parameter. Run `origin check`, and compare `origin show` with what it has registered.',
  },
  CLIENT_SECRET_LOST: {
    status: 503,
    title: 'La connexion depuis votre ENT est indisponible',
    explanation: 'Vous n’y êtes pour rien : prévenez votre professeur ou l’administrateur de l’ENT.',
    advice: 'The client secret was stored under another SECRET. Give it again: `origin set --client-secret-file`.',
  },
  ENT_BAD_TOKEN: {
    status: 502,
    title: 'La réponse de votre ENT n’a pas pu être vérifiée',
    explanation: `Par prudence, la connexion est refusée. Réessayez. ${TELL_TEACHER}`,
    advice:
      'The ID token or userinfo failed the check that `detail` names. Look at the issuer and client id in `origin show`, and at both clocks.',
  },
  ENT_NO_LOGIN: {
    status: 502,
    title: 'Votre ENT n’a pas transmis votre identifiant',
    explanation: 'Vous n’y êtes pour rien : prévenez votre professeur ou l’administrateur de l’ENT.',
    advice:
      'The attribute named by `--login-attribute`, or else `sub`, is missing, has several values or is no login. See `origin test`.',
  },
  TEST_LINK_EXPIRED: {
    status: 410,
    title: 'Ce lien de test n’est plus valable',
    explanation: 'Il ne dure que 30 minutes. Demandez-en un autre à Sésamath.',
    advice: 'The link is over 30 minutes old, or was altered. `origin test` prints another.',
  },
  BAD_LOGOUT_REQUEST: {
    status: 400,
    title: 'Demande de déconnexion illisible',
    explanation: 'Cette adresse attendait une demande de déconnexion envoyée par un ENT.',
    advice:
      'A single logout named no origin, held no LogoutRequest with a SessionIndex, or held a `logout_token` that failed the check that `detail` names.',
  },
});
