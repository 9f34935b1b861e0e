import { Injectable } from '@nestjs/common';
import { hasUaiShape, isUai, normaliseUai, schoolLabel, textOf, tidy, truncate } from '../basics';
import { valuesOf, type FormBody } from '../platform';
import { SchoolsService } from './schools.service';

const MAX_SCHOOLS = 20;
const SEARCH_RESULTS = 20;

export interface PickedSchool {
  uai: string;
  label?: string;
  error?: string;
}

export interface SchoolChoice {
  schools: PickedSchool[];
  /** What is wrong with the choice as a whole. */
  error?: string;
  isValid: boolean;
  searchable: boolean;
  search?: { text: string; results: PickedSchool[]; isCut: boolean };
  /** The form was sent to check a UAI or to search, and is not finished. */
  browsing: boolean;
}

/** One field may hold several UAIs, and one UAI may be typed with spaces. */
function uaisIn(field: string): string[] {
  const items = field.split(/[,;/]|(?<=\d ?[a-z])\s+(?=\d)/i);
  return items.map(normaliseUai).filter(Boolean);
}

/** The part of a form where a teacher names schools, by UAI or by searching the directory. */
@Injectable()
export class SchoolPicker {
  constructor(private readonly schools: SchoolsService) {}

  /** The schools that an ENT has `listed` are accepted even if the directory lacks them. */
  async read(body: FormBody, listed: string[] = []): Promise<SchoolChoice> {
    const typed = [...new Set(valuesOf(body?.uai).flatMap(uaisIn))];
    const searchable = await this.schools.hasDirectory();
    const schools = (await this.schools.describe(typed.slice(0, 2 * MAX_SCHOOLS))).map((school): PickedSchool => {
      const { uai } = school;
      if (!hasUaiShape(uai)) return { uai, error: 'Un code UAI compte sept chiffres et une lettre, comme 0350028R.' };
      if (!isUai(uai)) return { uai, error: 'La lettre ne correspond pas aux chiffres. Vérifiez ce code.' };
      if (school.name || !searchable || listed.includes(uai)) return { uai, label: schoolLabel(school) };
      return {
        uai,
        error: 'Ce code n’est pas dans l’annuaire de l’Éducation nationale. Cherchez l’établissement par son nom.',
      };
    });

    const text = truncate(tidy(textOf(body?.search)), 100);
    const found = await this.schools.search(text, SEARCH_RESULTS + 1);
    const results = found.slice(0, SEARCH_RESULTS).map((school) => ({ uai: school.uai, label: schoolLabel(school) }));
    const search = text ? { text, results, isCut: found.length > SEARCH_RESULTS } : undefined;
    const browsing = !!text || body?.step === 'check';
    let error: string | undefined;
    if (typed.length > MAX_SCHOOLS) error = `Indiquez au plus ${MAX_SCHOOLS} établissements.`;
    if (!typed.length && body && !browsing) error = 'Indiquez au moins un établissement.';
    const isValid = !!typed.length && !error && !schools.some((school) => school.error);
    return { schools, error, isValid, searchable, browsing, search };
  }
}
