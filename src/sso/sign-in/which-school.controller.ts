import { Body, Controller, Get, Post, Res } from '@nestjs/common';
import type { Response } from 'express';
import { Refusal, textOf } from '../../basics';
import { SchoolsService } from '../../establishments';
import { pagesIn, redirect, type FormBody } from '../../platform';
import { PupilSignInService } from '../../pupils';
import { FromBrowser, SESSION_REFUSALS, SessionsService, type Browser, type SessionContent } from '../../sessions';

const sendPage = pagesIn(__dirname);

/** Asks a pupil about a school that has listed them, when their ENT does not say. */
@Controller('sso/which-school')
export class WhichSchoolController {
  constructor(
    private readonly sessions: SessionsService,
    private readonly pupils: PupilSignInService,
    private readonly schools: SchoolsService,
  ) {}

  @Get()
  async page(@FromBrowser() browser: Browser, @Res() response: Response): Promise<void> {
    const session = await this.sessionOf(browser);
    const pupil = session.stage === 'asked' && (await this.pupils.question(session.ent));
    if (!pupil) return redirect(response, '/sso/continue');
    const school = await this.schools.describeOne(pupil.uai);
    sendPage(response, 'which-school', { pupil, school }, { formLeadsAway: true });
  }

  /** The session is left as it is until `/sso/continue`, so that a double click finds it still there. */
  @Post()
  async answer(@FromBrowser() browser: Browser, @Body() body: FormBody, @Res() response: Response): Promise<void> {
    const session = await this.sessionOf(browser);
    if (session.stage === 'asked' && (body?.answer === 'yes' || body?.answer === 'no'))
      await this.pupils.answer(textOf(body.uai), session.ent, body.answer === 'yes');
    redirect(response, '/sso/continue');
  }

  private async sessionOf(browser: Browser): Promise<SessionContent> {
    const session = await this.sessions.current(browser);
    if (!session) throw new Refusal(SESSION_REFUSALS.SIGNED_OUT);
    return session.content;
  }
}
