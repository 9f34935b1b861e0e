import { defineRefusals } from '../basics';
import { fileTooLarge } from './formats/limits';

export const IMPORT_REFUSALS = defineRefusals({
  UPLOAD_TOO_LARGE: {
    status: 413,
    title: 'Fichier trop volumineux',
    explanation: fileTooLarge().message,
    advice: 'The upload is over 50 MB.',
  },
  IMPORT_INTERRUPTED: {
    status: 503,
    title: 'L’import a été interrompu',
    explanation:
      'Un incident a interrompu le traitement de votre fichier. Rien n’a été importé. Envoyez-le de nouveau.',
    advice:
      'The process that ran an import died or hung, and the school is unchanged. If the detail is `SIGKILL`, the machine may have run out of memory.',
  },
  PREVIEW_EXPIRED: {
    status: 410,
    title: 'Cet aperçu n’est plus valable',
    explanation: 'Rien n’a été importé. Envoyez de nouveau votre fichier.',
    advice: 'The preview is over two hours old, or was made for another teacher or school.',
  },
});
