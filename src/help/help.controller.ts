import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Controller, Get, Param, Res } from '@nestjs/common';
import type { Response } from 'express';
import { marked } from 'marked';
import { HOUR, MINUTE, Refusal } from '../basics';
import { ForAnyone, pagesIn, PLATFORM_REFUSALS, Settings, withFrenchSpacing, type Reply } from '../platform';

const page = pagesIn(__dirname);
const DOCS = join(__dirname, '../../../docs');
const IMAGES = join(DOCS, 'images');

/** The manual's guide for teachers, with this installation's retention. The page supplies the title. */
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
  @ForAnyone()
  showGuide(): Reply {
    this.guideHtml ??= renderGuide(this.settings);
    return page('guide', { html: this.guideHtml });
  }

  /** It takes the raw response, so that Express streams the file and answers range and conditional requests. */
  @Get('guide/:id')
  @ForAnyone()
  sendPicture(@Param('id') name: string, @Res() response: Response): void {
    if (!readdirSync(IMAGES).includes(name)) throw new Refusal(PLATFORM_REFUSALS.PAGE_NOT_FOUND);
    response.sendFile(name, { root: IMAGES });
  }

  @Get('privacy')
  @ForAnyone()
  showPrivacy(): Reply {
    const { sessionIdleMs, sessionMaxMs } = this.settings;
    return page('privacy', { idleMinutes: sessionIdleMs / MINUTE, sessionHours: sessionMaxMs / HOUR });
  }
}
