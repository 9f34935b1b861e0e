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

  async destinationOf(serviceUrl: string): Promise<Destination | null> {
    const service = cleanServiceUrl(serviceUrl);
    const owner = await this.ownerOf(service);
    return service && owner ? { application: owner.id, service: service.href + new URL(serviceUrl).hash } : null;
  }

  /** The page that a sign-in link asks for if it is the application's own, or else its home. */
  async pageOf(id: string, serviceUrl?: string): Promise<Destination> {
    const page = serviceUrl ? await this.destinationOf(serviceUrl) : null;
    return page?.application === id ? page : this.homeOf(id);
  }

  /** What a sign-in link must say to end there. The home goes without saying, which keeps the ENT's URLs short. */
  async linkTo({ application, service }: Destination): Promise<{ application: string; service?: string }> {
    return service === (await this.homeOf(application)).service ? { application } : { application, service };
  }

  /** Who is redeeming a ticket: the application that HTTP Basic proves, or the service's own if it has no secret. */
  async authenticate(authorization: string | undefined, serviceUrl: string): Promise<Application | { fault: string }> {
    const credentials = Buffer.from(/^Basic +(\S+)$/i.exec(authorization ?? '')?.[1] ?? '', 'base64').toString();
    const [, id, secret = ''] = /^([^:]*):(.*)$/.exec(credentials) ?? [];
    const named = (await this.live()).find((application) => application.id === id);
    if (named?.secretDigest && sameToken(digest(secret), named.secretDigest)) return named;
    const owner = await this.ownerOf(cleanServiceUrl(serviceUrl));
    if (owner && !owner.secretDigest) return owner;
    if (!authorization) return { fault: `missing credentials for ${owner ? `"${owner.id}"` : 'an unknown service'}` };
    // An unknown id is not quoted: it may be a secret in the wrong place.
    return { fault: `wrong credentials: ${named ? `not the secret of "${named.id}"` : 'they name no application'}` };
  }

  /** Returns the secret, which is never stored. */
  async add(
    id: string,
    serviceUrl: string,
    logoutUrl: string | null,
    { withSecret }: { withSecret: boolean },
  ): Promise<string | null> {
    const secret = withSecret ? randomToken() : null;
    await this.db.transaction(async (tx) => {
      if (await tx.existsBy(Application, { id })) {
        throw new CommandError('CONFLICT', `application "${id}" already exists: change it with \`application set\``);
      }
      await tx.insert(Application, { id, serviceUrl, logoutUrl, secretDigest: secret ? digest(secret) : '' });
      await audit(tx, {
        action: 'application.added',
        actor: OPERATOR,
        details: { application: id, secret: secret ? 'required' : 'none' },
      });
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

  /** The application that a service URL belongs to: the most specific one, if several are nested. */
  private async ownerOf(service: URL | null): Promise<Application | undefined> {
    return (await this.live())
      .filter((application) => service && isBeneath(service, application.serviceUrl))
      .sort((left, right) => right.serviceUrl.length - left.serviceUrl.length)[0];
  }
}
