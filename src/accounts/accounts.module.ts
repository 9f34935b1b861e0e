import { Module } from '@nestjs/common';
import { EstablishmentsModule } from '../establishments';
import { MailModule } from '../mail';
import { SessionsModule } from '../sessions';
import { ArrivalsService } from './arrivals.service';
import { FirstAccessService } from './first-access.service';
import { IdentitiesService } from './identities.service';
import { OriginsService } from './origins.service';
import { PasswordCheckService } from './passwords/password-check.service';
import { PasswordResetController } from './passwords/password-reset.controller';
import { PasswordResetService } from './passwords/password-reset.service';
import { PasswordStrategy } from './passwords/password.guard';
import { AdmissionsService } from './pupils/doors/admissions.service';
import { PupilArrivalsService } from './pupils/doors/pupil-arrivals.service';
import { PupilLookupService } from './pupils/arrivals/pupil-lookup.service';
import { WaitingListService } from './pupils/arrivals/waiting-list.service';
import { WhereaboutsService } from './pupils/arrivals/whereabouts.service';
import { ClassesService } from './pupils/doors/classes.service';
import { GroupsService } from './pupils/doors/groups.service';
import { ArchiveService } from './pupils/journal/archive.service';
import { JournalService } from './pupils/journal/journal.service';
import { RepairsService } from './pupils/doors/repairs.service';
import { UndoService } from './pupils/doors/undo.service';
import { PupilEditsService } from './pupils/doors/pupil-edits.service';
import { PupilImportsService } from './pupils/doors/pupil-imports.service';
import { PupilPasswords } from './pupils/pupil-passwords';
import { LeaversPurge } from './pupils/doors/purge.service';
import { AdmissionModeService } from './pupils/doors/admission-mode.service';
import { ErasureService } from './pupils/doors/erasure.service';
import { LateResults } from './pupils/doors/late-results.service';
import { ChangeWriter } from './pupils/store/change-writer';
import { SchoolStore } from './pupils/store/school-store';
import { RosterService } from './pupils/store/roster.service';
import { RetirementsService } from './pupils/doors/retirements.service';
import { AdmissionController } from './school-pages/admission.controller';
import { ClassController } from './school-pages/class.controller';
import { GroupController } from './school-pages/group.controller';
import { HistoryLines } from './school-pages/history-lines';
import { HistoryController } from './school-pages/history.controller';
import { LeaversController } from './school-pages/leavers.controller';
import { NewPupilController } from './school-pages/new-pupil.controller';
import { PrintoutsController } from './school-pages/printouts.controller';
import { PupilController } from './school-pages/pupil.controller';
import { RepairsController } from './school-pages/repairs.controller';
import { SchoolOverview } from './school-pages/school-overview';
import { SchoolPageController } from './school-pages/school-page.controller';
import { SelectionController } from './school-pages/selection.controller';
import { UnusedAccountsController } from './school-pages/unused-accounts.controller';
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
import { TeachingsService } from './teachers/teaching/teachings.service';

const exported = [
  WaitingListService,
  ArrivalsService,
  OriginsService,
  IdentitiesService,
  JournalService,
  PupilImportsService,
  PupilEditsService,
  SchoolChangesService,
  PupilArrivalsService,
  RosterService,
  SchoolStore,
  AdmissionModeService,
  ErasureService,
  LateResults,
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
    HistoryController,
    UnusedAccountsController,
    RepairsController,
    ClassController,
    GroupController,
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
    ChangeWriter,
    PupilLookupService,
    WhereaboutsService,
    UndoService,
    RepairsService,
    ArchiveService,
    LeaversPurge,
    HistoryLines,
    GroupsService,
    TeachingsService,
    SchoolOverview,
    ClassesService,
    AddressService,
    RetirementsService,
    FirstAccessService,
    LinkByMailService,
    SignUpForms,
    SignUpsService,
    TeacherSummaries,
  ],
  exports: exported,
})
export class AccountsModule {}
