import { Injectable } from '@nestjs/common';
import { digest, randomToken, Refusal, SECOND } from '../../basics';
import { batchedWrite, Database, insertRows, isMissingParent, Keyring, placeholders, Settings } from '../../platform';
import { SESSION_REFUSALS, withStage, type Destination, type Session, type SessionContent } from '../../sessions';
import { canonicalService, withTicket } from './service-url';
import { SEALED_TICKET, Ticket } from './ticket.entity';

const VALID_FOR = 60 * SECOND;

interface Claim {
  digest: string;
  application: string;
  sealed: string;
}

interface ClaimedTicket {
  sealed: string | null;
  serviceDigest: string;
  isPrimary: number;
  issuedAt: number;
  content: string;
  sessionExpiresAt: number;
}

export type Redemption =
  { session: SessionContent; signedInAt: number; isPrimary: boolean } | 'INVALID_TICKET' | 'INVALID_SERVICE';

@Injectable()
export class TicketsService {
  private readonly insert = batchedWrite(async (tickets: Ticket[]) => {
    await insertRows(this.db.manager, Ticket, tickets);
    return tickets;
  });

  private readonly claim = batchedWrite((claims: Claim[]) => this.claimAll(claims));

  constructor(
    private readonly db: Database,
    private readonly keyring: Keyring,
    private readonly settings: Settings,
  ) {}

  /** Returns the address, ticket included, where the browser should go. */
  async issue(
    session: Session,
    { application, service }: Destination,
    { primary }: { primary: boolean },
  ): Promise<string> {
    const ticket = `ST-${randomToken()}`;
    try {
      await this.insert({
        digest: digest(ticket),
        sessionId: session.id,
        application,
        serviceDigest: digest(canonicalService(service)),
        primary,
        issuedAt: Date.now(),
        sealed: null,
        noticeAttempts: 0,
        noticeDueAt: 0,
      });
    } catch (error) {
      throw isMissingParent(error) ? new Refusal(SESSION_REFUSALS.SIGNED_OUT) : error;
    }
    return withTicket(service, ticket);
  }

  /** As CAS requires, the application's first attempt spends the ticket, whether or not it succeeds. */
  async redeem(
    application: string,
    ticket: string,
    service: string,
    { renew }: { renew: boolean },
  ): Promise<Redemption> {
    if (!/^ST-[\da-f]{48}$/.test(ticket)) return 'INVALID_TICKET';
    const claimed = await this.claim({
      digest: digest(ticket),
      application,
      sealed: this.keyring.seal(SEALED_TICKET, ticket),
    });
    if (!claimed || Date.now() > claimed.issuedAt + VALID_FOR || (renew && !claimed.isPrimary)) return 'INVALID_TICKET';
    if (claimed.serviceDigest !== digest(canonicalService(service))) return 'INVALID_SERVICE';
    return {
      session: withStage(JSON.parse(claimed.content) as object),
      // Every sign-in sets the session's end, a fixed time ahead.
      signedInAt: Math.min(claimed.sessionExpiresAt - this.settings.sessionMaxMs, claimed.issuedAt),
      isPrimary: !!claimed.isPrimary,
    };
  }

  /**
   * Each claim tries to write its own sealed copy, which is unlike any other, where there is none yet. Whichever
   * instance or batch the rivals are in, exactly one then reads its own copy back.
   */
  private async claimAll(claims: Claim[]): Promise<(ClaimedTicket | undefined)[]> {
    const digests = claims.map((claim) => claim.digest);
    const cases = claims.map(() => 'WHEN empreinte = ? AND application_id = ? THEN ?').join(' ');
    await this.db.manager.query(
      `UPDATE ticket SET scelle = CASE ${cases} END WHERE empreinte IN (${placeholders(digests)}) AND scelle IS NULL`,
      [...claims.flatMap((claim) => [claim.digest, claim.application, claim.sealed]), ...digests],
    );
    const rows = await this.db.manager.query<ClaimedTicket[]>(
      `SELECT t.scelle AS sealed, t.service AS serviceDigest, t.primaire AS isPrimary, t.emis_le AS issuedAt,
              s.contenu AS content, s.expire_le AS sessionExpiresAt
       FROM ticket t JOIN session s ON s.id = t.session_id WHERE t.empreinte IN (${placeholders(digests)})`,
      digests,
    );
    const bySeal = new Map(rows.map((row) => [row.sealed, row]));
    return claims.map(({ sealed }) => bySeal.get(sealed));
  }
}
