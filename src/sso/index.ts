export { MAX_LOGOUT_BYTES, readLogoutRequest } from './cas-client/logout-request';
export { overlapOf } from './handoff/application-overlaps';
export { applicationCommands } from './handoff/application.commands';
export { Application } from './handoff/application.entity';
export { logoutRequestXml } from './handoff/logout-notices';
export { SEALED_TICKET } from './handoff/ticket.entity';
export { TICKET_LIFE } from './handoff/tickets.service';
export { LOGOUT_EVENT } from './oidc-client/logout-token';
export { SECRET_PURPOSE as CLIENT_SECRET_PURPOSE } from './oidc-client/oidc-settings';
export { diagnosisCommands } from './origins/diagnosis/diagnosis.commands';
export { CERTIFICATE_WARNING_DAYS, type Finding } from './origins/diagnosis/findings';
export { OriginChecks } from './origins/diagnosis/origin-checks';
export { OriginTest } from './origins/diagnosis/origin-test.entity';
export { OriginTests, TEST_RESULT_DAYS } from './origins/diagnosis/origin-tests';
export { ACTIVITY_DAYS, ActivityService, type ActivitySummary } from './origins/health/activity.service';
export type { SeenCertificate } from './origins/health/certificate.entity';
export { CertificatesService } from './origins/health/certificates.service';
export { applyOptions, blankOrigin, type GivenOptions } from './origins/options/apply-options';
export {
  checkCasUrl,
  checkCertificates,
  checkClientId,
  checkIssuer,
  checkSchools,
} from './origins/options/option-checks';
export type { ConfiguredOrigin } from './origins/origin-connection.entity';
export { OriginConnectionsService } from './origins/origin-connections.service';
export { OriginRemovalService } from './origins/origin-removal.service';
export { protocolNameOf } from './origins/origin-summary';
export { originCommands } from './origins/origin.commands';
export { CALLBACK_PATH, LOGOUT_PATH, SIGN_IN_LINK_PATH, signInLinkPath } from './origins/sign-in-link';
export { USER_AGENT } from './protocol/ent-client';
export { SSO_REFUSALS } from './refusals';
export { SsoModule } from './sso.module';
