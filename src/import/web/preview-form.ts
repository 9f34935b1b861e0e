import { normaliseUai, textOf, tidy } from '../../basics';
import type { FormBody, FormErrors } from '../../platform';
import type { ColumnChoices } from '../columns/column-reading';
import { FIELDS } from '../columns/headings';
import type { Answers } from '../plan/questions';
import type { Review } from '../plan/review';
import type { ParsedList } from '../rows/parsed-list';

/** What a teacher decides on the preview. */
export class PreviewForm {
  readonly columns: ColumnChoices = {};
  readonly answers: Answers = new Map();
  readonly className: string;
  readonly wantsImport: boolean;
  /** Of the review that they were shown. */
  readonly fingerprint: string;
  readonly confirmsSchool: boolean;
  readonly typedUai: string;
  readonly wholeSchool: boolean;
  /** Undefined until it has been offered. */
  readonly replaceLogins?: boolean;

  constructor(body: FormBody = {}) {
    for (const field of FIELDS) {
      const column = body[`column-${field}`];
      if (column !== undefined) this.columns[field] = /^\d+$/.test(textOf(column)) ? Number(column) : null;
    }
    for (const [name, answer] of Object.entries(body)) {
      if (/^namesake-\d+$/.test(name)) this.answers.set(Number(name.slice('namesake-'.length)), textOf(answer));
    }
    this.className = tidy(textOf(body.className));
    this.wantsImport = body.step === 'import';
    this.fingerprint = textOf(body.fingerprint);
    this.wholeSchool = body.absent === 'leave';
    if (body.logins) this.replaceLogins = body.logins === 'replace';
    this.confirmsSchool = !!body.confirmSchool;
    this.typedUai = normaliseUai(textOf(body.confirmUai));
  }

  /** The confirmations that this import needs and lacks. */
  missingConfirmations(uai: string, { namesSchool }: ParsedList, { losses, emptiesSchool }: Review): FormErrors {
    const errors: FormErrors = {};
    if ((losses ?? (this.wholeSchool && emptiesSchool)) && this.typedUai !== uai)
      errors.confirmUai = `Pour confirmer, recopiez exactement le code ${uai}.`;
    if (!namesSchool && !this.confirmsSchool)
      errors.confirmSchool = 'Cochez cette case pour confirmer l’établissement.';
    return errors;
  }
}
