export { AccountsModule } from './accounts.module';
export { IdentitiesService, type Identity } from './identities.service';
export { OriginChangesService } from './origin-changes.service';
export { PASSWORD_FAILURES, type PasswordCheck } from './password-check.service';
export { CheckedPassword, PasswordGuard, TypedLoginDto } from './password.guard';
export { SignInDecisionsService, type SignInDecision } from './sign-in-decisions.service';
