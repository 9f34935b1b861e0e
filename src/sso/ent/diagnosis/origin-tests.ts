import { Injectable } from '@nestjs/common';
import type { Response } from 'express';
import { PupilLookupService } from '../../../accounts/pupils/pupil-lookup.service';
import { LinksService } from '../../../accounts/teachers/links.service';
import { Refusal } from '../../../platform/errors';
import { Keyring } from '../../../platform/keyring';
import { MINUTE } from '../../../platform/time';
import { sameToken } from '../../../platform/tokens';
import { pagesIn } from '../../../platform/web/pages';
import { SSO_REFUSALS } from '../../refusals';
import { TEST_PAGE, type EntLink } from '../ent-link';
import type { EntReading } from '../ent-reading';
import { explainReading } from './explain-reading';

const sendPage = pagesIn(__dirname);
const VALID_FOR = 30 * MINUTE;

/** A trial sign-in: its link is the ordinary one with a signed `page`, and it ends on a report instead of a session. */
@Injectable()
export class OriginTests {
  constructor(
    private readonly keyring: Keyring,
    private readonly pupils: PupilLookupService,
    private readonly links: LinksService,
  ) {}

  invite(origin: string): { page: string; expiresAt: number } {
    const expiresAt = Date.now() + VALID_FOR;
    return { page: this.pageFor(origin, expiresAt), expiresAt };
  }

  checkInvitation({ origin, page = '' }: EntLink): void {
    const expiresAt = parseInt(page.slice(TEST_PAGE.length), 36);
    if (!sameToken(page, this.pageFor(origin, expiresAt)) || expiresAt < Date.now())
      throw new Refusal(SSO_REFUSALS.TEST_LINK_EXPIRED);
  }

  async report(response: Response, reading: EntReading): Promise<void> {
    const { key, origin, login } = reading.person;
    const account = { teacher: !!(await this.links.ownerOf(key)), pupil: !!(await this.pupils.idOf(key)) };
    const attributes = [...reading.profile.attributes].map(([name, values]) => ({ name, values: [...values] }));
    sendPage(response, 'origin-test', { origin, login, account, attributes, readings: explainReading(reading) });
  }

  private pageFor(origin: string, expiresAt: number): string {
    return `${TEST_PAGE}${expiresAt.toString(36)}.${this.keyring.sign('origin-test', `${origin}\n${expiresAt}`)}`;
  }
}
