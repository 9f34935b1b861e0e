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

/** Longer than its link, so that a teacher who missed it finds the request and has it sent again. */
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

/** Records requests for an account and mails their links. Methods return false when too many mails were asked for. */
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

  /** The same request again keeps its links, and sends no second mail for a double click. */
  submit(request: SignUpRequest, { resend = false } = {}): Promise<boolean> {
    return this.db.transaction(async (tx) => {
      // Writing first makes a twin request wait here, or fail on the key and start over.
      await tx.update(SignUp, { key: request.key }, { key: request.key });
      const earlier = await tx.findOneBy(SignUp, { key: request.key });
      const same = earlier && isDeepStrictEqual(contentOf(earlier), contentOf(request)) ? earlier : null;
      if (same && !resend && Date.now() < same.mailedAt + DOUBLE_CLICK) return true;
      if (!(await this.throttles.take(tx, MAILS_PER_REQUESTER, request.key))) return false;
      if (!(await this.outbox.mayWriteTo(tx, request.email))) return false;

      const [id, now] = [same?.id ?? uuid(), Date.now()];
      const mailId = await this.mail(tx, id, request);
      if (earlier) await tx.delete(SignUp, { id: earlier.id });
      await tx.insert(SignUp, { ...request, id, mailId, mailedAt: now, expiresAt: now + KEPT_FOR });
      return true;
    });
  }

  /** Only the mail tells whether the address already has an account. */
  private async mail(tx: EntityManager, id: string, request: SignUpRequest): Promise<string> {
    const { email, origin, login } = request;
    const owner = await tx.findOneBy(Teacher, { email });
    if (owner && origin && login && !owner.disabledAt) return this.linkByMail.mail(tx, owner, { origin, login });
    if (owner)
      return this.outbox.queue(tx, email, 'account-exists', { url: `${this.settings.publicUrl}/password/forgot` });
    const asker = { origin: origin ? (await this.origins.require(origin, tx)).name : '', login: login ?? '' };
    const url = await this.mailedTokens.issue(tx, 'sign-up', id);
    return this.outbox.queue(tx, email, 'validate-account', { ...asker, name: fullName(request), url });
  }
}
