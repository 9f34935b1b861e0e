import { Body, Controller, Get, Post } from '@nestjs/common';
import { SchoolsService } from '../../establishments';
import { redirect, TextField, type Reply } from '../../platform';
import { PupilSignInService } from '../../pupils';
import { CurrentSession, ForSessions, type Session } from '../../sessions';
import { page } from './pages';

class SchoolAnswerDto {
  @TextField() uai!: string;
  /** `yes` or `no`. Anything else leaves the question open. */
  @TextField() answer!: string;
}

/** Asks a pupil about a school that has listed them, when their ENT does not say. */
@Controller('sso/which-school')
export class WhichSchoolController {
  constructor(
    private readonly pupils: PupilSignInService,
    private readonly schools: SchoolsService,
  ) {}

  @Get()
  @ForSessions()
  async show(@CurrentSession() { content }: Session): Promise<Reply> {
    const pupil = content.stage === 'asked' && (await this.pupils.listingToAskAbout(content.ent));
    if (!pupil) return redirect('/sso/continue');
    const school = await this.schools.findOrBlank(pupil.uai);
    return page('which-school', { pupil, school }, { formLeadsAway: true });
  }

  /** The session is left as it is until `/sso/continue`, so that a double click finds it still there. */
  @Post()
  @ForSessions()
  async answer(@CurrentSession() { content }: Session, @Body() { uai, answer }: SchoolAnswerDto): Promise<Reply> {
    const isAnswered = answer === 'yes' || answer === 'no';
    if (content.stage === 'asked' && isAnswered) await this.pupils.answerQuestion(uai, content.ent, answer === 'yes');
    return redirect('/sso/continue');
  }
}
