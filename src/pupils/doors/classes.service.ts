import { Injectable } from '@nestjs/common';
import { byLevel, Refusal, schoolYearStart } from '../../basics';
import { Database } from '../../platform';
import type { JournalEntry } from '../journal/journal-entry.entity';
import { isInUse, mergeClasses, putDivision } from '../model';
import { frenchOrder } from '../pupil-order';
import { PUPIL_REFUSALS } from '../refusals';
import { IS_PRESENT } from '../store/pupil-queries';
import { SchoolStore } from '../store/school-store';

export interface ClassSummary {
  /** 0 for the pupils who have no class. */
  id: number;
  name: string;
  pupils: number;
  /** How many of its pupils have signed in during this school year. */
  signedIn: number;
  /** When its oldest enrolment began. */
  since: number;
}

/** A school's classes, and what its teachers do to them. */
@Injectable()
export class ClassesService {
  constructor(
    private readonly db: Database,
    private readonly store: SchoolStore,
  ) {}

  /** The classes that have a pupil, by level and then by name. */
  async summariesOf(uai: string, manager = this.db.manager): Promise<ClassSummary[]> {
    const classes = await manager.query<ClassSummary[]>(
      `SELECT COALESCE(c.id, 0) AS id, COALESCE(c.nom, '') AS name, COUNT(*) AS pupils,
              COUNT(CASE WHEN s.derniere_connexion_le >= ? THEN 1 END) AS signedIn, MIN(s.inscrit_le) AS since
       FROM scolarite s LEFT JOIN classe c ON c.id = s.classe_id
       WHERE s.uai = ? AND ${IS_PRESENT} GROUP BY c.id, c.nom`,
      [schoolYearStart(), uai],
    );
    classes.sort((left, right) => frenchOrder.compare(left.name, right.name));
    return byLevel(classes, ({ name }) => name).flat();
  }

  async namesOf(uai: string): Promise<string[]> {
    const classes = await this.summariesOf(uai);
    return classes.map(({ name }) => name).filter(Boolean);
  }

  /** If another class has the new name already, the two become one. */
  rename(uai: string, from: string, to: string, actor: string): Promise<JournalEntry | undefined> {
    return this.store.change(uai, async (school) => {
      const { draft } = school;
      await school.readPupilsAndDivisions();
      const renamed = draft.division('class', from);
      if (!renamed) throw new Refusal(PUPIL_REFUSALS.CLASS_NOT_FOUND);
      if (from === to) return undefined;

      const names = { renamedFrom: from, renamedTo: to };
      const existing = draft.division('class', to);
      if (existing && isInUse(draft, existing)) {
        mergeClasses(draft, renamed, existing);
        return school.write({ action: 'class.merged', actor, details: { class: existing.id ?? 0, ...names } });
      }
      putDivision(draft, renamed, { ...renamed, name: to });
      return school.write({ action: 'class.renamed', actor, details: { class: renamed.id ?? 0, ...names } });
    });
  }
}
