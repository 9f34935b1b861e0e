import { Body, Controller, Get, Post, Query } from '@nestjs/common';
import { fullName, randomToken } from '../../basics';
import type { Origin, School } from '../../establishments';
import { OptionalTextField, redirect, TextField, type PageState, type Reply } from '../../platform';
import { AdmissionsService, ClassesService, PupilEditsService } from '../../pupils';
import { CurrentTeacher, TeacherLinksService, type SignedInTeacher } from '../../teachers';
import { classPath } from '../lists/list-query';
import { undoable } from '../notices';
import { page } from '../pages';
import { CurrentSchool, ForSchoolTeachers } from '../school.guard';
import { PupilForm, samePupilQuestion } from './pupil-form';

class PreselectedClassDto {
  @OptionalTextField() class?: string;
}

class NewPupilForm extends PupilForm {
  /** Random, and the same in both requests of a double click, which thus adds one pupil. */
  @TextField() formId!: string;
}

/** Adding a pupil by hand: with a password or, in a school that has switched, under an ENT login. */
@Controller('schools/:uai/new-pupil')
export class NewPupilController {
  constructor(
    private readonly edits: PupilEditsService,
    private readonly teacherLinks: TeacherLinksService,
    private readonly admissions: AdmissionsService,
    private readonly classes: ClassesService,
  ) {}

  @Get()
  @ForSchoolTeachers()
  async show(
    @CurrentSchool() school: School,
    @CurrentTeacher() teacher: SignedInTeacher,
    @Query() { class: chosenClass }: PreselectedClassDto,
  ): Promise<Reply> {
    const origin = await this.originOf(school, teacher);
    const classNames = await this.classes.namesOf(school.uai);
    return page('new-pupil', { origin, classNames, chosenClass, formId: randomToken() });
  }

  @Post()
  @ForSchoolTeachers()
  async add(
    @CurrentSchool() school: School,
    @CurrentTeacher() teacher: SignedInTeacher,
    @Body() form: NewPupilForm,
  ): Promise<Reply> {
    const refusedState = form.stateIfRefused(await this.classes.namesOf(school.uai));
    if (refusedState) return backToForm(school, refusedState);
    return form.login ? this.addEntPupil(school, teacher, form) : this.addManualPupil(school, teacher, form);
  }

  private async addManualPupil({ uai }: School, teacher: SignedInTeacher, form: NewPupilForm): Promise<Reply> {
    const { id, entry } = await this.edits.addManual(uai, form.details, form.formId, teacher.id);
    const notice = 'L’élève est ajouté. Remettez-lui son identifiant et son mot de passe.';
    return redirect(`/schools/${uai}/pupils/${id}`, undoable(notice, entry, `/schools/${uai}`));
  }

  private async addEntPupil(school: School, teacher: SignedInTeacher, form: NewPupilForm): Promise<Reply> {
    const { details, login, answer } = form;
    const origin = await this.originOf(school, teacher);
    const admission = await this.admissions.addByLogin(school, origin, { ...details, login, answer }, teacher.id);
    if (!admission || 'unnamed' in admission) {
      const errors = { login: 'Cet identifiant est déjà dans la liste de l’établissement.' };
      return backToForm(school, { ...form.echo(), errors, status: 422 });
    }
    if ('mayBe' in admission) return backToForm(school, samePupilQuestion(form, admission.mayBe, school.uai));
    const path = classPath(school.uai, details.className);
    return redirect(path, undoable(`${fullName(form)} peut entrer par l’ENT.`, admission.entry, path));
  }

  /** The ENT whose logins this teacher can add, if any. */
  private async originOf({ entSince }: School, teacher: SignedInTeacher): Promise<Origin | undefined> {
    if (!entSince) return undefined;
    const [origin] = await this.teacherLinks.originsOf(teacher);
    return origin;
  }
}

const backToForm = ({ uai }: School, state: PageState) => redirect(`/schools/${uai}/new-pupil`, state);
