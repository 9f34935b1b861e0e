import { Body, Controller, Get, Post, Query, Res } from '@nestjs/common';
import type { Response } from 'express';
import { textOf, withQuery } from '../basics';
import { redirect, type FormBody } from '../platform';
import { BringsOwnProof } from '../sessions';
import { LinkByMailService } from './link-by-mail.service';
import { sendPage } from './pages';

/** The mailed token works on any device. Only a button spends it, since anyone at any ENT can have it sent. */
@Controller('teacher/link')
export class LinkByMailController {
  constructor(private readonly linkByMail: LinkByMailService) {}

  @Get()
  async page(@Query('token') token: unknown, @Res() response: Response): Promise<void> {
    sendPage(response, 'link-by-mail', { token, ...(await this.linkByMail.read(textOf(token))) });
  }

  @Post()
  @BringsOwnProof()
  async confirm(@Body() body: FormBody, @Res() response: Response): Promise<void> {
    const token = textOf(body?.token);
    await this.linkByMail.confirm(token);
    redirect(response, withQuery('/teacher/link', { token }));
  }
}
