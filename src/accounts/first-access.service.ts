import { Injectable } from '@nestjs/common';
import { v7 as uuid } from 'uuid';
import { shownNames } from '../basics';
import { SchoolsService } from '../establishments';
import { audit, Database, THE_ENT } from '../platform';
import { AdmissionModeService, mayStartAutoAdmission } from '../pupils';
import type { Person } from '../sessions';
import { MembershipRequestsService, Teacher, TeacherLink, TeacherLinksService } from '../teachers';

/** Sets a school or a teacher up at their first sign-in, for an origin that the operator trusts that far. */
@Injectable()
export class FirstAccessService {
  constructor(
    private readonly db: Database,
    private readonly schools: SchoolsService,
    private readonly admissionMode: AdmissionModeService,
    private readonly teacherLinks: TeacherLinksService,
    private readonly requests: MembershipRequestsService,
  ) {}

  /** Starts automatic admission in the person's schools that have no pupils, and where nobody has chosen otherwise. */
  async openSchools({ origin, uais }: Person): Promise<void> {
    for (const uai of uais) {
      if (await this.schools.autoAdmitOriginOf(uai)) continue;
      // Looked at first without the lock, which an import may hold for seconds.
      if (await mayStartAutoAdmission(this.db.manager, uai)) await this.admissionMode.turnOnIfEmpty(uai, origin);
    }
  }

  /**
   * The id of the teacher's new account. It has no address: one that nobody has proved could be a colleague's, who
   * would later be linked to this account by mail.
   */
  admitTeacher(person: Person): Promise<string> {
    const { key, uais, lastName = '', firstName = '' } = person;
    return this.db.transaction(async (tx) => {
      // With the schools locked, two tabs that sign in at once make one account.
      for (const uai of uais.toSorted()) await this.schools.lock(tx, uai);
      const link = await tx.findOneBy(TeacherLink, { key });
      if (link) return link.teacherId;

      const id = uuid();
      const teacher = {
        id,
        ...shownNames({ lastName, firstName, login: id }, 'Professeur'),
        login: null,
        email: null,
        passwordHash: null,
        createdAt: Date.now(),
        disabledAt: null,
      };
      await tx.insert(Teacher, teacher);
      await audit(tx, { action: 'teacher.validated', actor: THE_ENT, subject: id });
      await this.teacherLinks.add(tx, id, person);
      const schools = uais.map((uai) => ({ uai, listed: true }));
      await this.requests.declareWithin(tx, teacher, schools);
      return id;
    });
  }
}
