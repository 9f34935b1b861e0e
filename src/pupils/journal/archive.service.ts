import { Injectable } from '@nestjs/common';
import { groupBy } from '../../basics';
import { Database } from '../../platform';
import { isLocal } from '../model';
import { notExpired } from '../not-expired';
import { inClassOrder } from '../pupil-order';
import { RosterService } from '../store/roster.service';
import { ArchiveLine } from './archive-line.entity';

/** One line of the file that a teacher downloads. */
type ResetLine = Pick<ArchiveLine, 'lastName' | 'firstName' | 'className' | 'login'> &
  Partial<Pick<ArchiveLine, 'resource' | 'score' | 'obtainedAt'>>;

/** A reset by version 1.0.0, with how many pupils and results it deleted. */
interface OldReset {
  deletedAt: number;
  expiresAt: number;
  pupils: number;
  results: number;
}

/** What resets took out of a school, for its teachers to download. */
@Injectable()
export class ArchiveService {
  constructor(
    private readonly db: Database,
    private readonly roster: RosterService,
  ) {}

  /** The resets of version 1.0.0 are not in the journal. They deleted pupils at once, and kept only an archive. */
  oldResetsOf(uai: string): Promise<OldReset[]> {
    return this.db.manager.query(
      `SELECT supprime_le AS deletedAt, MAX(expire_le) AS expiresAt, COUNT(DISTINCT eleve_id) AS pupils, COUNT(ressource) AS results
       FROM archive WHERE uai = ? AND expire_le > ? GROUP BY supprime_le ORDER BY supprime_le DESC`,
      [uai, Date.now()],
    );
  }

  /** One line for each result, and one for each pupil who has none. */
  async linesOf(uai: string, resetAt: number): Promise<ResetLine[]> {
    const archived = await this.db.manager.find(ArchiveLine, {
      where: { uai, deletedAt: resetAt, ...notExpired() },
      order: { className: 'ASC', lastName: 'ASC', login: 'ASC', obtainedAt: 'ASC' },
    });
    return archived.length ? archived : this.linesOfLeavers(uai, resetAt);
  }

  /** A later reset archives nothing: its pupils are among the leavers, with their results. */
  private async linesOfLeavers(uai: string, resetAt: number): Promise<ResetLine[]> {
    const leavers = await this.roster.leavers(uai);
    const pupils = leavers.filter((pupil) => pupil.leftAt === resetAt && isLocal(pupil)).sort(inClassOrder);
    const resultsByPupil = groupBy(await this.roster.resultsOfLocal(pupils), ({ pupilId }) => pupilId);
    return pupils.flatMap((pupil): ResetLine[] => {
      const results = resultsByPupil.get(pupil.id);
      return results ? results.map((result) => ({ ...pupil, ...result })) : [pupil];
    });
  }
}
