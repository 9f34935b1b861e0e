import { Body, Controller, Get, Post, Query } from '@nestjs/common';
import { withQuery } from '../../basics';
import { ForAnyone, type Reply } from '../../platform';
import { WithoutFormToken } from '../../sessions';
import { MailedTokenDto } from '../mailed-token.dto';
import { MembershipsService } from '../membership/memberships.service';
import { page } from '../pages';
import { ActivationService } from './activation.service';

/** A sign-up's mailed link. It needs no cookie, so that it works on any device, and it opens no session. */
@Controller('teacher/validate')
export class ActivationController {
  constructor(
    private readonly activation: ActivationService,
    private readonly memberships: MembershipsService,
  ) {}

  @Get()
  @ForAnyone()
  async show(@Query() { token }: MailedTokenDto): Promise<Reply> {
    const isDone = await this.activation.isDone(token);
    return page(isDone ? 'already-validated' : 'validate', { token });
  }

  @Post()
  @ForAnyone()
  @WithoutFormToken()
  async activate(@Body() { token }: MailedTokenDto): Promise<Reply> {
    const signUp = await this.activation.activate(token);
    if (!signUp) return page('already-validated');
    const entLink = signUp.origin && withQuery('/sso/enter', { origin: signUp.origin });
    const schools = await this.memberships.schoolsOf(signUp.id);
    return page('validated', { entLink, schools });
  }
}
