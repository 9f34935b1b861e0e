import { Injectable } from '@nestjs/common';
import { In, type EntityManager } from 'typeorm';
import { v7 as uuid } from 'uuid';
import { DAY, HOUR } from '../basics';
import { Database, Keyring, Metrics, Settings, Throttles } from '../platform';
import { composeMail, type MailData } from './compose';
import { Mail, SEALED_MAIL, type MailState } from './mail.entity';

const KEPT_FOR = 30 * DAY;
const PER_RECIPIENT = { name: 'mails-to', times: 5, perMs: HOUR };

/** The queue of mails, which `MailSenderService` sends. */
@Injectable()
export class OutboxService {
  constructor(
    private readonly db: Database,
    private readonly keyring: Keyring,
    private readonly throttles: Throttles,
    private readonly settings: Settings,
    metrics: Metrics,
  ) {
    metrics.gauge('mail_backlog', 'Mails waiting to leave', () => this.count(['queued']));
    metrics.gauge('mail_undelivered', 'Mails rejected or given up on in the last 30 days', () =>
      this.count(['rejected', 'abandoned']),
    );
  }

  /**
   * Ask this before a mail that anyone can cause. It counts the mail, and says whether the recipient is under the
   * limit.
   */
  mayWriteTo(tx: EntityManager, recipient: string): Promise<boolean> {
    return this.throttles.allowAttempt(tx, PER_RECIPIENT, recipient);
  }

  /**
   * Queues a mail in the transaction that causes it, so that it is sent only if that commits. Returns the mail's id, or
   * an empty string if there is no recipient.
   */
  async queue<Name extends keyof MailData>(
    tx: EntityManager,
    recipient: string | null,
    template: Name,
    data: MailData[Name],
  ): Promise<string> {
    if (!recipient) return '';
    const id = uuid();
    const now = Date.now();
    const content = composeMail(template, data, this.settings.contact);
    const sealed = this.keyring.seal(SEALED_MAIL, JSON.stringify(content));
    await tx.insert(Mail, {
      id,
      recipient,
      template,
      sealed,
      state: 'queued',
      attempts: 0,
      dueAt: now,
      createdAt: now,
      expiresAt: now + KEPT_FOR,
    });
    return id;
  }

  find(id: string): Promise<Mail | null> {
    return this.db.manager.findOneBy(Mail, { id });
  }

  list(states: MailState[], recipient?: string): Promise<Mail[]> {
    return this.db.manager.find(Mail, {
      where: { state: In(states), ...(recipient && { recipient }) },
      order: { createdAt: 'DESC' },
    });
  }

  private count(states: MailState[]): Promise<number> {
    return this.db.manager.countBy(Mail, { state: In(states) });
  }
}
