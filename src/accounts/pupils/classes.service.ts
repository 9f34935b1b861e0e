import { Injectable } from '@nestjs/common';
import { isPresent, Refusal, schoolYearStart, byLevel } from '../../basics';
import { SchoolsService } from '../../establishments';
import { Database } from '../../platform';
import { ACCOUNT_REFUSALS } from '../refusals';
import type { JournalEntry } from './journal/journal-entry.entity';
import { ChangeList } from './store/change-list';
import { EnrolmentStore } from './store/enrolment-store';
import { frenchOrder, RosterService } from './store/roster.service';
import { describe } from './store/transitions';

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
    private readonly schools: SchoolsService,
    private readonly roster: RosterService,
    private readonly store: EnrolmentStore,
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
    return this.schools.whileLocked(uai, async (tx) => {
      const ids = await this.schools.classesOf(tx, uai);
      const [id, otherId] = [ids.get(from), ids.get(to)];
      if (id === undefined) throw new Refusal(ACCOUNT_REFUSALS.CLASS_NOT_FOUND);
      if (from === to) return undefined;
      const pupils = await this.roster.inClass(uai, from, tx);
      const isMerge = otherId !== undefined && (await this.roster.inClass(uai, to, tx)).some(isPresent);
      await (isMerge ? this.store.absorbClass(tx, id, otherId) : this.store.renameClass(tx, uai, from, to));

      const list = new ChangeList(pupils);
      for (const pupil of pupils) list.set(describe(pupil, { className: to }));
      const details = { class: isMerge ? otherId : id, renamedFrom: from, renamedTo: to };
      return this.store.apply(tx, { uai, action: isMerge ? 'class.merged' : 'class.renamed', actor, details }, list);
    });
  }
}
