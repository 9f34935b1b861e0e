import { Injectable } from '@nestjs/common';
import { IsNull, MoreThan, type EntityManager } from 'typeorm';
import { Refusal } from '../../platform/errors';
import { Settings } from '../../platform/settings';
import { DAY, HOUR } from '../../platform/time';
import { digest, randomToken } from '../../platform/tokens';
import { ACCOUNT_REFUSALS } from '../refusals';
import { MailedLink } from './mailed-link.entity';

const PURPOSES = {
  'sign-up': { path: '/teacher/validate', validFor: 48 * HOUR },
  password: { path: '/password/reset', validFor: HOUR },
  approval: { path: '/teacher/approve', validFor: 14 * DAY },
};

type Purpose = keyof typeof PURPOSES;

export const linkExpired = () => new Refusal(ACCOUNT_REFUSALS.LINK_EXPIRED);

/** Links that prove access to a mailbox: random, stored hashed, and good for one purpose. */
@Injectable()
export class MailedLinksService {
  constructor(private readonly settings: Settings) {}

  /** Returns the URL to mail. */
  async issue(
    tx: EntityManager,
    purpose: Purpose,
    about: string,
    details: Record<string, string> = {},
  ): Promise<string> {
    const { path, validFor } = PURPOSES[purpose];
    const token = randomToken();
    await tx.insert(MailedLink, {
      digest: digest(purpose + token),
      subject: `${purpose}:${about}`,
      details,
      expiresAt: Date.now() + validFor,
    });
    return `${this.settings.publicUrl}${path}?token=${token}`;
  }

  async require(manager: EntityManager, purpose: Purpose, token: string): Promise<MailedLink & { about: string }> {
    const link = await manager.findOneBy(MailedLink, {
      digest: digest(purpose + token),
      expiresAt: MoreThan(Date.now()),
    });
    if (!link) throw linkExpired();
    return { ...link, about: link.subject.slice(purpose.length + 1) };
  }

  /** Spends every link mailed about the same thing. False if another click got there first. */
  async spend(tx: EntityManager, purpose: Purpose, about: string): Promise<boolean> {
    const unspent = { subject: `${purpose}:${about}`, usedAt: IsNull() };
    return !!(await tx.update(MailedLink, unspent, { usedAt: Date.now() })).affected;
  }
}
