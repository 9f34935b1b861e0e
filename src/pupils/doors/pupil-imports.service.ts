import { Injectable } from '@nestjs/common';
import { detailsOf, type KeyedOrigin } from '../../basics';
import { audit } from '../../platform';
import { changesAtSchool } from '../enrolment-lists';
import type { Action } from '../journal/actions';
import type { EntryDetails } from '../journal/entry-details';
import {
  displacedHolders,
  hasLeft,
  leaveAll,
  newLoginIn,
  noteChangeOfEnt,
  rememberCorrection,
  switchToEnt,
  applyDecisions,
  type Decision,
  type Enrolment,
} from '../model';
import { PupilPasswords } from '../pupil-passwords';
import { markGroupsAsThisYears } from '../store/group-copies';
import { Group } from '../store/group.entity';
import { RosterService } from '../store/roster.service';
import type { LockedSchool } from '../store/school-store';

export interface PupilImport {
  /** The id that the journal's entry is to have. */
  id?: string;
  actor: string;
  /** Absent for a classic import. */
  origin?: KeyedOrigin;
  /** Who each line is. */
  decisions: Decision[];
  /** The pupils who leave because the file is the whole school, and does not name them. */
  absent: Enrolment[];
  /** The local pupils who leave because this is the school's first ENT import. */
  reset: Enrolment[];
  /** The groups that the file names. A pupil may keep others too. */
  groupNames: Set<string>;
  /** The figures of the review, for the journal's entry. */
  counts: Record<string, number>;
}

/** The pupil whom a line turned out to be, unless it is new or skipped. */
function chosenPupil({ choice }: Decision): Enrolment | undefined {
  return typeof choice === 'object' ? choice : undefined;
}

/** The logins that the import gives, and those that they replace. Another school may have any of them. */
function loginKeysThatMove({ origin, decisions }: PupilImport): (string | null | undefined)[] {
  const withNewLogin = decisions.filter((decision) => (origin && decision.choice === 'new') || newLoginIn(decision));
  return withNewLogin.flatMap((decision) => [decision.claim.login?.loginKey, chosenPupil(decision)?.loginKey]);
}

function leaversBroughtBack(decisions: Decision[]): Enrolment[] {
  const knownPupils = decisions.map(chosenPupil).filter((pupil) => pupil !== undefined);
  return knownPupils.filter(hasLeft);
}

/**
 * The journal has one entry for a whole action. The audit trail also gets one for its departures, and for its returns.
 */
async function auditPupils(
  school: LockedSchool,
  action: Action,
  pupils: Enrolment[],
  actor: string,
  details: EntryDetails = {},
): Promise<void> {
  if (!pupils.length) return;
  const { uai } = school.draft;
  const subject = pupils.length === 1 ? pupils[0]?.id : undefined;
  await audit(school.manager, { action, actor, uai, subject, details: { pupils: pupils.length, ...details } });
}

/** A group that the file names counts as this year's, even if its members have not changed. */
async function markNamedGroups({ manager, draft }: LockedSchool, names: Set<string>): Promise<void> {
  if (!names.size) return;
  const groups = await manager.findBy(Group, { uai: draft.uai });
  const namedGroups = groups.filter(({ name }) => names.has(name));
  await markGroupsAsThisYears(manager, namedGroups);
}

/** Applies a file that has been reviewed, as one entry of the journal. */
@Injectable()
export class PupilImportsService {
  constructor(
    private readonly roster: RosterService,
    private readonly passwords: PupilPasswords,
  ) {}

  /**
   * The decisions must have been made on this school's draft. Returns the logins that it gave to new classic pupils.
   */
  async apply(school: LockedSchool, pupilImport: PupilImport): Promise<Map<Decision, string>> {
    const { draft } = school;
    const { id, actor, origin, decisions, absent, reset } = pupilImport;
    await school.readLogins(loginKeysThatMove(pupilImport));
    leaveAll(draft, [...absent, ...reset]);
    applyDecisions(draft, decisions, { listed: true });
    const newLogins = await this.enrolClassicPupils(school, pupilImport);

    const leavers = [...displacedHolders(decisions), ...absent];
    const resultsOfReset = await this.auditDepartures(school, 'school.reset', reset, actor);
    const resultsOfLeavers = await this.auditDepartures(school, 'pupils.left', leavers, actor);
    await auditPupils(school, 'pupils.restored', leaversBroughtBack(decisions), actor);

    const details: EntryDetails = { ...pupilImport.counts };
    if (origin) {
      details.origin = origin.id;
      if (!draft.mode.entSince) details.switched = 1;
      switchToEnt(draft);
      noteChangeOfEnt(draft);
    }
    if (leavers.length || reset.length) {
      details.leftAt = draft.now;
      details.results = resultsOfReset + resultsOfLeavers;
    }
    if (reset.length) details.reset = reset.length;
    // Giving the count makes an entry even for a file that changes nothing.
    const count = changesAtSchool(draft.uai, draft.enrolmentChanges).length;
    await school.write({ id, action: 'pupils.imported', actor, count, subject: null, details });

    await markNamedGroups(school, pupilImport.groupNames);
    return newLogins;
  }

  /** Notes in the audit trail that these pupils leave. Returns how many results their purge would delete. */
  async auditDepartures(school: LockedSchool, action: Action, pupils: Enrolment[], actor: string): Promise<number> {
    const results = await this.roster.totalResultsAtStake(pupils, school.manager);
    await auditPupils(school, action, pupils, actor, { results, leftAt: school.draft.now });
    return results;
  }

  /** The model enrols new ENT pupils itself. New classic pupils need a login and a password, which it cannot give. */
  private async enrolClassicPupils(
    school: LockedSchool,
    { origin, decisions }: PupilImport,
  ): Promise<Map<Decision, string>> {
    if (origin) return new Map();
    const newLines = decisions.filter(({ choice }) => choice === 'new');
    const newPupils = newLines.map(({ claim }) => ({
      ...detailsOf(claim),
      siecleId: claim.siecleId,
      groups: claim.groups,
    }));
    const enrolments = await this.passwords.enrol(school, 'classique', newPupils);
    for (const [rank, pupil] of enrolments.entries()) {
      school.draft.set(rememberCorrection(pupil, newLines[rank]?.claim.writtenAs));
    }
    return new Map(newLines.map((decision, rank) => [decision, enrolments[rank]?.login ?? '']));
  }
}
