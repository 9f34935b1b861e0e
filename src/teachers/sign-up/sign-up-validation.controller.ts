import { Body, Controller, Get, Post, Query } from '@nestjs/common';
import { withQuery } from '../../basics';
import { ForAnyone, type Reply } from '../../platform';
import { WithoutFormToken } from '../../sessions';
import { MailedTokenDto } from '../mailed-token.dto';
import { MembershipsService } from '../membership/memberships.service';
import { page } from '../pages';
import { SignUpValidationService } from './sign-up-validation.service';

/** A sign-up's mailed link. It needs no cookie, so that it works on any device, and it opens no session. */
@Controller('teacher/validate')
export class SignUpValidationController {
  constructor(
    private readonly validation: SignUpValidationService,
    private readonly memberships: MembershipsService,
  ) {}

  @Get()
  @ForAnyone()
  async show(@Query() { token }: MailedTokenDto): Promise<Reply> {
    const isDone = await this.validation.isDone(token);
    return page(isDone ? 'already-validated' : 'validate', { token });
  }

  @Post()
  @ForAnyone()
  @WithoutFormToken()
  async validate(@Body() { token }: MailedTokenDto): Promise<Reply> {
    const signUp = await this.validation.validate(token);
    if (!signUp) return page('already-validated');
    const entLink = signUp.origin && withQuery('/sso/enter', { origin: signUp.origin });
    const schools = await this.memberships.schoolsOf(signUp.id);
    return page('validated', { entLink, schools });
  }
}
