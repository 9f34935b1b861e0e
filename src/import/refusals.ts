import { defineRefusals } from '../basics';
import { fileTooLarge } from './formats/limits';

export const IMPORT_REFUSALS = defineRefusals({
  UPLOAD_TOO_LARGE: {
    status: 413,
    title: 'Fichier trop volumineux',
    explanation: fileTooLarge().message,
    advice: 'The upload is over 50 MB.',
  },
  PREVIEW_EXPIRED: {
    status: 410,
    title: 'Cet aperçu n’est plus valable',
    explanation: 'Rien n’a été importé. Envoyez de nouveau votre fichier.',
    advice: 'The preview is over two hours old, or was made for another teacher or school.',
  },
});
