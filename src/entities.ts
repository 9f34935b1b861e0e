import { Origin } from './accounts/origin.entity';
import { Enrolment } from './accounts/pupils/enrolment.entity';
import { InactiveEnrolment } from './accounts/pupils/inactive-enrolment.entity';
import { Pupil } from './accounts/pupils/pupil.entity';
import { Result } from './accounts/pupils/result.entity';
import { WaitingPupil } from './accounts/pupils/waiting-pupil.entity';
import { MailedToken } from './accounts/teachers/mailed-token.entity';
import { Membership } from './accounts/teachers/membership/membership.entity';
import { SignUp } from './accounts/teachers/sign-up/sign-up.entity';
import { TeacherLink } from './accounts/teachers/teacher-link.entity';
import { Teacher } from './accounts/teachers/teacher.entity';
import { SchoolClass } from './establishments/school-class.entity';
import { SchoolLock } from './establishments/school-lock.entity';
import { School } from './establishments/school.entity';
import { ImportRecord } from './import/history/import-record.entity';
import { ArchiveLine } from './import/reset/archive-line.entity';
import { Mail } from './mail/mail.entity';
import { AuditEntry } from './platform/audit/audit-entry.entity';
import { Tally } from './platform/throttle/tally.entity';
import { Session } from './sessions/session.entity';
import { Application } from './sso/handoff/application.entity';
import { Ticket } from './sso/handoff/ticket.entity';
import { OriginConnection } from './sso/origins/origin-connection.entity';

export const ENTITIES = [
  Origin,
  OriginConnection,
  Application,
  School,
  SchoolClass,
  SchoolLock,
  Pupil,
  Enrolment,
  InactiveEnrolment,
  Result,
  Session,
  Ticket,
  AuditEntry,
  Teacher,
  TeacherLink,
  Membership,
  SignUp,
  MailedToken,
  Mail,
  Tally,
  WaitingPupil,
  ImportRecord,
  ArchiveLine,
];
