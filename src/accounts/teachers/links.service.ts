import { Injectable } from '@nestjs/common';
import { In, type EntityManager } from 'typeorm';
import { OutboxService } from '../../mail/outbox.service';
import { audit } from '../../platform/audit/audit';
import { batched } from '../../platform/database/batched';
import { Database } from '../../platform/database/database';
import { Refusal } from '../../platform/errors';
import { Settings } from '../../platform/settings';
import { SessionsService } from '../../sessions/sessions.service';
import type { Ent } from '../ent.entity';
import { EntsService } from '../ents.service';
import { WaitingPupil } from '../pupils/waiting/waiting-pupil.entity';
import { ACCOUNT_REFUSALS } from '../refusals';
import { SignUp } from './sign-up/sign-up.entity';
import { TeacherLink } from './teacher-link.entity';
import { fullName, type Teacher } from './teacher.entity';

type EntIdentity = Pick<TeacherLink, 'key' | 'origin' | 'login'>;

/** Which ENT identities open which account. */
@Injectable()
export class LinksService {
  /** Batched: it is asked for every pupil whose ENT says nothing of roles. */
  readonly ownerOf = batched(async (keys: string[]) => {
    const links = await this.db.manager.findBy(TeacherLink, { key: In(keys) });
    return keys.map((key) => links.find((link) => link.key === key)?.teacherId);
  });

  constructor(
    private readonly db: Database,
    private readonly ents: EntsService,
    private readonly outbox: OutboxService,
    private readonly sessions: SessionsService,
    private readonly settings: Settings,
  ) {}

  /** Latest first, each with the name of its ENT. */
  async of(teacherId: string): Promise<(TeacherLink & { entName: string })[]> {
    const links = await this.db.manager.find(TeacherLink, { where: { teacherId }, order: { linkedAt: 'DESC' } });
    const names = new Map((await this.ents.list()).map(({ id, name }) => [id, name]));
    return links.map((link) => ({ ...link, entName: names.get(link.origin) ?? link.origin }));
  }

  /** The ENTs that a teacher is linked at; first, the one that this session came through. */
  async entsOf({ id, ent }: { id: string; ent?: { origin: string } }): Promise<Ent[]> {
    const linked = (await this.of(id)).map(({ origin }) => origin);
    const origins = new Set([...linked.filter((origin) => origin === ent?.origin), ...linked]);
    return Promise.all([...origins].map((origin) => this.ents.require(origin)));
  }

  /** Links an existing account, whose password has been proved, and tells its owner. */
  link(teacher: Teacher, identity: EntIdentity): Promise<void> {
    return this.db.transaction(async (tx) => {
      if (!(await this.add(tx, teacher.id, identity))) return;
      const { name: ent } = await this.ents.require(identity.origin, tx);
      const url = `${this.settings.publicUrl}/teacher`;
      await this.outbox.queue(tx, teacher.email, 'account-linked', {
        name: fullName(teacher),
        ent,
        login: identity.login,
        url,
      });
    });
  }

  /** False if the link was already there. Whatever the identity was waiting for is dropped. */
  async add(tx: EntityManager, teacherId: string, { key, origin, login }: EntIdentity): Promise<boolean> {
    const existing = await tx.findOneBy(TeacherLink, { key });
    if (existing?.teacherId === teacherId) return false;
    if (existing) throw new Refusal(ACCOUNT_REFUSALS.ALREADY_LINKED);
    await tx.insert(TeacherLink, { key, origin, login, teacherId, linkedAt: Date.now() });
    await tx.delete(SignUp, { key });
    await tx.delete(WaitingPupil, { key });
    await audit(tx, { action: 'teacher.linked', actor: teacherId, subject: teacherId, details: { origin } });
    return true;
  }

  /** Also ends the sessions that the link opened. */
  remove(teacherId: string, key: string): Promise<void> {
    return this.db.transaction(async (tx) => {
      const link = await tx.findOneBy(TeacherLink, { key, teacherId });
      if (!link) return;
      await tx.delete(TeacherLink, { key });
      await this.sessions.endOpenedThrough(tx, link.origin, teacherId);
      await audit(tx, {
        action: 'teacher.unlinked',
        actor: teacherId,
        subject: teacherId,
        details: { origin: link.origin },
      });
    });
  }
}
