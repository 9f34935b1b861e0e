export { AdmissionModeService, mayStartAutoAdmission } from './doors/admission-mode.service';
export { AdmissionsService } from './doors/admissions.service';
export { AdoptionService, type ExistingPupil, type PlannedAdoption } from './doors/adoption.service';
export { findTraces, type ChildTraces } from './doors/child-traces';
export { ClassesService, type ClassSummary } from './doors/classes.service';
export { EntReplacementService } from './doors/ent-replacement.service';
export { ErasureService } from './doors/erasure.service';
export { GroupsService, isFromLastYear } from './doors/groups.service';
export {
  childWithoutAccount,
  othersUnderLogin,
  ownerOfLogin,
  type Owner,
  type WantedChild,
} from './doors/identify-child';
export { LateResultsService } from './doors/late-results.service';
export { PupilEditsService } from './doors/pupil-edits.service';
export { PupilImportsService } from './doors/pupil-imports.service';
export { PupilSignInService } from './doors/pupil-sign-in.service';
export { RepairsService } from './doors/repairs.service';
export { SchoolMergeService, type SchoolMerge } from './doors/school-merge.service';
export { eraseSignIns, findSignInsByLogin, type Comer } from './doors/sign-ins-by-login';
export { UndoService, type UndoPreview } from './doors/undo.service';
export {
  ACTION_NAMES,
  definitionOf,
  labelOf,
  onlyOperatorUndoes,
  undoingWouldRedo,
  type ActionDefinition,
} from './journal/actions';
export { ArchiveService } from './journal/archive.service';
export { mergedSchoolsOf } from './journal/entry-details';
export { JournalEntry } from './journal/journal-entry.entity';
export { journalCommands } from './journal/journal.commands';
export { JournalService } from './journal/journal.service';
export { snapshotOf } from './journal/snapshot';
export { PupilFinderService, type KeptOutChild, type WantedPerson } from './pupil-finder.service';
export { describePupil } from './pupil-json';
export { frenchOrder, inClassOrder } from './pupil-order';
export { MAX_PUPIL_PASSWORD_BYTES, PUPIL_PASSWORD_PURPOSE, PupilPasswords } from './pupil-passwords';
export { pupilCommands } from './pupil.commands';
export { PupilsModule } from './pupils.module';
export { PUPIL_REFUSALS } from './refusals';
export { EnrolmentRow } from './store/enrolment.entity';
export { ensureGroups } from './store/group-copies';
export { Group } from './store/group.entity';
export { PupilLookupService } from './store/pupil-lookup.service';
export { Pupil } from './store/pupil.entity';
export { Result } from './store/result.entity';
export { countResultsByAccount } from './store/result-queries';
export { RosterService, type PupilFilter, type Retirement } from './store/roster.service';
export { SchoolReader } from './store/school-reader';
export { SchoolStore, type LockedSchool } from './store/school-store';
export { contestedAccount, PupilStatusService, withoutRepeats, type PupilStatus } from './waiting/pupil-status.service';
export { isFullyDescribed, stampOf, WaitingListService } from './waiting/waiting-list.service';
export { Attempt } from './waiting/attempt.entity';
export { waitingCommands } from './waiting/waiting.commands';
