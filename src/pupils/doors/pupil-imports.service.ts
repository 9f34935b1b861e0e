import { setImmediate as letOthersRun } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import { detailsOf, type KeyedOrigin } from '../../basics';
import { audit } from '../../platform';
import {
  displacedBy,
  hasLeft,
  leaveAll,
  newLoginIn,
  subjectOf,
  switchToEnt,
  takeIn,
  type Decision,
  type Enrolment,
} from '../model';
import { PupilPasswords } from '../pupil-passwords';
import { noteFilled } from '../store/group-copies';
import { Group } from '../store/group.entity';
import { RosterService } from '../store/roster.service';
import type { OpenSchool } from '../store/school-store';

export interface PupilImport {
  id?: string;
  actor: string;
  /** Absent for a classic import. */
  origin?: KeyedOrigin;
  /** Who each line is. */
  decisions: Decision[];
  /** Those who leave because the file is the whole school. */
  absent: Enrolment[];
  /** The classic and manual pupils whom a first ENT import takes out. */
  reset: Enrolment[];
  counts: Record<string, number>;
}

/** The file's door: one list of decisions becomes one entry of the journal. */
@Injectable()
export class PupilImportsService {
  constructor(
    private readonly roster: RosterService,
    private readonly passwords: PupilPasswords,
  ) {}

  /** The decisions were made on this school's draft. Returns the logins that it gave to new classic pupils. */
  async apply(school: OpenSchool, plan: PupilImport): Promise<Map<Decision, string>> {
    const { draft, manager } = school;
    const { id, actor, origin, decisions, absent, reset } = plan;
    const withNewLogin = decisions.filter((decision) => (origin && decision.choice === 'new') || newLoginIn(decision));
    await school.readLogins(
      withNewLogin.flatMap(({ claim, choice }) => [
        claim.login?.loginKey ?? null,
        typeof choice === 'object' ? choice.loginKey : null,
      ]),
    );
    leaveAll(draft, [...absent, ...reset]);
    takeIn(draft, decisions, { listed: true });
    await letOthersRun();
    const newcomers = origin ? [] : decisions.filter(({ choice }) => choice === 'new');
    const enrolled = await this.passwords.enrol(
      school,
      'classique',
      newcomers.map(({ claim }) => ({ ...detailsOf(claim), siecleId: claim.siecleId, groups: claim.groups })),
    );

    const leavers = [...displacedBy(decisions), ...absent];
    const restored = decisions.flatMap(({ choice }) => (typeof choice === 'object' && hasLeft(choice) ? choice : []));
    const resultsOfReset = await this.auditDepartures(school, 'school.reset', reset, actor);
    const results = resultsOfReset + (await this.auditDepartures(school, 'pupils.left', leavers, actor));
    await auditPart(school, 'pupils.restored', restored, actor);
    const details = {
      ...plan.counts,
      ...(origin && { origin: origin.id }),
      ...(origin && !draft.mode.entSince && { switched: 1 }),
      ...(leavers.length + reset.length > 0 && { leftAt: draft.now, results }),
      ...(reset.length > 0 && { reset: reset.length }),
    };
    if (origin) switchToEnt(draft);
    const count = draft.enrolmentChanges.filter((change) => subjectOf(change).uai === draft.uai).length;
    await school.write({ id, action: 'pupils.imported', actor, count, subject: null, details });

    const named = new Set(decisions.flatMap(({ claim }) => claim.groups ?? []));
    const groups = named.size ? await manager.findBy(Group, { uai: draft.uai }) : [];
    await noteFilled(
      manager,
      groups.filter(({ name }) => named.has(name)),
    );
    return new Map(newcomers.map((decision, rank) => [decision, enrolled[rank]?.login ?? '']));
  }

  /** Returns how many results their purge would delete. */
  async auditDepartures(school: OpenSchool, action: string, pupils: Enrolment[], actor: string): Promise<number> {
    const results = await this.roster.countAtStake(pupils, school.manager);
    await auditPart(school, action, pupils, actor, { results, leftAt: school.draft.now });
    return results;
  }
}

/** The audit trail tells departures and returns apart from the action that causes them. */
async function auditPart(
  { draft, manager }: OpenSchool,
  action: string,
  pupils: Enrolment[],
  actor: string,
  more = {},
) {
  if (!pupils.length) return;
  const subject = pupils.length === 1 ? pupils[0]?.id : undefined;
  await audit(manager, { action, actor, uai: draft.uai, subject, details: { pupils: pupils.length, ...more } });
}
