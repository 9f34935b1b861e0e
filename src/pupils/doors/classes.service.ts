import { Injectable } from '@nestjs/common';
import { byLevel, Refusal, schoolYearStart } from '../../basics';
import { Database } from '../../platform';
import { PUPIL_REFUSALS } from '../refusals';
import type { JournalEntry } from '../journal/journal-entry.entity';
import { isInUse, mergeClasses, putDivision } from '../model';
import { frenchOrder } from '../store/roster.service';
import { SchoolStore } from '../store/school-store';

export interface ClassSummary {
  /** 0 for the pupils who have no class. */
  id: number;
  name: string;
  pupils: number;
  /** During this school year. */
  signedIn: number;
  /** When its oldest enrolment began. */
  since: number;
}

/** A school's classes: those that have a pupil. */
@Injectable()
export class ClassesService {
  constructor(
    private readonly db: Database,
    private readonly store: SchoolStore,
  ) {}

  async of(uai: string, manager = this.db.manager): Promise<ClassSummary[]> {
    const classes = await manager.query<ClassSummary[]>(
      `SELECT COALESCE(c.id, 0) AS id, COALESCE(c.nom, '') AS name, COUNT(*) AS pupils,
              COUNT(CASE WHEN i.derniere_connexion_le >= ? THEN 1 END) AS signedIn, MIN(i.inscrit_le) AS since
       FROM scolarite i LEFT JOIN classe c ON c.id = i.classe_id
       WHERE i.uai = ? AND i.etat NOT IN ('left', 'merged') GROUP BY c.id, c.nom`,
      [schoolYearStart(), uai],
    );
    classes.sort((left, right) => frenchOrder.compare(left.name, right.name));
    return byLevel(classes, ({ name }) => name).flat();
  }

  async names(uai: string): Promise<string[]> {
    return (await this.of(uai)).map(({ name }) => name).filter(Boolean);
  }

  /** Under a name that another class has, the two become one. */
  rename(uai: string, from: string, to: string, actor: string): Promise<JournalEntry | undefined> {
    return this.store.change(uai, async (school) => {
      const { draft } = school;
      await school.readAll();
      const own = draft.division('class', from);
      if (!own) throw new Refusal(PUPIL_REFUSALS.CLASS_NOT_FOUND);
      if (from === to) return undefined;
      const namesake = draft.division('class', to);
      const kept = namesake && isInUse(draft, namesake) ? namesake : undefined;
      if (kept) mergeClasses(draft, own, kept);
      else putDivision(draft, own, { ...own, name: to });
      const details = { class: (kept ?? own).id ?? 0, renamedFrom: from, renamedTo: to };
      return school.write({ action: kept ? 'class.merged' : 'class.renamed', actor, details });
    });
  }
}
