import { Body, Controller, Get, Post, Query, Res } from '@nestjs/common';
import type { Response } from 'express';
import { textOf, withQuery } from '../../basics';
import type { FormBody } from '../../platform';
import { BringsOwnProof } from '../../sessions';
import { MembershipsService } from '../membership/memberships.service';
import { sendPage } from '../pages';
import { ActivationService } from './activation.service';

/** The mailed link. It needs no cookie, so that it works on any device, and it opens no session. */
@Controller('teacher/validate')
export class ActivationController {
  constructor(
    private readonly activation: ActivationService,
    private readonly memberships: MembershipsService,
  ) {}

  @Get()
  async page(@Query('token') token: unknown, @Res() response: Response): Promise<void> {
    sendPage(response, (await this.activation.isDone(textOf(token))) ? 'already-validated' : 'validate', { token });
  }

  @Post()
  @BringsOwnProof()
  async validate(@Body() body: FormBody, @Res() response: Response): Promise<void> {
    const signUp = await this.activation.activate(textOf(body?.token));
    if (!signUp) return sendPage(response, 'already-validated');
    const entLink = signUp.origin && withQuery('/sso/enter', { origin: signUp.origin });
    sendPage(response, 'validated', { entLink, schools: await this.memberships.schoolsOf(signUp.id) });
  }
}
