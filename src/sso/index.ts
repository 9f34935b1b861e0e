export { MAX_LOGOUT_BYTES, readLogoutRequest } from './cas-client/logout-request';
export { applicationCommands } from './handoff/application.commands';
export { logoutRequestXml } from './handoff/logout-notices';
export { LOGOUT_EVENT } from './oidc-client/logout-token';
export { diagnosisCommands } from './origins/diagnosis/diagnosis.commands';
export { originCommands } from './origins/origin.commands';
export { CALLBACK_PATH, LOGOUT_PATH, SIGN_IN_LINK_PATH, signInLinkPath } from './origins/sign-in-link';
export { SsoModule } from './sso.module';
