import { Injectable } from '@nestjs/common';
import { MoreThan, type EntityManager } from 'typeorm';
import { placeholders } from '../../platform/database/bulk';
import { Database } from '../../platform/database/database';
import { DAY } from '../../platform/time';
import type { Losses } from '../review';
import { ArchiveLine } from './archive-line.entity';

const KEPT_FOR = 30 * DAY;

@Injectable()
export class ArchiveService {
  constructor(private readonly db: Database) {}

  async keep(tx: EntityManager, uai: string, pupilIds: string[], deletedAt: number): Promise<void> {
    await tx.query(
      `INSERT INTO archive (uai, eleve_id, login, nom, prenom, classe, ressource, score, obtenu_le, supprime_le, expire_le)
       SELECT i.uai, e.id, e.login, i.nom, i.prenom, COALESCE(c.nom, ''), r.ressource, r.score, r.obtenu_le, ?, ?
       FROM inscription i JOIN eleve e ON e.id = i.eleve_id
       LEFT JOIN classe c ON c.id = i.classe_id LEFT JOIN resultat r ON r.eleve_id = e.id
       WHERE i.uai = ? AND i.eleve_id IN (${placeholders(pupilIds)})`,
      [deletedAt, deletedAt + KEPT_FOR, uai, ...pupilIds],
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
