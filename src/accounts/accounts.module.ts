import { Module } from '@nestjs/common';
import { EstablishmentsModule } from '../establishments';
import { MailModule } from '../mail';
import { SessionsModule } from '../sessions';
import { ArrivalsService } from './arrivals.service';
import { IdentitiesService } from './identities.service';
import { OriginsService } from './origins.service';
import { PasswordCheckService } from './passwords/password-check.service';
import { PasswordResetController } from './passwords/password-reset.controller';
import { PasswordResetService } from './passwords/password-reset.service';
import { PasswordStrategy } from './passwords/password.guard';
import { AdmissionsService } from './pupils/admissions.service';
import { AutoAdmissionsService } from './pupils/auto-admissions.service';
import { ClassesService } from './pupils/classes.service';
import { ConfirmationsService } from './pupils/confirmations.service';
import { DeparturesService } from './pupils/departures.service';
import { EnrolmentsService } from './pupils/enrolments.service';
import { PupilArrivalsService } from './pupils/pupil-arrivals.service';
import { PupilEditsService } from './pupils/pupil-edits.service';
import { PupilLoginsService } from './pupils/pupil-logins.service';
import { PupilLookupService } from './pupils/pupil-lookup.service';
import { PupilPasswords } from './pupils/pupil-passwords';
import { RosterService } from './pupils/roster.service';
import { UnseenPupilsService } from './pupils/unseen-pupils.service';
import { WaitingListService } from './pupils/waiting-list.service';
import { AdmissionController } from './school-pages/admission.controller';
import { ClassController } from './school-pages/class.controller';
import { LeaversController } from './school-pages/leavers.controller';
import { NewPupilController } from './school-pages/new-pupil.controller';
import { PrintoutsController } from './school-pages/printouts.controller';
import { PupilController } from './school-pages/pupil.controller';
import { SchoolPageController } from './school-pages/school-page.controller';
import { SelectionController } from './school-pages/selection.controller';
import { AccountController } from './teachers/account.controller';
import { AddressService } from './teachers/address.service';
import { LinkByMailController } from './teachers/link-by-mail.controller';
import { LinkByMailService } from './teachers/link-by-mail.service';
import { MailedTokensService } from './teachers/mailed-tokens.service';
import { ApprovalController } from './teachers/membership/approval.controller';
import { ColleaguesController } from './teachers/membership/colleagues.controller';
import { MembershipRequestsService } from './teachers/membership/membership-requests.service';
import { MembershipsService } from './teachers/membership/memberships.service';
import { SchoolChangeController } from './teachers/membership/school-change.controller';
import { SchoolChangesService } from './teachers/membership/school-changes.service';
import { ProfileController } from './teachers/profile.controller';
import { ActivationController } from './teachers/sign-up/activation.controller';
import { ActivationService } from './teachers/sign-up/activation.service';
import { OnboardingController } from './teachers/sign-up/onboarding.controller';
import { PendingController } from './teachers/sign-up/pending.controller';
import { SignUpForms } from './teachers/sign-up/sign-up-forms';
import { SignUpController } from './teachers/sign-up/sign-up.controller';
import { SignUpsService } from './teachers/sign-up/sign-ups.service';
import { TeacherLinksService } from './teachers/teacher-links.service';
import { TeacherSummaries } from './teachers/teacher-summaries';
import { TeacherTransfer } from './teachers/teacher-transfer';
import { TeacherGuard } from './teachers/teacher.guard';
import { TeachersService } from './teachers/teachers.service';

const exported = [
  ArrivalsService,
  OriginsService,
  IdentitiesService,
  EnrolmentsService,
  PupilLookupService,
  DeparturesService,
  PupilEditsService,
  SchoolChangesService,
  PupilArrivalsService,
  PupilLoginsService,
  ConfirmationsService,
  WaitingListService,
  RosterService,
  TeachersService,
  TeacherTransfer,
  TeacherGuard,
  TeacherLinksService,
  MembershipsService,
];

@Module({
  imports: [EstablishmentsModule, MailModule, SessionsModule],
  controllers: [
    OnboardingController,
    SignUpController,
    PendingController,
    ActivationController,
    AccountController,
    ApprovalController,
    ColleaguesController,
    PasswordResetController,
    SchoolPageController,
    NewPupilController,
    PupilController,
    AdmissionController,
    LeaversController,
    ClassController,
    SelectionController,
    PrintoutsController,
    ProfileController,
    SchoolChangeController,
    LinkByMailController,
  ],
  providers: [
    ...exported,
    ActivationService,
    MailedTokensService,
    MembershipRequestsService,
    PasswordCheckService,
    PasswordResetService,
    PasswordStrategy,
    PupilPasswords,
    AdmissionsService,
    AutoAdmissionsService,
    ClassesService,
    AddressService,
    UnseenPupilsService,
    LinkByMailService,
    SignUpForms,
    SignUpsService,
    TeacherSummaries,
  ],
  exports: exported,
})
export class AccountsModule {}
