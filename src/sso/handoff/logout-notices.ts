import { Injectable } from '@nestjs/common';
import { In, IsNull } from 'typeorm';
import { request } from 'undici';
import { codeOf, groupBy, messageOf, randomToken, SECOND } from '../../basics';
import { Background, batchedWrite, Database, isSqlite, Keyring, log, placeholders, Settings } from '../../platform';
import { USER_AGENT } from '../protocol/ent-client';
import { ApplicationsService } from './applications.service';
import { SEALED_TICKET, Ticket } from './ticket.entity';

const TIMEOUT = 5 * SECOND;
const RETRY_DELAYS = [10 * SECOND, 60 * SECOND, 600 * SECOND];
/** The last attempt has no retry. Other instances must still leave its notice alone until it is over. */
const LAST_ATTEMPT_DELAY = 2 * TIMEOUT;
/** Each application has its own limit, so that one that is down delays no other. */
const MAX_UNDER_WAY = 200;
const BUSY_INTERVAL_MS = 100;
const MAX_DELETED_AT_ONCE = 1000;

/** The row of a redeemed ticket whose session has ended. */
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

/** Tells applications that a session has ended, however it ended, by looking for tickets that have lost theirs. */
@Injectable()
export class LogoutNotices {
  /** Sends the notices that are due, without waiting for the next round. */
  readonly sendSoon: () => void;
  /** For each application, how many notices are being sent. */
  private readonly underWay = new Map<string, number>();
  private nextRound?: NodeJS.Timeout;

  private readonly deleteTicket = batchedWrite(async (digests: string[]) => {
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
    background.every('orphaned-tickets', SECOND, () => this.deleteTicketsWithoutNotice());
  }

  private async sendDue(): Promise<void> {
    for (const { id, logoutUrl } of await this.applications.live()) {
      if (logoutUrl) await this.sendDueTo(id, logoutUrl);
    }
  }

  private async sendDueTo(application: string, url: string): Promise<void> {
    const room = MAX_UNDER_WAY - (this.underWay.get(application) ?? 0);
    if (!room) return;
    const due = await this.db.manager.query<Notice[]>(
      `SELECT empreinte AS digest, scelle AS sealed, avis_essais AS attempts FROM ticket
       WHERE session_id IS NULL AND application_id = ? AND scelle IS NOT NULL AND avis_apres <= ?
       ORDER BY avis_essais, emis_le DESC LIMIT ${room}`,
      [application, Date.now()],
    );
    for (const notice of await this.reserve(due)) {
      this.addUnderWay(application, 1);
      const sent = this.send(notice, application, url).finally(() => {
        this.addUnderWay(application, -1);
        this.scheduleEarlyRound();
      });
      this.background.run('logout-notice', sent);
    }
  }

  private addUnderWay(application: string, change: number): void {
    const count = this.underWay.get(application) ?? 0;
    this.underWay.set(application, count + change);
  }

  /** More notices may be waiting, so the next round comes sooner than usual. */
  private scheduleEarlyRound(): void {
    this.nextRound ??= setTimeout(() => {
      this.nextRound = undefined;
      this.sendSoon();
    }, BUSY_INTERVAL_MS).unref();
  }

  /**
   * Sets the time of each notice's next attempt before this one is made. No other instance then sends it now, and it is
   * sent again after a crash. Returns the notices that no other instance had reserved first.
   */
  private async reserve(due: Notice[]): Promise<Notice[]> {
    if (!due.length) return [];
    return this.db.transaction(async (tx) => {
      const rows = await tx.query<Notice[]>(
        `SELECT empreinte AS digest, scelle AS sealed, avis_essais AS attempts FROM ticket
         WHERE empreinte IN (${placeholders(due)}) AND avis_apres <= ? ${isSqlite(tx) ? '' : 'FOR UPDATE'}`,
        [...due.map(({ digest }) => digest), Date.now()],
      );
      for (const [attempts, notices] of groupBy(rows, (notice) => notice.attempts)) {
        const nextAttemptAt = Date.now() + (RETRY_DELAYS[attempts] ?? LAST_ATTEMPT_DELAY);
        await tx.query(
          `UPDATE ticket SET avis_essais = ?, avis_apres = ? WHERE empreinte IN (${placeholders(notices)})`,
          [attempts + 1, nextAttemptAt, ...notices.map(({ digest }) => digest)],
        );
      }
      return rows;
    });
  }

  private async send({ digest, sealed, attempts }: Notice, application: string, url: string): Promise<void> {
    const ticket = this.keyring.open(SEALED_TICKET, sealed)?.toString();
    const loginUrl = `${this.settings.publicUrl}/cas/login`;
    // A ticket that was encrypted under another SECRET cannot be read, so its notice is dropped.
    const failure = ticket ? await postNotice(url, logoutRequestXml(ticket), loginUrl) : null;
    const willRetry = !!failure && attempts < RETRY_DELAYS.length;
    if (failure) log.warn({ event: 'logout-notice-failed', application, detail: failure, willRetry });
    if (!willRetry) await this.deleteTicket(digest);
  }

  /** An ended session's ticket needs no notice if it was never redeemed, or if its application has no logout URL. */
  private async deleteTicketsWithoutNotice(): Promise<void> {
    const applications = await this.applications.live();
    const idsWithoutLogoutUrl = applications.filter(({ logoutUrl }) => !logoutUrl).map(({ id }) => id);
    const tickets = await this.db.manager.find(Ticket, {
      select: { digest: true },
      where: [
        { sessionId: IsNull(), sealed: IsNull() },
        { sessionId: IsNull(), application: In(idsWithoutLogoutUrl) },
      ],
      take: MAX_DELETED_AT_ONCE,
    });
    if (!tickets.length) return;
    const digests = tickets.map(({ digest }) => digest);
    await this.db.write((manager) => manager.delete(Ticket, digests));
  }
}

/** Returns why the application did not accept the notice, or null if it did. */
async function postNotice(url: string, xml: string, loginUrl: string): Promise<string | null> {
  try {
    const { statusCode, headers, body } = await request(url, {
      method: 'POST',
      headers: { 'content-type': 'application/x-www-form-urlencoded', 'user-agent': USER_AGENT },
      body: `logoutRequest=${encodeURIComponent(xml)}`,
      signal: AbortSignal.timeout(TIMEOUT),
    });
    await body.dump();
    if (statusCode < 300) return null;
    const redirectTarget = statusCode < 400 ? URL.parse(String(headers.location), url) : null;
    if (!redirectTarget) return `HTTP ${statusCode}`;
    // Some CAS clients accept the notice, then redirect to the sign-in page, as they do with any visitor.
    const page = redirectTarget.origin + redirectTarget.pathname;
    return page === loginUrl ? null : `HTTP ${statusCode} to ${page}`;
  } catch (error) {
    return codeOf(error) || messageOf(error);
  }
}
