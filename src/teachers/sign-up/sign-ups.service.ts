import { isDeepStrictEqual } from 'node:util';
import { Injectable } from '@nestjs/common';
import { MoreThan, type EntityManager } from 'typeorm';
import { v7 as uuid } from 'uuid';
import { DAY, fullName, MINUTE } from '../../basics';
import { OriginsService } from '../../establishments';
import { OutboxService } from '../../mail';
import { Database, Settings, Throttles } from '../../platform';
import { MAILS_PER_REQUESTER } from '../limits';
import { LinkByMailService } from '../link-by-mail.service';
import { MailedTokensService } from '../mailed-tokens.service';
import { Teacher } from '../teacher.entity';
import { SignUp } from './sign-up.entity';

/** Longer than its link, so that a teacher who missed it finds the sign-up and has it sent again. */
const KEPT_FOR = 14 * DAY;
const DOUBLE_CLICK = MINUTE;

export type SignUpRequest = Omit<SignUp, 'id' | 'mailId' | 'mailedAt' | 'expiresAt'>;

const contentOf = ({ email, lastName, firstName, passwordHash, schools }: SignUpRequest) => [
  email,
  lastName,
  firstName,
  passwordHash,
  schools,
];

/** Records sign-ups, and mails their links. */
@Injectable()
export class SignUpsService {
  constructor(
    private readonly db: Database,
    private readonly origins: OriginsService,
    private readonly mailedTokens: MailedTokensService,
    private readonly linkByMail: LinkByMailService,
    private readonly outbox: OutboxService,
    private readonly throttles: Throttles,
    private readonly settings: Settings,
  ) {}

  of(key: string, manager = this.db.manager): Promise<SignUp | null> {
    return manager.findOneBy(SignUp, { key, expiresAt: MoreThan(Date.now()) });
  }

  /** Latest first. */
  withAddress(email: string): Promise<SignUp[]> {
    return this.db.manager.find(SignUp, {
      where: { email, expiresAt: MoreThan(Date.now()) },
      order: { mailedAt: 'DESC' },
    });
  }

  /**
   * False if too many mails were asked for. If the same form is sent again, the links already mailed keep working, and
   * a double click sends no second mail.
   */
  submit(request: SignUpRequest, { resend = false } = {}): Promise<boolean> {
    return this.db.transaction(async (tx) => {
      // Writing first makes the other request of a double click wait here, or fail on the key and start over.
      await tx.update(SignUp, { key: request.key }, { key: request.key });
      const earlier = await tx.findOneBy(SignUp, { key: request.key });
      const same = earlier && isDeepStrictEqual(contentOf(earlier), contentOf(request)) ? earlier : null;
      if (same && !resend && Date.now() < same.mailedAt + DOUBLE_CLICK) return true;
      if (!(await this.throttles.allowAttempt(tx, MAILS_PER_REQUESTER, request.key))) return false;
      if (!(await this.outbox.mayWriteTo(tx, request.email))) return false;

      const id = same?.id ?? uuid();
      const now = Date.now();
      const mailId = await this.mail(tx, id, request);
      if (earlier) await tx.delete(SignUp, { id: earlier.id });
      await tx.insert(SignUp, { ...request, id, mailId, mailedAt: now, expiresAt: now + KEPT_FOR });
      return true;
    });
  }

  /** Returns the mail's id. Only the mail, and no page, tells whether the address already has an account. */
  private async mail(tx: EntityManager, id: string, request: SignUpRequest): Promise<string> {
    const { email, origin, login } = request;
    const owner = await tx.findOneBy(Teacher, { email });
    if (owner && origin && login && !owner.disabledAt) return this.linkByMail.mail(tx, owner, { origin, login });
    if (owner)
      return this.outbox.queue(tx, email, 'account-exists', { url: `${this.settings.publicUrl}/password/forgot` });
    const ent = origin ? await this.origins.require(origin, tx) : undefined;
    const url = await this.mailedTokens.issue(tx, 'sign-up', id);
    const facts = { origin: ent?.name ?? '', login: login ?? '', name: fullName(request), url };
    return this.outbox.queue(tx, email, 'validate-account', facts);
  }
}
