import { Injectable } from '@nestjs/common';
import { In } from 'typeorm';
import { Database, inChunks, insertRows } from '../platform';
import { School } from './school.entity';
import { newSchool } from './schools.service';

@Injectable()
export class DirectoryService {
  constructor(private readonly db: Database) {}

  /** Only ever adds and renames: a school that has left the directory keeps its teachers and pupils. */
  load(
    entries: Pick<School, 'uai' | 'name' | 'town'>[],
    dryRun = false,
  ): Promise<{ created: number; updated: number; unchanged: number }> {
    return this.db.transaction(async (tx) => {
      const counts = { created: 0, updated: 0, unchanged: 0 };
      await inChunks(entries, async (chunk) => {
        const stored = new Map(
          (await tx.findBy(School, { uai: In(chunk.map(({ uai }) => uai)) })).map((school) => [school.uai, school]),
        );
        const changed = chunk.flatMap(({ uai, name, town }) => {
          const before = stored.get(uai);
          const after = { ...newSchool(uai, name || before?.name, town || before?.town), inDirectory: true };
          const isSame = before?.name === after.name && before.town === after.town;
          counts[before ? (isSame ? 'unchanged' : 'updated') : 'created']++;
          return isSame && before.inDirectory ? [] : after;
        });
        if (!dryRun) await insertRows(tx, School, changed, ['name', 'town', 'searchText', 'inDirectory']);
      });
      return counts;
    });
  }
}
