import { Injectable } from '@nestjs/common';
import { Refusal, schoolYearStart } from '../../basics';
import { SchoolClass, SchoolsService } from '../../establishments';
import { audit, Database } from '../../platform';
import { ACCOUNT_REFUSALS } from '../refusals';
import { Enrolment } from './enrolment.entity';
import { InactiveEnrolment } from './inactive-enrolment.entity';
import { frenchOrder } from './roster.service';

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
  ) {}

  async of(uai: string, manager = this.db.manager): Promise<ClassSummary[]> {
    const columns = 'classe_id, derniere_connexion_le, inscrit_le';
    const classes = await manager.query<ClassSummary[]>(
      `SELECT COALESCE(c.id, 0) AS id, COALESCE(c.nom, '') AS name, COUNT(*) AS pupils,
              COUNT(CASE WHEN i.derniere_connexion_le >= ? THEN 1 END) AS signedIn, MIN(i.inscrit_le) AS since
       FROM (SELECT ${columns} FROM inscription WHERE uai = ?
             UNION ALL SELECT ${columns} FROM inscription_inactive WHERE uai = ? AND parti_le IS NULL) i
       LEFT JOIN classe c ON c.id = i.classe_id GROUP BY c.id, c.nom`,
      [schoolYearStart(), uai, uai],
    );
    return classes.sort((left, right) => frenchOrder.compare(left.name, right.name));
  }

  async names(uai: string): Promise<string[]> {
    return (await this.of(uai)).map(({ name }) => name).filter(Boolean);
  }

  /** Under a name that another class has, the two become one. Returns the id of the class that remains. */
  rename(uai: string, id: number, name: string, actor: string): Promise<number> {
    return this.schools.whileLocked(uai, async (tx) => {
      const stored = await this.schools.classesOf(tx, uai);
      if (![...stored.values()].includes(id)) throw new Refusal(ACCOUNT_REFUSALS.CLASS_NOT_FOUND);
      const other = stored.get(name) ?? id;
      const isMerge = other !== id && (await this.of(uai, tx)).some((known) => known.id === other);
      const [kept, absorbed] = isMerge ? [other, id] : [id, other];
      if (kept !== absorbed) {
        for (const entity of [InactiveEnrolment, Enrolment])
          await tx.update<Enrolment>(entity, { classId: absorbed }, { classId: kept });
        await tx.delete(SchoolClass, { id: absorbed });
      }
      await tx.update(SchoolClass, { id: kept }, { name });
      await audit(tx, { action: isMerge ? 'class.merged' : 'class.renamed', actor, uai, details: { class: kept } });
      return kept;
    });
  }
}
