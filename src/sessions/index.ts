export { browserOf, FromBrowser, responseOf, sessionCookie, type Browser, type CookieChanges } from './browser';
export { entDigests, type EntDigests, type EntSession } from './ent-session';
export { BringsOwnProof, FormTokens } from './form-tokens';
export { ATTEMPTS_PER_ACCOUNT, ATTEMPTS_PER_NAME } from './password-limits';
export { SESSION_REFUSALS } from './refusals';
export {
  withStage,
  type Account,
  type Destination,
  type OriginTerms,
  type Person,
  type Role,
  type SessionContent,
} from './session-content';
export { Session } from './session.entity';
export { SessionsModule } from './sessions.module';
export { SessionsService, visitorSubject } from './sessions.service';
export { VisitRow, type NewVisit } from './visit.entity';
