import { Injectable } from '@nestjs/common';
import type { EntityManager } from 'typeorm';
import { normaliseAccountName, fullName, loginKey, delayUntil } from '../basics';
import { OriginsService } from '../establishments';
import { OutboxService } from '../mail';
import { Database, Throttles } from '../platform';
import { MAILS_PER_REQUESTER, MIN_ANSWER_MS } from './limits';
import { MailedTokensService, tokenExpired } from './mailed-tokens.service';
import { TeacherLink } from './teacher-link.entity';
import { TeacherLinksService, type EntLogin } from './teacher-links.service';
import type { Teacher } from './teacher.entity';
import { TeachersService } from './teachers.service';

/** Links an ENT login to an account by a mailed link. It is for a teacher whose ENT has changed, and who has no password. */
@Injectable()
export class LinkByMailService {
  constructor(
    private readonly db: Database,
    private readonly teachers: TeachersService,
    private readonly origins: OriginsService,
    private readonly teacherLinks: TeacherLinksService,
    private readonly mailedTokens: MailedTokensService,
    private readonly outbox: OutboxService,
    private readonly throttles: Throttles,
  ) {}

  /** Counts the mail and takes the same time whether or not there is such an account. */
  async request(name: string, asker: EntLogin): Promise<void> {
    const started = performance.now();
    await this.db.transaction(async (tx) => {
      const teacher = await this.teachers.named(name, tx);
      const allowed =
        (await this.throttles.allowAttempt(tx, MAILS_PER_REQUESTER, asker.key)) &&
        (await this.outbox.mayWriteTo(tx, teacher?.email ?? normaliseAccountName(name)));
      if (allowed && teacher && !teacher.disabledAt) await this.mail(tx, teacher, asker);
    });
    await delayUntil(started + MIN_ANSWER_MS, undefined);
  }

  /** Returns the mail's id. */
  async mail(tx: EntityManager, teacher: Teacher, { origin, login }: Omit<EntLogin, 'key'>): Promise<string> {
    const url = await this.mailedTokens.issue(tx, 'new-ent', teacher.id, { origin, login });
    const ent = await this.origins.require(origin, tx);
    const facts = { name: fullName(teacher), origin: ent.name, login, url };
    return this.outbox.queue(tx, teacher.email, 'link-account', facts);
  }

  /** What a token would link. Changes nothing. */
  async read(token: string, manager = this.db.manager) {
    const { about, details, usedAt } = await this.mailedTokens.require(manager, 'new-ent', token);
    const teacher = await this.teachers.active(about, manager);
    if (!teacher) throw tokenExpired();
    const origin = await this.origins.require(details.origin ?? '', manager);
    const login = details.login ?? '';
    const key = loginKey(origin, login);
    const isDone = await manager.existsBy(TeacherLink, { key, teacherId: teacher.id });
    if (usedAt && !isDone) throw tokenExpired();
    return { account: teacher, origin, login, key, isDone };
  }

  confirm(token: string): Promise<void> {
    return this.db.transaction(async (tx) => {
      const { account, origin, login, key } = await this.read(token, tx);
      const isFirstClick = await this.mailedTokens.spend(tx, 'new-ent', account.id);
      if (isFirstClick) await this.teacherLinks.addAndTell(tx, account, { key, origin: origin.id, login });
    });
  }
}
