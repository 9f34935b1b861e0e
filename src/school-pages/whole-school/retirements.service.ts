import { Injectable } from '@nestjs/common';
import { fullName, longDate } from '../../basics';
import { OriginsService, SchoolsService } from '../../establishments';
import { OutboxService } from '../../mail';
import { frenchCount, OPERATOR, Settings } from '../../platform';
import { PupilEditsService, RosterService, SchoolStore, type Retirement } from '../../pupils';
import { MembershipsService } from '../../teachers';
import { lossesOf } from './reset.service';

/** Makes unseen pupils leave, or an origin's, so that no school keeps a child's data for ever. */
@Injectable()
export class RetirementsService {
  constructor(
    private readonly schools: SchoolsService,
    private readonly origins: OriginsService,
    private readonly roster: RosterService,
    private readonly store: SchoolStore,
    private readonly edits: PupilEditsService,
    private readonly memberships: MembershipsService,
    private readonly outbox: OutboxService,
    private readonly settings: Settings,
  ) {}

  /** One school at a time, each in its own transaction. */
  async retire(retirement: Retirement, { school, dryRun }: { school?: string; dryRun?: boolean }) {
    const outcomes: { uai: string; pupils: number; results: number }[] = [];
    const uais = school ? [school] : await this.roster.schoolsToRetire(retirement);
    for (const uai of uais) {
      const { pupils, results } = await (dryRun ? this.count(uai, retirement) : this.leave(uai, retirement));
      if (pupils) outcomes.push({ uai, pupils, results });
    }
    return outcomes;
  }

  private async count(uai: string, retirement: Retirement) {
    const pupils = await this.roster.pupilsToRetire(uai, retirement);
    return { pupils: pupils.length, results: await this.roster.totalResultsAtStake(pupils) };
  }

  private leave(uai: string, retirement: Retirement) {
    const { unseenSince, origin } = retirement;
    return this.store.change(uai, async (school) => {
      const tx = school.manager;
      const pupils = await this.roster.pupilsToRetire(uai, retirement, tx);
      const entry = await this.edits.makeLeave(
        school,
        pupils,
        unseenSince ? 'pupils.unseen' : 'pupils.cleared',
        OPERATOR,
      );
      const losses = lossesOf(entry);
      if (!losses.pupils) return losses;
      const facts = {
        school: await this.schools.labelOf(uai, tx),
        pupils: frenchCount(losses.pupils, 'élève', 'élèves'),
        since: unseenSince ? longDate(unseenSince) : '',
        origin: origin ? (await this.origins.require(origin, tx)).name : '',
        days: String(this.settings.retentionDays),
        url: `${this.settings.publicUrl}/schools/${uai}/left`,
      };
      for (const teacher of await this.memberships.managersOf(uai, tx))
        await this.outbox.queue(tx, teacher.email, 'pupils-unseen', { ...facts, name: fullName(teacher) });
      return losses;
    });
  }
}
