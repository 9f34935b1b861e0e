import { Origin } from './accounts/origin.entity';
import { WaitingPupil } from './accounts/pupils/arrivals/waiting-pupil.entity';
import { GroupMember } from './accounts/pupils/store/group-member.entity';
import { Group } from './accounts/pupils/store/group.entity';
import { ArchiveLine } from './accounts/pupils/journal/archive-line.entity';
import { JournalChange } from './accounts/pupils/journal/journal-change.entity';
import { JournalEntry } from './accounts/pupils/journal/journal-entry.entity';
import { JournalPart } from './accounts/pupils/journal/journal-part.entity';
import { MovedResult } from './accounts/pupils/journal/moved-result.entity';
import { EnrolmentRow } from './accounts/pupils/store/enrolment.entity';
import { MergedAccount } from './accounts/pupils/store/merged-account.entity';
import { Pupil } from './accounts/pupils/store/pupil.entity';
import { Result } from './accounts/pupils/store/result.entity';
import { MailedToken } from './accounts/teachers/mailed-token.entity';
import { Membership } from './accounts/teachers/membership/membership.entity';
import { SignUp } from './accounts/teachers/sign-up/sign-up.entity';
import { TeacherLink } from './accounts/teachers/teacher-link.entity';
import { Teacher } from './accounts/teachers/teacher.entity';
import { Teaching } from './accounts/teachers/teaching/teaching.entity';
import { SchoolClass } from './establishments/school-class.entity';
import { SchoolLock } from './establishments/school-lock.entity';
import { School } from './establishments/school.entity';
import { Mail } from './mail/mail.entity';
import { AuditEntry } from './platform/audit/audit-entry.entity';
import { Tally } from './platform/throttle/tally.entity';
import { Session } from './sessions/session.entity';
import { VisitRow } from './sessions/visit.entity';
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
  EnrolmentRow,
  MergedAccount,
  Group,
  GroupMember,
  Teaching,
  Result,
  Session,
  VisitRow,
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
  JournalChange,
  JournalPart,
  MovedResult,
  JournalEntry,
  ArchiveLine,
];
