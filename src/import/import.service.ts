import { Injectable } from '@nestjs/common';
import type { Ent } from '../accounts/ent.entity';
import { EnrolmentsService } from '../accounts/pupils/enrolments.service';
import { RosterService } from '../accounts/pupils/roster.service';
import { SchoolsService } from '../establishments/schools.service';
import { Database } from '../platform/database/database';
import { planEntImport } from './plan/ent-plan';
import type { Plan } from './plan/plan';
import type { Reading } from './readers/reading';

@Injectable()
export class ImportService {
  constructor(
    private readonly db: Database,
    private readonly schools: SchoolsService,
    private readonly roster: RosterService,
    private readonly enrolments: EnrolmentsService,
  ) {}

  /** Plans the import and, unless it is a dry run or has errors, applies it in the same transaction. */
  run(uai: string, ent: Ent, reading: Reading, dryRun: boolean): Promise<Plan> {
    return this.db.transaction(async (tx) => {
      if (!dryRun) await this.schools.lock(tx, uai);
      const plan = planEntImport(reading, await this.roster.of(uai, tx), ent);
      for (const { line, uai: other } of reading.foreign) {
        plan.errors.push({
          line,
          code: 'WRONG_SCHOOL',
          message: `Cet élève est de l’établissement ${other}, et non de ${uai}.`,
        });
      }
      plan.errors = [...reading.errors, ...plan.errors];
      if (dryRun || plan.errors.length) return plan;
      const created = plan.rows.filter(({ action }) => action === 'create');
      await this.enrolments.enrolFromEnt(
        tx,
        uai,
        ent,
        created.map((row) => ({ ...row, login: row.login ?? '' })),
      );
      await this.enrolments.update(
        tx,
        uai,
        plan.rows.flatMap((row) => (row.id && row.before ? { ...row, id: row.id } : [])),
      );
      await this.schools.switchToEnt(tx, uai);
      return plan;
    });
  }
}
