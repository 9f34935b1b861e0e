import { Injectable } from '@nestjs/common';
import { TeachersService } from '../../accounts';
import { fullName, Refusal } from '../../basics';
import { Database, OPERATOR, PLATFORM_REFUSALS } from '../../platform';
import { ImportRecord } from './import-record.entity';

const SHOWN = 100;

@Injectable()
export class HistoryService {
  constructor(
    private readonly db: Database,
    private readonly teachers: TeachersService,
  ) {}

  async require(uai: string, id: string): Promise<ImportRecord> {
    const record = await this.db.manager.findOneBy(ImportRecord, { uai, id });
    if (!record) throw new Refusal(PLATFORM_REFUSALS.PAGE_NOT_FOUND);
    return record;
  }

  /** Latest first. */
  async of(uai: string): Promise<(ImportRecord & { author: string })[]> {
    const records = await this.db.manager.find(ImportRecord, { where: { uai }, order: { at: 'DESC' }, take: SHOWN });
    const teachers = await this.teachers.byIds(records.map(({ actor }) => actor));
    const names = new Map(teachers.map((teacher) => [teacher.id, fullName(teacher)])).set(OPERATOR, 'Sésamath');
    return records.map((record) => ({ ...record, author: names.get(record.actor) ?? 'Compte supprimé' }));
  }
}
