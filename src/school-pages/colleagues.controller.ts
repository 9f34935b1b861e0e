import { Body, Controller, Get, Param, Post, Res, UseGuards } from '@nestjs/common';
import type { Response } from 'express';
import type { School } from '../establishments';
import { redirectWith, type FormBody } from '../platform';
import { MembershipRequestsService, MembershipsService, SignedIn, type SignedInTeacher } from '../teachers';
import { sendPage } from './pages';
import { ManagedSchool, SchoolGuard, type Address } from './school.guard';

/** A school's teachers. A request can be answered here too, for when the mail is lost or its link has expired. */
@Controller('schools/:uai/colleagues')
@UseGuards(SchoolGuard)
export class ColleaguesController {
  constructor(
    private readonly memberships: MembershipsService,
    private readonly requests: MembershipRequestsService,
  ) {}

  @Get()
  async page(@ManagedSchool() { uai }: School, @Res() response: Response): Promise<void> {
    const colleagues = (await this.memberships.of(uai)).filter(({ grantedAt }) => grantedAt);
    sendPage(response, 'colleagues', { colleagues });
  }

  @Post(':id/remove')
  async remove(
    @Param() { uai, id }: Address,
    @SignedIn() teacher: SignedInTeacher,
    @Res() response: Response,
  ): Promise<void> {
    const removed = id !== teacher.id && (await this.requests.remove(id, uai, teacher.id));
    const state = removed
      ? { notice: 'Votre collègue ne gère plus cet établissement. Un courriel l’en informe.' }
      : { warning: 'Cette personne n’est plus dans la liste.' };
    redirectWith(response, `/schools/${uai}/colleagues`, state);
  }

  @Post(':id')
  async answer(
    @ManagedSchool() { uai }: School,
    @SignedIn() teacher: SignedInTeacher,
    @Param('id') applicantId: string,
    @Body() body: FormBody,
    @Res() response: Response,
  ): Promise<void> {
    const approved = body?.answer === 'approve';
    const answered = await this.requests.answer(applicantId, uai, approved, teacher.id);
    const notice = approved
      ? 'La demande est acceptée : votre collègue en est informé par courriel.'
      : 'La demande est refusée.';
    redirectWith(
      response,
      `/schools/${uai}`,
      answered ? { notice } : { warning: 'Cette demande a déjà reçu une réponse.' },
    );
  }
}
