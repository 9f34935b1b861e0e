import { Injectable } from '@nestjs/common';
import { fullName } from '../../basics';
import { SchoolsService } from '../../establishments';
import { OutboxService } from '../../mail';
import { frenchCount, longDate, OPERATOR, Settings } from '../../platform';
import { MembershipsService } from '../teachers/membership/memberships.service';
import { PupilEditsService } from './pupil-edits.service';
import { RosterService } from './store/roster.service';

/** Ends the enrolments of which nothing has been heard, so that an abandoned school keeps no child's data for ever. */
@Injectable()
export class UnseenPupilsService {
  constructor(
    private readonly schools: SchoolsService,
    private readonly roster: RosterService,
    private readonly edits: PupilEditsService,
    private readonly memberships: MembershipsService,
    private readonly outbox: OutboxService,
    private readonly settings: Settings,
  ) {}

  /** One school at a time, each in its own transaction. */
  async retire(since: number, { school, dryRun }: { school?: string; dryRun?: boolean }) {
    const outcomes: { uai: string; pupils: number; results: number }[] = [];
    for (const uai of school ? [school] : await this.roster.schoolsWithUnseen(since)) {
      const { pupils, results } = await (dryRun ? this.count(uai, since) : this.leave(uai, since));
      if (pupils) outcomes.push({ uai, pupils, results });
    }
    return outcomes;
  }

  private async count(uai: string, since: number) {
    const pupils = await this.roster.unseenSince(uai, since);
    return { pupils: pupils.length, results: await this.roster.countAtStake(pupils) };
  }

  private leave(uai: string, since: number) {
    return this.schools.whileLocked(uai, async (tx) => {
      const unseen = await this.roster.unseenSince(uai, since, tx);
      const entry = await this.edits.leave(tx, uai, unseen, 'pupils.unseen', OPERATOR);
      const departure = { pupils: entry?.count ?? 0, results: Number(entry?.details.results ?? 0) };
      if (!departure.pupils) return departure;
      const facts = {
        school: await this.schools.label(uai, tx),
        pupils: frenchCount(departure.pupils, 'élève', 'élèves'),
        since: longDate(since),
        days: String(this.settings.retentionDays),
        url: `${this.settings.publicUrl}/schools/${uai}/left`,
      };
      for (const teacher of await this.memberships.managersOf(uai, tx))
        await this.outbox.queue(tx, teacher.email, 'pupils-unseen', { ...facts, name: fullName(teacher) });
      return departure;
    });
  }
}
