import { MailerService } from '@nestjs-modules/mailer';
import { Injectable } from '@nestjs/common';
import { LessThanOrEqual } from 'typeorm';
import { codeOf, DAY, messageOf, MINUTE, SECOND, tidy, truncate } from '../basics';
import { Background, Database, Keyring, log, Metrics, Settings } from '../platform';
import { htmlOf, type MailContent } from './compose';
import { Mail, MAX_ERROR_LENGTH, SEALED_MAIL, type MailState } from './mail.entity';
import { diagnose, type Cause } from './send-failure';

const SENT_AT_ONCE = 5;
/** How long other instances leave alone a mail that this one is sending. It is renewed while the sending lasts. */
const LEASE = 5 * MINUTE;
const RENEW_LEASE_EVERY = MINUTE;
const LONGEST_RETRY_DELAY = 5 * MINUTE;
const GIVE_UP_AFTER = 7 * DAY;
/** How long a shutdown waits for the mail under way. */
const SHUTDOWN_WAIT = 5 * SECOND;

function stateAfterFailure({ createdAt }: Mail, cause: Cause): MailState {
  if (cause === 'recipient') return 'rejected';
  if (Date.now() > createdAt + GIVE_UP_AFTER) return 'abandoned';
  return 'queued';
}

/** Sends the mails that `OutboxService` has queued, and tries again after a failure. */
@Injectable()
export class MailSenderService {
  private readonly failures;

  constructor(
    private readonly db: Database,
    private readonly mailer: MailerService,
    private readonly keyring: Keyring,
    private readonly background: Background,
    private readonly settings: Settings,
    metrics: Metrics,
  ) {
    this.failures = metrics.counter('mail_failures_total', 'Failed attempts to send a mail, by cause', ['cause']);
    background.every('mail', SECOND, () => this.sendDue());
  }

  /** Sends at once. A mail keeps its Message-ID across attempts, so that a mailbox can merge two copies. */
  async deliver(id: string, recipient: string, content: MailContent): Promise<void> {
    await this.mailer.sendMail({
      ...content,
      html: htmlOf(content),
      to: { name: '', address: recipient },
      messageId: `<${id}@${new URL(this.settings.publicUrl).hostname}>`,
      headers: { 'Auto-Submitted': 'auto-generated' },
    });
  }

  private async sendDue(): Promise<void> {
    while (!this.background.stopping) {
      const due = await this.db.manager.find(Mail, {
        where: { state: 'queued', dueAt: LessThanOrEqual(Date.now()) },
        order: { dueAt: 'ASC' },
        take: SENT_AT_ONCE,
      });
      if (!due.length) return;
      await Promise.all(due.map((mail) => this.claimAndSend(mail)));
    }
  }

  private async claimAndSend(mail: Mail): Promise<void> {
    const isOurs = await this.claim(mail);
    if (!isOurs) return;
    const { id } = mail;
    const renewLease = () => this.db.write((manager) => manager.update(Mail, { id }, { dueAt: Date.now() + LEASE }));
    const leaseTimer = setInterval(() => this.background.run('mail-lease', renewLease()), RENEW_LEASE_EVERY);
    const outcome = await this.trySending(mail);
    clearInterval(leaseTimer);
    await this.db.write((manager) => manager.update(Mail, { id }, outcome));
  }

  /**
   * Puts off the mail's next attempt by a lease. Other instances then leave it alone, and take over if this one
   * crashes. Returns false if another instance has claimed it first.
   */
  private async claim({ id, attempts }: Mail): Promise<boolean> {
    const lease = { attempts: attempts + 1, dueAt: Date.now() + LEASE };
    const { affected } = await this.db.write((manager) =>
      manager.update(Mail, { id, attempts, state: 'queued' }, lease),
    );
    return !!affected;
  }

  /** Returns what to change in the mail's row. */
  private async trySending(mail: Mail): Promise<Partial<Mail>> {
    const sending = this.send(mail).then(
      (): Partial<Mail> => ({ state: 'sent', sealed: null, error: null }),
      (error: unknown) => this.reportFailure(mail, error),
    );
    const outcome = await this.background.untilStopped(sending, SHUTDOWN_WAIT);
    if (outcome) return outcome;
    // The server may have taken the mail. It stays in the queue, because two copies are better than none.
    return { error: 'the connector stopped before the server had answered', dueAt: Date.now() };
  }

  private async send({ id, recipient, sealed }: Mail): Promise<void> {
    const json = this.keyring.open(SEALED_MAIL, sealed ?? '');
    if (!json) throw new Error('queued under another SECRET');
    await this.deliver(id, recipient, JSON.parse(json.toString()) as MailContent);
  }

  /** Logs and counts the failure, and returns what to change in the mail's row. */
  private reportFailure(mail: Mail, failure: unknown): Partial<Mail> {
    const error = truncate(tidy(messageOf(failure)), MAX_ERROR_LENGTH);
    const { cause, advice } = diagnose(failure);
    this.failures.inc({ cause });
    const state = stateAfterFailure(mail, cause);
    // The server's reply usually quotes the address, so it is not logged. `mail list` shows it.
    log.warn({
      event: 'mail-failed',
      mail: mail.id,
      state,
      cause,
      code: codeOf(failure),
      advice: `${advice} See \`mail list\`.`,
    });
    if (state !== 'queued') return { state, error, sealed: null };
    const delay = Math.min(SECOND * 2 ** mail.attempts, LONGEST_RETRY_DELAY);
    return { error, dueAt: Date.now() + delay };
  }
}
