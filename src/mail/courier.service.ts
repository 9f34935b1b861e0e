import { MailerService } from '@nestjs-modules/mailer';
import { Injectable } from '@nestjs/common';
import { LessThanOrEqual } from 'typeorm';
import { codeOf, DAY, messageOf, MINUTE, SECOND, tidy, truncate } from '../basics';
import { Background, Database, Keyring, log, Metrics, Settings } from '../platform';
import { htmlOf, type Letter } from './compose';
import { Mail, MAX_ERROR_LENGTH, SEALED_MAIL } from './mail.entity';
import { diagnose } from './send-failure';

const SENT_AT_ONCE = 5;
/** Renewed for as long as the exchange lasts. */
const LEASE = 5 * MINUTE;
const LONGEST_DELAY = 5 * MINUTE;
const GIVE_UP_AFTER = 7 * DAY;
/** How long a shutdown waits for the mail under way. */
const LAST_WAIT = 5 * SECOND;

/** Takes the outbox to the mail server. */
@Injectable()
export class CourierService {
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
  async deliver(id: string, recipient: string, letter: Letter): Promise<void> {
    await this.mailer.sendMail({
      ...letter,
      html: htmlOf(letter),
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

  /** Booking the next attempt first keeps other instances off the mail, and lets one of them take over after a crash. */
  private async claimAndSend(mail: Mail): Promise<void> {
    const { id, attempts } = mail;
    const lease = { attempts: attempts + 1, dueAt: Date.now() + LEASE };
    const { affected } = await this.db.write((manager) =>
      manager.update(Mail, { id, attempts, state: 'queued' }, lease),
    );
    if (!affected) return;
    const renew = () => this.db.write((manager) => manager.update(Mail, { id }, { dueAt: Date.now() + LEASE }));
    const renewing = setInterval(() => this.background.run('mail-lease', renew()), MINUTE);
    const exchange = this.send(mail).then(
      () => ({ state: 'sent' as const, sealed: null, error: null }),
      (error: unknown) => this.afterFailure(mail, error),
    );
    // Whether the server took an interrupted mail is unknown, and two copies are better than none.
    const outcome = (await this.background.untilStopped(exchange, LAST_WAIT)) ?? {
      error: 'the connector stopped before the server had answered',
      dueAt: Date.now(),
    };
    clearInterval(renewing);
    await this.db.write((manager) => manager.update(Mail, { id }, outcome));
  }

  private async send({ id, recipient, sealed }: Mail): Promise<void> {
    const opened = this.keyring.open(SEALED_MAIL, sealed ?? '');
    if (!opened) throw new Error('queued under another SECRET');
    await this.deliver(id, recipient, JSON.parse(opened.toString()) as Letter);
  }

  private afterFailure({ id, attempts, createdAt }: Mail, failure: unknown): Partial<Mail> {
    const error = truncate(tidy(messageOf(failure)), MAX_ERROR_LENGTH);
    const tooOld = Date.now() > createdAt + GIVE_UP_AFTER;
    const { cause, advice } = diagnose(failure);
    this.failures.inc({ cause });
    const state = cause === 'recipient' ? 'rejected' : tooOld ? 'abandoned' : 'queued';
    // The server's own words usually quote the address, so they are left to `mail list`.
    log.warn({
      event: 'mail-failed',
      mail: id,
      state,
      cause,
      code: codeOf(failure),
      advice: `${advice} See \`mail list\`.`,
    });
    if (state !== 'queued') return { state, error, sealed: null };
    return { error, dueAt: Date.now() + Math.min(SECOND * 2 ** attempts, LONGEST_DELAY) };
  }
}
