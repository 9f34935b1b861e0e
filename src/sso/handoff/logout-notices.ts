import { Injectable } from '@nestjs/common';
import { In, IsNull, LessThanOrEqual, Not } from 'typeorm';
import { request } from 'undici';
import { codeOf, messageOf, randomToken, SECOND } from '../../basics';
import { Background, Database, Keyring, log } from '../../platform';
import { USER_AGENT } from '../cas-client/cas-client';
import { ApplicationsService } from './applications.service';
import { SEALED_TICKET, Ticket } from './ticket.entity';

const TIMEOUT = 5 * SECOND;
const RETRY_DELAYS = [10, 60, 600].map((seconds) => seconds * SECOND);
const MAX_UNDER_WAY = 200;
const SWEPT_AT_ONCE = 1000;

export function logoutRequestXml(ticket: string): string {
  return (
    `<samlp:LogoutRequest xmlns:samlp="urn:oasis:names:tc:SAML:2.0:protocol" ID="LR-${randomToken()}" Version="2.0" IssueInstant="${new Date().toISOString()}">` +
    '<saml:NameID xmlns:saml="urn:oasis:names:tc:SAML:2.0:assertion">@NOT_USED@</saml:NameID>' +
    `<samlp:SessionIndex>${ticket}</samlp:SessionIndex></samlp:LogoutRequest>`
  );
}

/** Tells applications of ended sessions, however they ended, from the tickets that those left behind. */
@Injectable()
export class LogoutNotices {
  readonly sendSoon: () => void;
  private readonly underWay = new Map<string, number>();

  constructor(
    private readonly db: Database,
    private readonly applications: ApplicationsService,
    private readonly keyring: Keyring,
    private readonly background: Background,
  ) {
    this.sendSoon = background.every('logout-notices', SECOND, () => this.sendDue());
  }

  private async sendDue(): Promise<void> {
    const applications = await this.applications.live();
    for (const { id, logoutUrl } of applications) if (logoutUrl) await this.sendDueTo(id, logoutUrl);
    await this.sweep(applications.filter(({ logoutUrl }) => !logoutUrl).map(({ id }) => id));
  }

  /** Each application has its own allowance, so that a dead one delays no other. */
  private async sendDueTo(application: string, url: string): Promise<void> {
    const count = (change: number) => this.underWay.set(application, (this.underWay.get(application) ?? 0) + change);
    const room = MAX_UNDER_WAY - (this.underWay.get(application) ?? 0);
    if (!room) return;
    const due = await this.db.manager.find(Ticket, {
      where: { sessionId: IsNull(), application, sealed: Not(IsNull()), noticeDueAt: LessThanOrEqual(Date.now()) },
      order: { issuedAt: 'DESC' },
      take: room,
    });
    for (const ticket of due) {
      if (!(await this.claim(ticket))) continue;
      count(1);
      this.background.run(
        'logout-notice',
        this.send(ticket, url).finally(() => count(-1)),
      );
    }
  }

  /** Books the next attempt before making this one: no other instance sends it, and a crash loses nothing. */
  private async claim({ digest, noticeAttempts }: Ticket): Promise<boolean> {
    const next = {
      noticeAttempts: noticeAttempts + 1,
      noticeDueAt: Date.now() + (RETRY_DELAYS[noticeAttempts] ?? 2 * TIMEOUT),
    };
    return !!(await this.db.write((manager) => manager.update(Ticket, { digest, noticeAttempts }, next))).affected;
  }

  private async send({ digest, sealed, application, noticeAttempts }: Ticket, url: string): Promise<void> {
    const ticket = this.keyring.open(SEALED_TICKET, sealed ?? '')?.toString();
    const failure = ticket && (await post(url, logoutRequestXml(ticket)));
    const willRetry = !!failure && noticeAttempts < RETRY_DELAYS.length;
    if (failure) log.warn({ event: 'logout-notice-failed', application, detail: failure, willRetry });
    if (!willRetry) await this.db.write((manager) => manager.delete(Ticket, { digest }));
  }

  /** Deletes the orphaned tickets that need no notice. */
  private async sweep(withoutLogoutUrl: string[]): Promise<void> {
    const useless = await this.db.manager.find(Ticket, {
      select: { digest: true },
      where: [
        { sessionId: IsNull(), sealed: IsNull() },
        { sessionId: IsNull(), application: In(withoutLogoutUrl) },
      ],
      take: SWEPT_AT_ONCE,
    });
    if (useless.length)
      await this.db.write((manager) =>
        manager.delete(
          Ticket,
          useless.map(({ digest }) => digest),
        ),
      );
  }
}

/** Returns why the notice was not taken, or null. */
async function post(url: string, xml: string): Promise<string | null> {
  try {
    const { statusCode, body } = await request(url, {
      method: 'POST',
      headers: { 'content-type': 'application/x-www-form-urlencoded', 'user-agent': USER_AGENT },
      body: `logoutRequest=${encodeURIComponent(xml)}`,
      signal: AbortSignal.timeout(TIMEOUT),
    });
    await body.dump();
    return statusCode < 400 ? null : `HTTP ${statusCode}`;
  } catch (error) {
    return codeOf(error) || messageOf(error);
  }
}
