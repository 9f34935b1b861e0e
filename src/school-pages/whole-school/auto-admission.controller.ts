import { Body, Controller, Get, Post } from '@nestjs/common';
import { normaliseUai, servesSchool } from '../../basics';
import { OriginsService, type Origin, type School } from '../../establishments';
import { NumberField, redirect, TextField, type PageState, type Reply } from '../../platform';
import { WaitingListService } from '../../pupils';
import { CurrentTeacher, TeacherLinksService, type SignedInTeacher } from '../../teachers';
import { page } from '../pages';
import { CurrentSchool, ForSchoolTeachers } from '../school.guard';
import { AutoAdmissionSwitch } from './auto-admission-switch';

class AutoAdmissionDto {
  /** `off`, or anything else for on. */
  @TextField() turn!: string;
  @TextField() origin!: string;
  /** The teacher types the school's UAI to agree to a reset. */
  @TextField(normaliseUai) confirmUai!: string;
  // The losses that the page showed.
  @NumberField() pupils!: number;
  @NumberField() results!: number;
}

@Controller('schools/:uai/auto-admission')
export class AutoAdmissionController {
  constructor(
    private readonly autoAdmission: AutoAdmissionSwitch,
    private readonly origins: OriginsService,
    private readonly teacherLinks: TeacherLinksService,
    private readonly waiting: WaitingListService,
  ) {}

  @Get()
  @ForSchoolTeachers()
  async show(@CurrentSchool() school: School, @CurrentTeacher() teacher: SignedInTeacher): Promise<Reply> {
    const origins = await this.originsFor(school.uai, teacher);
    return page('auto-admission', {
      current: school.autoAdmitOrigin && (await this.origins.require(school.autoAdmitOrigin)),
      origins: origins.filter((origin) => servesSchool(origin, school.uai)),
      hasEntPupils: Boolean(school.entSince),
      losses: await this.autoAdmission.losses(school),
      // What the ENT says of the teacher is the best sign of what it will say of pupils.
      isUnlikely: teacher.ent && (!teacher.ent.role || !teacher.ent.uais.length),
    });
  }

  @Post()
  @ForSchoolTeachers()
  set(
    @CurrentSchool() { uai }: School,
    @CurrentTeacher() teacher: SignedInTeacher,
    @Body() sent: AutoAdmissionDto,
  ): Promise<Reply> {
    return sent.turn === 'off' ? this.turnOff(uai, teacher) : this.turnOn(uai, teacher, sent);
  }

  private async turnOff(uai: string, teacher: SignedInTeacher): Promise<Reply> {
    await this.autoAdmission.turnOff(uai, teacher.id);
    const notice = 'L’admission automatique est désactivée. Les élèves déjà admis restent.';
    return redirect(`/schools/${uai}`, { notice });
  }

  private async turnOn(uai: string, teacher: SignedInTeacher, sent: AutoAdmissionDto): Promise<Reply> {
    const refuse = (state: PageState) => redirect(`/schools/${uai}/auto-admission`, state);
    const origins = await this.originsFor(uai, teacher);
    const origin = origins.find(({ id }) => id === sent.origin);
    if (!origin) return refuse({ status: 403 });

    const agreed = sent.confirmUai === uai ? { pupils: sent.pupils, results: sent.results } : undefined;
    const lossesToAgreeTo = await this.autoAdmission.turnOn(uai, origin, teacher.id, agreed);
    if (!lossesToAgreeTo) {
      const notice = 'L’admission automatique est activée : vos élèves peuvent entrer par l’ENT.';
      return redirect(`/schools/${uai}`, { notice });
    }
    if (!agreed) return refuse({ uaiError: `Pour confirmer, recopiez exactement le code ${uai}.`, status: 422 });
    return refuse({ warning: 'Rien n’a changé : les chiffres ci-dessous viennent d’être actualisés.', status: 409 });
  }

  /** The origins that the school's waiting pupils came by, then the teacher's own. */
  private async originsFor(uai: string, teacher: SignedInTeacher): Promise<Origin[]> {
    const waiting = await this.waiting.waitingAt(uai);
    const pupilsOfSchool = waiting.filter(({ isPupil, isUnplaced }) => isPupil && !isUnplaced);
    const own = await this.teacherLinks.originsOf(teacher);
    const ids = new Set([...pupilsOfSchool.map(({ origin }) => origin), ...own.map(({ id }) => id)]);
    return Promise.all([...ids].map((id) => this.origins.require(id)));
  }
}
