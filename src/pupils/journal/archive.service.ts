import { Injectable } from '@nestjs/common';
import { MoreThan } from 'typeorm';
import { groupBy } from '../../basics';
import { Database } from '../../platform';
import { inClassOrder, RosterService } from '../store/roster.service';
import { ArchiveLine } from './archive-line.entity';
import { isLocal } from '../model';

type Line = Pick<ArchiveLine, 'lastName' | 'firstName' | 'className' | 'login'> &
  Partial<Pick<ArchiveLine, 'resource' | 'score' | 'obtainedAt'>>;

/** What resets took out of a school, for its teachers to download. */
@Injectable()
export class ArchiveService {
  constructor(
    private readonly db: Database,
    private readonly roster: RosterService,
  ) {}

  /** Those of version 1.0.0, which deleted at once and kept only this. */
  oldResetsOf(uai: string): Promise<Record<'pupils' | 'results' | 'deletedAt' | 'expiresAt', number>[]> {
    return this.db.manager.query(
      `SELECT supprime_le AS deletedAt, MAX(expire_le) AS expiresAt, COUNT(DISTINCT eleve_id) AS pupils, COUNT(ressource) AS results
       FROM archive WHERE uai = ? AND expire_le > ? GROUP BY supprime_le ORDER BY supprime_le DESC`,
      [uai, Date.now()],
    );
  }

  /** One line for each result, and one for each pupil who has none. */
  async linesOf(uai: string, at: number): Promise<Line[]> {
    const archived = await this.db.manager.find(ArchiveLine, {
      where: { uai, deletedAt: at, expiresAt: MoreThan(Date.now()) },
      order: { className: 'ASC', lastName: 'ASC', login: 'ASC', obtainedAt: 'ASC' },
    });
    if (archived.length) return archived;
    const pupils = (await this.roster.leavers(uai))
      .filter((pupil) => pupil.leftAt === at && isLocal(pupil))
      .sort(inClassOrder);
    const results = groupBy(await this.roster.resultsOfLocal(pupils), ({ pupilId }) => pupilId);
    return pupils.flatMap((pupil) => (results.get(pupil.id) ?? [{}]).map((result) => ({ ...pupil, ...result })));
  }
}
