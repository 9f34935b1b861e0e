import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Controller, Get, Param, Res } from '@nestjs/common';
import type { Response } from 'express';
import { marked } from 'marked';
import { HOUR, MINUTE, Refusal } from '../basics';
import { pagesIn, PLATFORM_REFUSALS, Settings, withFrenchSpacing } from '../platform';

const sendPage = pagesIn(__dirname);
const DOCS = join(__dirname, '../../../docs');
const IMAGES = join(DOCS, 'images');

/** The teachers' guide of the manual, with this installation's retention. Its title is the page's own. */
function renderGuide({ pathPrefix, retentionDays }: Settings): string {
  const text = readFileSync(join(DOCS, 'guide-du-professeur.md'), 'utf8')
    .replace(/^# .*/, '')
    .replaceAll('90 jours', `${retentionDays} jours`)
    .replaceAll('](images/', `](${pathPrefix}/guide/`);
  return marked(withFrenchSpacing(text), { async: false });
}

/** What anyone may read, signed in or not. */
@Controller()
export class HelpController {
  private guideHtml?: string;

  constructor(private readonly settings: Settings) {}

  @Get('guide')
  guide(@Res() response: Response): void {
    sendPage(response, 'guide', { html: (this.guideHtml ??= renderGuide(this.settings)) });
  }

  @Get('guide/:id')
  picture(@Param('id') name: string, @Res() response: Response): void {
    if (!readdirSync(IMAGES).includes(name)) throw new Refusal(PLATFORM_REFUSALS.PAGE_NOT_FOUND);
    response.sendFile(name, { root: IMAGES });
  }

  @Get('privacy')
  privacy(@Res() response: Response): void {
    const { sessionIdleMs, sessionMaxMs } = this.settings;
    sendPage(response, 'privacy', { idleMinutes: sessionIdleMs / MINUTE, sessionHours: sessionMaxMs / HOUR });
  }
}
