import { Injectable } from '@nestjs/common';
import type { EntityManager } from 'typeorm';
import { Refusal } from '../../basics';
import { audit, Database } from '../../platform';
import { MailedTokensService, tokenExpired } from '../mailed-tokens.service';
import { MembershipRequestsService } from '../membership/membership-requests.service';
import { TEACHER_REFUSALS } from '../refusals';
import { TeacherLinksService } from '../teacher-links.service';
import { Teacher } from '../teacher.entity';
import { SignUp } from './sign-up.entity';

/** Turns a sign-up into an account, when its mailed link is clicked. */
@Injectable()
export class SignUpValidationService {
  constructor(
    private readonly db: Database,
    private readonly mailedTokens: MailedTokensService,
    private readonly teacherLinks: TeacherLinksService,
    private readonly requests: MembershipRequestsService,
  ) {}

  /** Whether the link has already done its work. Changes nothing. */
  async isDone(token: string): Promise<boolean> {
    const { manager } = this.db;
    const { about } = await this.mailedTokens.require(manager, 'sign-up', token);
    if (await manager.existsBy(SignUp, { id: about })) return false;
    if (await manager.existsBy(Teacher, { id: about })) return true;
    throw tokenExpired();
  }

  /** Returns the sign-up that has just become an account, or null if that was already done. */
  validate(token: string): Promise<SignUp | null> {
    return this.db.transaction(async (tx) => {
      const { about } = await this.mailedTokens.require(tx, 'sign-up', token);
      const isFirstClick = await this.mailedTokens.spend(tx, 'sign-up', about);
      if (!isFirstClick) return null;
      const signUp = await tx.findOneBy(SignUp, { id: about });
      if (!signUp) throw tokenExpired();
      await this.createAccount(tx, signUp);
      return signUp;
    });
  }

  /** The account takes the id of its sign-up. */
  private async createAccount(tx: EntityManager, signUp: SignUp): Promise<void> {
    const { id, key, origin, login, email, lastName, firstName, passwordHash, schools } = signUp;
    if (await tx.existsBy(Teacher, { email })) throw new Refusal(TEACHER_REFUSALS.ADDRESS_TAKEN);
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
    const uais = schools.filter(({ listed }) => listed).map(({ uai }) => uai);
    if (origin && login) await this.teacherLinks.add(tx, id, { key, origin, login, uais });
    await this.requests.declareWithin(tx, teacher, schools);
  }
}
