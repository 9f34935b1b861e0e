import { Ent } from './accounts/ent.entity';
import { Enrolment } from './accounts/pupils/enrolment.entity';
import { Pupil } from './accounts/pupils/pupil.entity';
import { Result } from './accounts/pupils/result.entity';
import { SchoolClass } from './establishments/school-class.entity';
import { School } from './establishments/school.entity';
import { AuditEntry } from './platform/audit/audit-entry.entity';
import { Session } from './sessions/session.entity';
import { CasServer } from './sso/ent/cas-server.entity';
import { Application } from './sso/handoff/application.entity';
import { Ticket } from './sso/handoff/ticket.entity';

export const ENTITIES = [
  Ent,
  CasServer,
  Application,
  School,
  SchoolClass,
  Pupil,
  Enrolment,
  Result,
  Session,
  Ticket,
  AuditEntry,
];
