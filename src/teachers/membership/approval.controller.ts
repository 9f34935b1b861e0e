import { Body, Controller, Get, Post, Query, Res } from '@nestjs/common';
import type { Response } from 'express';
import { textOf } from '../../basics';
import { SchoolsService } from '../../establishments';
import { Database, type FormBody } from '../../platform';
import { BringsOwnProof } from '../../sessions';
import { MailedTokensService, tokenExpired } from '../mailed-tokens.service';
import { sendPage } from '../pages';
import { MembershipRequestsService } from './membership-requests.service';
import { MembershipsService } from './memberships.service';

/** A colleague's answer, from the link that they were mailed. Only a button gives it, never a script. */
@Controller('teacher/approve')
export class ApprovalController {
  constructor(
    private readonly db: Database,
    private readonly mailedTokens: MailedTokensService,
    private readonly memberships: MembershipsService,
    private readonly requests: MembershipRequestsService,
    private readonly schools: SchoolsService,
  ) {}

  @Get()
  async page(@Query('token') token: unknown, @Res() response: Response): Promise<void> {
    const { uai, applicant } = await this.read(textOf(token));
    if (!applicant) return sendPage(response, 'approval-answered');
    sendPage(response, 'approval', { token, applicant, school: await this.schools.label(uai) });
  }

  @Post()
  @BringsOwnProof()
  async answer(@Body() body: FormBody, @Res() response: Response): Promise<void> {
    const { uai, applicant, approver } = await this.read(textOf(body?.token));
    const approved = body?.answer !== 'decline';
    const answered = applicant && (await this.requests.answer(applicant.id, uai, approved, approver));
    sendPage(response, 'approval-answered', { answered, approved });
  }

  /** The link is worth what its recipient is: nothing once they have left the school or been disabled. */
  private async read(token: string) {
    const { about, details, usedAt } = await this.mailedTokens.require(this.db.manager, 'approval', token);
    const [uai = '', teacherId] = about.split('/');
    const approver = (await this.memberships.managersOf(uai)).find(({ id }) => id === details.approver)?.id;
    if (!approver) throw tokenExpired();
    const waiting = (await this.memberships.applicantsAt(uai)).find(({ id }) => id === teacherId);
    return { uai, approver, applicant: usedAt ? undefined : waiting };
  }
}
