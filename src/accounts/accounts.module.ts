import { Module } from '@nestjs/common';
import { EstablishmentsModule } from '../establishments/establishments.module';
import { MailModule } from '../mail/mail.module';
import { SessionsModule } from '../sessions/sessions.module';
import { ArrivalsService } from './arrivals.service';
import { EntsService } from './ents.service';
import { IdentitiesService } from './identities.service';
import { PasswordCheckService } from './passwords/password-check.service';
import { PasswordResetController } from './passwords/password-reset.controller';
import { PasswordResetService } from './passwords/password-reset.service';
import { PasswordStrategy } from './passwords/password.guard';
import { EnrolmentsService } from './pupils/enrolments.service';
import { NewPupilController } from './pupils/new-pupil.controller';
import { PupilEditsService } from './pupils/pupil-edits.service';
import { PupilLookupService } from './pupils/pupil-lookup.service';
import { PupilPasswords } from './pupils/pupil-passwords';
import { PupilController } from './pupils/pupil.controller';
import { RemovalsService } from './pupils/removals.service';
import { RosterService } from './pupils/roster.service';
import { SchoolPageController } from './pupils/school-page.controller';
import { AdmissionController } from './pupils/waiting/admission.controller';
import { WaitingListService } from './pupils/waiting/waiting-list.service';
import { AccountController } from './teachers/account.controller';
import { LinksService } from './teachers/links.service';
import { MailedLinksService } from './teachers/mailed-links.service';
import { ApprovalController } from './teachers/membership/approval.controller';
import { ColleaguesController } from './teachers/membership/colleagues.controller';
import { MembersService } from './teachers/membership/members.service';
import { MembershipsService } from './teachers/membership/memberships.service';
import { ActivationController } from './teachers/sign-up/activation.controller';
import { ActivationService } from './teachers/sign-up/activation.service';
import { OnboardingController } from './teachers/sign-up/onboarding.controller';
import { PendingController } from './teachers/sign-up/pending.controller';
import { SignUpForms } from './teachers/sign-up/sign-up-forms';
import { SignUpController } from './teachers/sign-up/sign-up.controller';
import { SignUpsService } from './teachers/sign-up/sign-ups.service';
import { TeacherSummaries } from './teachers/teacher-summaries';
import { TeacherTransfer } from './teachers/teacher-transfer';
import { TeacherGuard } from './teachers/teacher.guard';
import { TeachersService } from './teachers/teachers.service';

const exported = [
  ArrivalsService,
  EntsService,
  IdentitiesService,
  EnrolmentsService,
  PupilLookupService,
  RemovalsService,
  RosterService,
  TeachersService,
  TeacherTransfer,
  TeacherGuard,
  LinksService,
  MembersService,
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
  ],
  providers: [
    ...exported,
    ActivationService,
    MailedLinksService,
    MembershipsService,
    PasswordCheckService,
    PasswordResetService,
    PasswordStrategy,
    PupilEditsService,
    PupilPasswords,
    WaitingListService,
    SignUpForms,
    SignUpsService,
    TeacherSummaries,
  ],
  exports: exported,
})
export class AccountsModule {}
