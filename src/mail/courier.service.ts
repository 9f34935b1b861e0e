import { MailerService } from '@nestjs-modules/mailer';
import { Injectable } from '@nestjs/common';
import { LessThanOrEqual } from 'typeorm';
import { codeOf, DAY, messageOf, MINUTE, SECOND, tidy, truncate } from '../basics';
import { Background, Database, Keyring, log } from '../platform';
import { htmlOf, type Letter } from './compose';
import { Mail, MAX_ERROR_LENGTH, SEALED_MAIL } from './mail.entity';

const SENT_AT_ONCE = 5;
/** Longer than the time limits of an SMTP exchange allow it to last. */
const LEASE = 5 * MINUTE;
const LONGEST_DELAY = 5 * MINUTE;
const GIVE_UP_AFTER = 7 * DAY;

/** A refusal of our own login or sender is the operator's to mend, and the mail can leave after that. */
function isPermanent(error: unknown): boolean {
  const { responseCode = 0, command = '' } = error as { responseCode?: number; command?: string };
  return responseCode >= 500 && responseCode !== 530 && /^(RCPT TO|DATA)$/.test(command);
}

/** Takes the outbox to the mail server. */
@Injectable()
export class CourierService {
  constructor(
    private readonly db: Database,
    private readonly mailer: MailerService,
    private readonly keyring: Keyring,
    private readonly background: Background,
  ) {
    background.every('mail', SECOND, () => this.sendDue());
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
    const outcome = await this.send(mail).then(
      () => ({ state: 'sent' as const, sealed: null, error: null }),
      (error: unknown) => this.afterFailure(mail, error),
    );
    await this.db.write((manager) => manager.update(Mail, { id }, outcome));
  }

  private async send({ recipient, sealed }: Mail): Promise<void> {
    const opened = this.keyring.open(SEALED_MAIL, sealed ?? '');
    if (!opened) throw new Error('queued under another SECRET');
    const letter = JSON.parse(opened.toString()) as Letter;
    const headers = { 'Auto-Submitted': 'auto-generated' };
    await this.mailer.sendMail({ ...letter, html: htmlOf(letter), to: { name: '', address: recipient }, headers });
  }

  private afterFailure({ id, attempts, createdAt }: Mail, failure: unknown): Partial<Mail> {
    const error = truncate(tidy(messageOf(failure)), MAX_ERROR_LENGTH);
    const tooOld = Date.now() > createdAt + GIVE_UP_AFTER;
    const state = isPermanent(failure) ? 'rejected' : tooOld ? 'abandoned' : 'queued';
    // The server's own words usually quote the address, so they are left to `mail list`.
    log.warn({ event: 'mail-failed', mail: id, state, code: codeOf(failure), advice: 'See `mail list`.' });
    if (state !== 'queued') return { state, error, sealed: null };
    return { error, dueAt: Date.now() + Math.min(SECOND * 2 ** attempts, LONGEST_DELAY) };
  }
}
