export { SchoolPagesModule } from './school-pages.module';
export { CurrentSchool, ForSchoolTeachers } from './school.guard';
export { autoAdmissionCommand } from './whole-school/auto-admission.command';
export { resetCommand } from './whole-school/reset.command';
export { ResetService, type Losses } from './whole-school/reset.service';
export { retireCommand } from './whole-school/retire.command';
export { schoolShowCommand } from './whole-school/school-show.command';
