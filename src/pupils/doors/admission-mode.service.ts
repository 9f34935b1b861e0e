import { Injectable } from '@nestjs/common';
import type { EntityManager } from 'typeorm';
import { School } from '../../establishments';
import { THE_ENT } from '../../platform';
import type { EntryDetails } from '../journal/entry-details';
import { leaveAll, switchToEnt, type Enrolment } from '../model';
import { EnrolmentRow } from '../store/enrolment.entity';
import { SchoolStore, type LockedSchool } from '../store/school-store';
import { PupilImportsService } from './pupil-imports.service';

/**
 * Whether an origin may turn automatic admission on by itself: nobody has chosen how the school admits, and it has no
 * pupil. Leavers count as pupils, since they can still come back.
 */
export async function mayStartAutoAdmission(manager: EntityManager, uai: string): Promise<boolean> {
  const school = await manager.findOneBy(School, { uai });
  if (school?.autoAdmitOrigin || school?.admissionChosenAt) return false;
  const hasPupils = await manager.existsBy(EnrolmentRow, { uai });
  return !hasPupils;
}

/** Turns a school's automatic admission on or off. */
@Injectable()
export class AdmissionModeService {
  constructor(
    private readonly store: SchoolStore,
    private readonly imports: PupilImportsService,
  ) {}

  /**
   * This also switches the school to the ENT, which may need a reset. The `resetPupils` leave in the same entry, so
   * that one undoing takes back both.
   */
  async turnOn(school: LockedSchool, origin: string, actor: string, resetPupils: Enrolment[] = []) {
    const { draft } = school;
    leaveAll(draft, resetPupils);
    draft.mode = { ...draft.mode, autoAdmitOrigin: origin };
    switchToEnt(draft);
    const results = await this.imports.auditDepartures(school, 'school.reset', resetPupils, actor);
    const reset = resetPupils.length;
    const details: EntryDetails = reset ? { origin, reset, results, leftAt: draft.now } : { origin };
    return school.write({ action: 'school.auto-admit', actor, subject: null, details });
  }

  /** For an origin that the operator allows to start automatic admission with no teacher's decision. */
  turnOnIfEmpty(uai: string, origin: string): Promise<void> {
    return this.store.change(uai, async (school) => {
      if (await mayStartAutoAdmission(school.manager, uai)) await this.turnOn(school, origin, THE_ENT);
    });
  }

  /** It records the choice even if admission is off already, so that no origin turns it on later. */
  turnOff(uai: string, actor: string) {
    return this.store.change(uai, async (school) => {
      school.draft.mode = { ...school.draft.mode, autoAdmitOrigin: null };
      await school.manager.update(School, { uai }, { admissionChosenAt: school.draft.now });
      return school.write({ action: 'school.no-auto-admit', actor, count: 0 });
    });
  }
}
