import { Injectable } from '@nestjs/common';
import { CommandError, digest, randomToken, Refusal, sameToken } from '../../basics';
import { audit, cached, Database, OPERATOR } from '../../platform';
import type { Destination } from '../../sessions';
import { SSO_REFUSALS } from '../refusals';
import { Application } from './application.entity';
import { cleanServiceUrl, isBeneath } from './service-url';

const MAIN_APPLICATION = 'labomep';

@Injectable()
export class ApplicationsService {
  /** The applications as they were at most a second ago. */
  readonly live = cached(() => this.list());

  constructor(private readonly db: Database) {}

  list(): Promise<Application[]> {
    return this.db.manager.find(Application, { order: { id: 'ASC' } });
  }

  /** Where people go when nothing names an application: `labomep`, or else the first. */
  async mainHome(): Promise<Destination | undefined> {
    const applications = await this.live();
    const main = applications.find(({ id }) => id === MAIN_APPLICATION) ?? applications[0];
    return main && { application: main.id, service: main.serviceUrl };
  }

  /** For the links that commands print, even before an application is registered. */
  async mainId(): Promise<string> {
    return (await this.mainHome())?.application ?? MAIN_APPLICATION;
  }

  async homeOf(id: string): Promise<Destination> {
    const application = (await this.live()).find((candidate) => candidate.id === id);
    if (!application)
      throw new Refusal(SSO_REFUSALS.UNKNOWN_APPLICATION, { detail: `application "${id.slice(0, 40)}"` });
    return { application: id, service: application.serviceUrl };
  }

  /** The application that a service URL belongs to: the most specific one, if several are nested. */
  async destinationOf(serviceUrl: string): Promise<Destination | null> {
    const service = cleanServiceUrl(serviceUrl);
    if (!service) return null;
    const [owner] = (await this.live())
      .filter((application) => isBeneath(service, application.serviceUrl))
      .sort((left, right) => right.serviceUrl.length - left.serviceUrl.length);
    return owner ? { application: owner.id, service: service.href } : null;
  }

  /** The application that an HTTP Basic `Authorization` header proves, if any. */
  async authenticate(authorization = ''): Promise<Application | undefined> {
    const credentials = Buffer.from(/^Basic +(\S+)$/i.exec(authorization)?.[1] ?? '', 'base64').toString();
    const [, id, secret = ''] = /^([^:]*):(.*)$/.exec(credentials) ?? [];
    return (await this.live()).find(
      (application) => application.id === id && sameToken(digest(secret), application.secretDigest),
    );
  }

  /** Returns the secret, which is never stored. */
  async add(id: string, serviceUrl: string, logoutUrl: string | null): Promise<string> {
    const secret = randomToken();
    await this.db.transaction(async (tx) => {
      if (await tx.existsBy(Application, { id })) {
        throw new CommandError('CONFLICT', `application "${id}" already exists: change it with \`application set\``);
      }
      await tx.insert(Application, { id, serviceUrl, logoutUrl, secretDigest: digest(secret) });
      await audit(tx, { action: 'application.added', actor: OPERATOR, details: { application: id } });
    });
    return secret;
  }

  change(id: string, changes: Partial<Application>): Promise<Application> {
    return this.db.transaction(async (tx) => {
      const { affected } = await tx.update(Application, { id }, { id, ...changes });
      if (!affected) throw new CommandError('NOT_FOUND', `no application "${id}": see \`application list\``);
      const details = { application: id, changed: Object.keys(changes).join(' ') };
      await audit(tx, { action: 'application.changed', actor: OPERATOR, details });
      return tx.findOneByOrFail(Application, { id });
    });
  }

  async rotateSecret(id: string): Promise<string> {
    const secret = randomToken();
    await this.change(id, { secretDigest: digest(secret) });
    return secret;
  }
}
