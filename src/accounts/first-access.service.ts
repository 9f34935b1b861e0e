import { Injectable } from '@nestjs/common';
import type { EntityManager } from 'typeorm';
import { v7 as uuid } from 'uuid';
import { shownNames } from '../basics';
import { SchoolsService, type School } from '../establishments';
import { audit, Database, THE_ENT } from '../platform';
import type { Person } from '../sessions';
import { Enrolment } from './pupils/store/enrolment.entity';
import { MembershipRequestsService } from './teachers/membership/membership-requests.service';
import { TeacherLink } from './teachers/teacher-link.entity';
import { TeacherLinksService } from './teachers/teacher-links.service';
import { Teacher } from './teachers/teacher.entity';

/** What an origin's word alone sets up, where the operator has agreed to it. */
@Injectable()
export class FirstAccessService {
  constructor(
    private readonly db: Database,
    private readonly schools: SchoolsService,
    private readonly teacherLinks: TeacherLinksService,
    private readonly requests: MembershipRequestsService,
  ) {}

  /** Starts automatic admission in the person's schools that have no pupils, and where nobody has chosen otherwise. */
  async openSchools({ origin, uais }: Person): Promise<void> {
    for (const uai of uais) {
      if (await this.schools.autoAdmitOriginOf(uai)) continue;
      // Looked at first without the lock, which an import may hold for seconds.
      if (!(await mayOpen(this.db.manager, await this.schools.describeOne(uai)))) continue;
      await this.db.transaction(async (tx) => {
        if (!(await mayOpen(tx, await this.schools.lock(tx, uai)))) return;
        await this.schools.switchToEnt(tx, uai);
        await this.schools.setAutoAdmission(tx, uai, origin);
        await audit(tx, { action: 'school.auto-admit', actor: THE_ENT, uai, details: { origin } });
      });
    }
  }

  /**
   * The id of the teacher's new account. It has no address: one that nobody has proved could be a colleague's, who
   * would later be linked to this account by mail.
   */
  admitTeacher(person: Person): Promise<string> {
    const { key, uais, lastName = '', firstName = '' } = person;
    return this.db.transaction(async (tx) => {
      // Two tabs at once make one account.
      for (const uai of uais.toSorted()) await this.schools.lock(tx, uai);
      const link = await tx.findOneBy(TeacherLink, { key });
      if (link) return link.teacherId;

      const id = uuid();
      const teacher = {
        id,
        ...shownNames({ lastName, firstName, login: id }, 'Professeur'),
        ...{ login: null, email: null, passwordHash: null, createdAt: Date.now(), disabledAt: null },
      };
      await tx.insert(Teacher, teacher);
      await audit(tx, { action: 'teacher.validated', actor: THE_ENT, subject: id });
      await this.teacherLinks.add(tx, id, person);
      await this.requests.declare(
        tx,
        teacher,
        uais.map((uai) => ({ uai, listed: true })),
      );
      return id;
    });
  }
}

/** Leavers count as pupils: they can still come back to their results. */
async function mayOpen(manager: EntityManager, { uai, autoAdmitOrigin, admissionChosenAt }: School): Promise<boolean> {
  return !autoAdmitOrigin && !admissionChosenAt && !(await manager.existsBy(Enrolment, { uai }));
}
