import { Injectable } from '@nestjs/common';
import { In, IsNull } from 'typeorm';
import { request } from 'undici';
import { codeOf, groupBy, messageOf, randomToken, SECOND } from '../../basics';
import { Background, batchedWrite, Database, isSqlite, Keyring, log, placeholders, Settings } from '../../platform';
import { USER_AGENT } from '../protocol/ent-client';
import { ApplicationsService } from './applications.service';
import { SEALED_TICKET, Ticket } from './ticket.entity';

const TIMEOUT = 5 * SECOND;
const RETRY_DELAYS = [10, 60, 600].map((seconds) => seconds * SECOND);
const MAX_UNDER_WAY = 200;
const BUSY_INTERVAL = 100;
const SWEPT_AT_ONCE = 1000;

interface Notice {
  digest: string;
  sealed: string;
  attempts: number;
}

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
  private nextRound?: NodeJS.Timeout;

  private readonly forget = batchedWrite(async (digests: string[]) => {
    await this.db.manager.query(`DELETE FROM ticket WHERE empreinte IN (${placeholders(digests)})`, digests);
    return digests;
  });

  constructor(
    private readonly db: Database,
    private readonly applications: ApplicationsService,
    private readonly keyring: Keyring,
    private readonly background: Background,
    private readonly settings: Settings,
  ) {
    this.sendSoon = background.every('logout-notices', SECOND, () => this.sendDue());
    background.every('orphaned-tickets', SECOND, () => this.sweep());
  }

  private async sendDue(): Promise<void> {
    for (const { id, logoutUrl } of await this.applications.live()) if (logoutUrl) await this.sendDueTo(id, logoutUrl);
  }

  /** Each application has its own allowance, so that a dead one delays no other. */
  private async sendDueTo(application: string, url: string): Promise<void> {
    const count = (change: number) => this.underWay.set(application, (this.underWay.get(application) ?? 0) + change);
    const room = MAX_UNDER_WAY - (this.underWay.get(application) ?? 0);
    if (!room) return;
    const due = await this.db.manager.query<Notice[]>(
      `SELECT empreinte AS digest, scelle AS sealed, avis_essais AS attempts FROM ticket
       WHERE session_id IS NULL AND application_id = ? AND scelle IS NOT NULL AND avis_apres <= ?
       ORDER BY avis_essais, emis_le DESC LIMIT ${room}`,
      [application, Date.now()],
    );
    for (const notice of await this.claim(due)) {
      count(1);
      const sent = this.send(notice, application, url).finally(() => {
        count(-1);
        this.keepUp();
      });
      this.background.run('logout-notice', sent);
    }
  }

  /** While there are notices, rounds follow each other closely. */
  private keepUp(): void {
    this.nextRound ??= setTimeout(() => {
      this.nextRound = undefined;
      this.sendSoon();
    }, BUSY_INTERVAL).unref();
  }

  /** Books the next attempt before making this one: no other instance sends it, and a crash loses nothing. */
  private async claim(due: Notice[]): Promise<Notice[]> {
    if (!due.length) return [];
    return this.db.transaction(async (tx) => {
      const rows = await tx.query<Notice[]>(
        `SELECT empreinte AS digest, scelle AS sealed, avis_essais AS attempts FROM ticket
         WHERE empreinte IN (${placeholders(due)}) AND avis_apres <= ? ${isSqlite(tx) ? '' : 'FOR UPDATE'}`,
        [...due.map(({ digest }) => digest), Date.now()],
      );
      for (const [attempts, notices] of groupBy(rows, (notice) => notice.attempts)) {
        await tx.query(
          `UPDATE ticket SET avis_essais = ?, avis_apres = ? WHERE empreinte IN (${placeholders(notices)})`,
          [attempts + 1, Date.now() + (RETRY_DELAYS[attempts] ?? 2 * TIMEOUT), ...notices.map(({ digest }) => digest)],
        );
      }
      return rows;
    });
  }

  private async send({ digest, sealed, attempts }: Notice, application: string, url: string): Promise<void> {
    const ticket = this.keyring.open(SEALED_TICKET, sealed)?.toString();
    const failure = ticket && (await post(url, logoutRequestXml(ticket), `${this.settings.publicUrl}/cas/login`));
    const willRetry = !!failure && attempts < RETRY_DELAYS.length;
    if (failure) log.warn({ event: 'logout-notice-failed', application, detail: failure, willRetry });
    if (!willRetry) await this.forget(digest);
  }

  /** Deletes the orphaned tickets that need no notice. */
  private async sweep(): Promise<void> {
    const withoutLogoutUrl = (await this.applications.live()).filter(({ logoutUrl }) => !logoutUrl).map(({ id }) => id);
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

/** Returns why the notice was not taken, or null. Some clients take it, then redirect to sign in as they do anyone. */
async function post(url: string, xml: string, loginUrl: string): Promise<string | null> {
  try {
    const { statusCode, headers, body } = await request(url, {
      method: 'POST',
      headers: { 'content-type': 'application/x-www-form-urlencoded', 'user-agent': USER_AGENT },
      body: `logoutRequest=${encodeURIComponent(xml)}`,
      signal: AbortSignal.timeout(TIMEOUT),
    });
    await body.dump();
    if (statusCode < 300) return null;
    const target = statusCode < 400 && URL.parse(String(headers.location), url);
    if (!target) return `HTTP ${statusCode}`;
    const page = target.origin + target.pathname;
    return page === loginUrl ? null : `HTTP ${statusCode} to ${page}`;
  } catch (error) {
    return codeOf(error) || messageOf(error);
  }
}
