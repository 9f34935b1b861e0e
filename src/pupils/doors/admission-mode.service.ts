import { Injectable } from '@nestjs/common';
import type { EntityManager } from 'typeorm';
import { School } from '../../establishments';
import { THE_ENT } from '../../platform';
import { leaveAll, switchToEnt, type Enrolment } from '../model';
import { EnrolmentRow } from '../store/enrolment.entity';
import { SchoolStore, type OpenSchool } from '../store/school-store';
import { PupilImportsService } from './pupil-imports.service';

/** Whether nobody has chosen how the school admits, and it has no pupil. Leavers count: they can still come back. */
export async function mayStartAutoAdmission(manager: EntityManager, uai: string): Promise<boolean> {
  const school = await manager.findOneBy(School, { uai });
  return !school?.autoAdmitOrigin && !school?.admissionChosenAt && !(await manager.existsBy(EnrolmentRow, { uai }));
}

/** Turns a school's automatic admission on or off. */
@Injectable()
export class AdmissionModeService {
  constructor(
    private readonly store: SchoolStore,
    private readonly imports: PupilImportsService,
  ) {}

  /** It is a switch to the ENT. The pupils of the `reset` leave in the same entry, so that one undoing takes back both. */
  async turnOn(school: OpenSchool, origin: string, actor: string, reset: Enrolment[] = []) {
    const { draft } = school;
    leaveAll(draft, reset);
    draft.mode = { ...draft.mode, autoAdmitOrigin: origin };
    switchToEnt(draft);
    const results = await this.imports.auditDepartures(school, 'school.reset', reset, actor);
    const details = { origin, ...(reset.length > 0 && { reset: reset.length, results, leftAt: draft.now }) };
    return school.write({ action: 'school.auto-admit', actor, subject: null, details });
  }

  /** On an origin's word alone, where the operator has agreed to it. */
  turnOnIfEmpty(uai: string, origin: string): Promise<void> {
    return this.store.change(uai, async (school) => {
      if (await mayStartAutoAdmission(school.manager, uai)) await this.turnOn(school, origin, THE_ENT);
    });
  }

  /** Even if it is off already, this is a choice, which no origin then overrules. */
  turnOff(uai: string, actor: string) {
    return this.store.change(uai, async (school) => {
      school.draft.mode = { ...school.draft.mode, autoAdmitOrigin: null };
      await school.manager.update(School, { uai }, { admissionChosenAt: school.draft.now });
      return school.write({ action: 'school.no-auto-admit', actor, count: 0 });
    });
  }
}
