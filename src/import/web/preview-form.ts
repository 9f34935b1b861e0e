import { normaliseUai, textOf, tidy } from '../../basics';
import { valuesOf, type FormBody, type FormErrors } from '../../platform';
import type { ColumnChoices } from '../columns/column-choices';
import { FIELD_LABELS, FIELDS } from '../columns/headings';
import type { Answers } from '../plan/decisions';
import type { Review } from '../plan/review';
import { parseLines, type LineChoices } from '../rows/line-choices';
import type { ParsedList } from '../rows/parsed-list';
import { correctionsIn, type Corrections } from './corrections';

/** What a teacher decides on the preview. */
export class PreviewForm {
  readonly columns: ColumnChoices = {};
  readonly lines: Required<LineChoices>;
  /** Line numbers as they were typed, for lines that the grid does not show. */
  readonly typedLines: Record<keyof LineChoices, string>;
  /** What is wrong with the choices themselves. */
  readonly faults: string[] = [];
  readonly answers: Answers = new Map();
  readonly className: string;
  readonly wantsImport: boolean;
  /** Of the review that they were shown. */
  readonly fingerprint: string;
  readonly confirmsSchool: boolean;
  readonly typedUai: string;
  /** Undefined until it has been offered. */
  readonly wholeSchool?: boolean;
  readonly corrections: Corrections;
  /** The lines that they ask to correct, though nothing seems wrong with them. */
  readonly toCorrect: Required<LineChoices>['keep'];
  readonly acceptsLikely: boolean;
  readonly keptApart: string[];
  /** Undefined until it has been offered. */
  readonly replaceLogins?: boolean;

  constructor(body: FormBody = {}) {
    this.readMeanings(body);
    this.typedLines = { skip: textOf(body.skipLines), keep: textOf(body.keepLines) };
    this.lines = {
      skip: this.readLines(this.typedLines.skip, body.skip),
      keep: this.readLines(this.typedLines.keep, body.keep),
    };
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
    if (body.absent) this.wholeSchool = body.absent === 'leave';
    this.corrections = correctionsIn(body);
    this.toCorrect = this.readLines(textOf(body.correctLines));
    this.acceptsLikely = !!body.accept;
    this.keptApart = valuesOf(body.apart);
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

  /** The grid sends one meaning for each column, and so a word on every field. */
  private readMeanings(body: Record<string, unknown>): void {
    const meanings = Object.entries(body).filter(([name]) => /^meaning-\d+$/.test(name));
    for (const field of meanings.length ? FIELDS : []) {
      const [first, second] = meanings
        .filter(([, meaning]) => meaning === field)
        .map(([name]) => Number(name.slice('meaning-'.length)));
      if (second !== undefined) this.faults.push(`Une seule colonne peut servir pour « ${FIELD_LABELS[field]} ».`);
      this.columns[field] = first ?? null;
    }
  }

  private readLines(text: string, ticked?: unknown) {
    const typed = parseLines(text);
    if (!typed) this.faults.push('Écrivez les numéros de ligne ainsi : 3, 12-15.');
    return [...(typed ?? []), ...(parseLines(valuesOf(ticked).join()) ?? [])];
  }
}
