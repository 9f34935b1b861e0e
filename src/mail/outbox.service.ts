import { Injectable } from '@nestjs/common';
import { In, type EntityManager } from 'typeorm';
import { v7 as uuid } from 'uuid';
import { DAY, HOUR } from '../basics';
import { Database, Keyring, Metrics, Settings, Throttles } from '../platform';
import { compose, type MailData } from './compose';
import { Mail, SEALED_MAIL, type MailState } from './mail.entity';

const KEPT_FOR = 30 * DAY;
const PER_RECIPIENT = { name: 'mails-to', times: 5, perMs: HOUR };

@Injectable()
export class OutboxService {
  constructor(
    private readonly db: Database,
    private readonly keyring: Keyring,
    private readonly throttles: Throttles,
    private readonly settings: Settings,
    metrics: Metrics,
  ) {
    const count =
      (...states: MailState[]) =>
      () =>
        db.manager.countBy(Mail, { state: In(states) });
    metrics.gauge('mail_backlog', 'Mails waiting to leave', count('queued'));
    metrics.gauge(
      'mail_undelivered',
      'Mails rejected or given up on in the last 30 days',
      count('rejected', 'abandoned'),
    );
  }

  /** Counts a mail that a stranger can cause, and says whether its recipient may still be sent one. */
  mayWriteTo(tx: EntityManager, recipient: string): Promise<boolean> {
    return this.throttles.take(tx, PER_RECIPIENT, recipient);
  }

  /** The mail exists if, and only if, the transaction that causes it commits. Returns its id: empty if there is no address. */
  async queue<Name extends keyof MailData>(
    tx: EntityManager,
    recipient: string | null,
    template: Name,
    data: MailData[Name],
  ): Promise<string> {
    if (!recipient) return '';
    const [id, now] = [uuid(), Date.now()];
    const sealed = this.keyring.seal(SEALED_MAIL, JSON.stringify(compose(template, data, this.settings.contact)));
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
}
