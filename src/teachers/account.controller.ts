import { Body, Controller, Get, Param, Post, Res, UseGuards } from '@nestjs/common';
import type { Response } from 'express';
import { textOf } from '../basics';
import { SchoolPicker, type SchoolChoice } from '../establishments';
import { redirectWith, type FormBody } from '../platform';
import { MembershipRequestsService } from './membership/membership-requests.service';
import { MembershipsService } from './membership/memberships.service';
import { sendPage } from './pages';
import { TeacherLinksService } from './teacher-links.service';
import { SignedIn, TeacherGuard, type SignedInTeacher } from './teacher.guard';

@Controller('teacher')
@UseGuards(TeacherGuard)
export class AccountController {
  constructor(
    private readonly teacherLinks: TeacherLinksService,
    private readonly memberships: MembershipsService,
    private readonly requests: MembershipRequestsService,
    private readonly picker: SchoolPicker,
  ) {}

  @Get()
  async page(@SignedIn() teacher: SignedInTeacher, @Res() response: Response): Promise<void> {
    const held = (await this.memberships.schoolsOf(teacher.id))
      .filter(({ grantedAt }) => grantedAt)
      .map(({ uai }) => uai);
    const suggested = teacher.ent?.uais.filter((uai) => !held.includes(uai)) ?? [];
    const choice = await this.picker.read(suggested.length ? { uai: suggested } : undefined, suggested);
    await this.show(response, teacher, choice);
  }

  @Post('schools')
  async join(@SignedIn() teacher: SignedInTeacher, @Body() body: FormBody, @Res() response: Response): Promise<void> {
    const listed = teacher.ent?.uais ?? [];
    const choice = await this.picker.read(body, listed);
    if (choice.browsing || !choice.isValid) return this.show(response, teacher, choice, choice.browsing ? 200 : 422);
    await this.requests.declareLater(
      teacher,
      choice.schools.map(({ uai }) => ({ uai, listed: listed.includes(uai) })),
    );
    redirectWith(response, '/teacher', { notice: 'Votre liste d’établissements est à jour.' });
  }

  @Post('schools/:uai/leave')
  async leave(
    @SignedIn() { id }: SignedInTeacher,
    @Param('uai') uai: string,
    @Res() response: Response,
  ): Promise<void> {
    await this.requests.remove(id, uai, id);
    redirectWith(response, '/teacher', { notice: 'L’établissement est retiré de votre liste.' });
  }

  @Post('links/remove')
  async unlink(@SignedIn() teacher: SignedInTeacher, @Body() body: FormBody, @Res() response: Response): Promise<void> {
    const key = textOf(body?.key);
    if (!teacher.email)
      return redirectWith(response, '/teacher', {
        warning: 'Ajoutez d’abord une adresse : votre ENT est votre seule entrée.',
      });
    await this.teacherLinks.remove(teacher.id, key);
    const endsThisSession = teacher.ent && key.startsWith(`${teacher.ent.origin}:`);
    if (endsThisSession) sendPage(response, 'unlinked', { teacherName: null });
    else redirectWith(response, '/teacher', { notice: 'La liaison est retirée.' });
  }

  private async show(
    response: Response,
    { id }: SignedInTeacher,
    choice: SchoolChoice,
    status?: number,
  ): Promise<void> {
    const [schools, links] = [await this.memberships.schoolsOf(id), await this.teacherLinks.of(id)];
    sendPage(
      response,
      'account',
      { schools, links, choice, returnPath: status && `${String(response.app.locals.base)}/teacher` },
      { status },
    );
  }
}
