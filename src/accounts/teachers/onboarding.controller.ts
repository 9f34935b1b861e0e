import { Controller, Get, Req, Res } from '@nestjs/common';
import type { Request, Response } from 'express';
import { Refusal } from '../../platform/errors';
import { pagesIn } from '../../platform/web/pages';
import { SESSION_REFUSALS } from '../../sessions/refusals';
import { SessionsService } from '../../sessions/sessions.service';

const sendPage = pagesIn(__dirname);

@Controller('teacher/onboarding')
export class OnboardingController {
  constructor(private readonly sessions: SessionsService) {}

  @Get()
  async page(@Req() request: Request, @Res() response: Response): Promise<void> {
    const ent = (await this.sessions.current(request))?.content.ent;
    if (!ent || ent.role === 'pupil') throw new Refusal(SESSION_REFUSALS.SIGNED_OUT);
    sendPage(response, 'onboarding', { ent });
  }
}
