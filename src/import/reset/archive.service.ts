import { Injectable } from '@nestjs/common';
import { MoreThan, type EntityManager } from 'typeorm';
import type { EnrolledPupil, Result } from '../../accounts';
import { DAY, groupBy } from '../../basics';
import { Database, inChunks } from '../../platform';
import type { Losses } from '../plan/review';
import { ArchiveLine } from './archive-line.entity';

const KEPT_FOR = 30 * DAY;

@Injectable()
export class ArchiveService {
  constructor(private readonly db: Database) {}

  keep(tx: EntityManager, pupils: EnrolledPupil[], results: Result[]): Promise<void> {
    const [byPupil, deletedAt] = [groupBy(results, ({ pupilId }) => pupilId), Date.now()];
    const lines = pupils.flatMap(({ id: pupilId, ...pupil }) =>
      (byPupil.get(pupilId) ?? [undefined]).map((result) => ({
        ...pupil,
        pupilId,
        resource: result?.resource,
        score: result?.score,
        obtainedAt: result?.obtainedAt,
        deletedAt,
        expiresAt: deletedAt + KEPT_FOR,
      })),
    );
    return inChunks(lines, (chunk) =>
      tx.createQueryBuilder().insert().into(ArchiveLine).values(chunk).updateEntity(false).execute(),
    );
  }

  resetsOf(uai: string): Promise<(Losses & { deletedAt: number; expiresAt: number })[]> {
    return this.db.manager.query(
      `SELECT supprime_le AS deletedAt, MAX(expire_le) AS expiresAt, COUNT(DISTINCT eleve_id) AS pupils, COUNT(ressource) AS results
       FROM archive WHERE uai = ? AND expire_le > ? GROUP BY supprime_le ORDER BY supprime_le DESC`,
      [uai, Date.now()],
    );
  }

  linesOf(uai: string, deletedAt: number): Promise<ArchiveLine[]> {
    return this.db.manager.find(ArchiveLine, {
      where: { uai, deletedAt, expiresAt: MoreThan(Date.now()) },
      order: { className: 'ASC', lastName: 'ASC', login: 'ASC', obtainedAt: 'ASC' },
    });
  }
}
