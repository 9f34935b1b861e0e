import { Injectable } from '@nestjs/common';
import type { EntityManager } from 'typeorm';
import { audit } from '../../../platform/audit/audit';
import { Database } from '../../../platform/database/database';
import { Refusal } from '../../../platform/errors';
import { ACCOUNT_REFUSALS } from '../../refusals';
import { LinksService } from '../links.service';
import { linkExpired, MailedLinksService } from '../mailed-links.service';
import { MembershipsService } from '../membership/memberships.service';
import { Teacher } from '../teacher.entity';
import { SignUp } from './sign-up.entity';

/** Turns a request into an account, when its mailed link is clicked. */
@Injectable()
export class ActivationService {
  constructor(
    private readonly db: Database,
    private readonly mailedLinks: MailedLinksService,
    private readonly links: LinksService,
    private readonly memberships: MembershipsService,
  ) {}

  /** Whether the link has already done its work. Changes nothing. */
  async isDone(token: string): Promise<boolean> {
    const { manager } = this.db;
    const { about } = await this.mailedLinks.require(manager, 'sign-up', token);
    if (await manager.existsBy(SignUp, { id: about })) return false;
    if (await manager.existsBy(Teacher, { id: about })) return true;
    throw linkExpired();
  }

  /** Returns the request just validated, or null if that was already done. */
  activate(token: string): Promise<SignUp | null> {
    return this.db.transaction(async (tx) => {
      const { about } = await this.mailedLinks.require(tx, 'sign-up', token);
      if (!(await this.mailedLinks.spend(tx, 'sign-up', about))) return null;
      const signUp = await tx.findOneBy(SignUp, { id: about });
      if (!signUp) throw linkExpired();
      await this.createAccount(tx, signUp);
      return signUp;
    });
  }

  /** The account takes the id of its request. */
  private async createAccount(tx: EntityManager, signUp: SignUp): Promise<void> {
    const { id, key, origin, login, email, lastName, firstName, passwordHash, schools } = signUp;
    if (await tx.existsBy(Teacher, { email })) throw new Refusal(ACCOUNT_REFUSALS.ADDRESS_TAKEN);
    const teacher = {
      id,
      login: null,
      email,
      lastName,
      firstName,
      passwordHash,
      createdAt: Date.now(),
      disabledAt: null,
    };
    await tx.insert(Teacher, teacher);
    await tx.delete(SignUp, { id });
    await audit(tx, { action: 'teacher.validated', actor: id, subject: id });
    if (origin && login) await this.links.add(tx, id, { key, origin, login });
    await this.memberships.declare(tx, teacher, schools);
  }
}
