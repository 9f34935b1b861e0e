import { Injectable } from '@nestjs/common';
import { CommandError, digest, randomToken, Refusal, sameToken } from '../../basics';
import { audit, cached, Database, OPERATOR } from '../../platform';
import type { Destination } from '../../sessions';
import { SSO_REFUSALS } from '../refusals';
import { Application } from './application.entity';
import { cleanServiceUrl, isBeneath } from './service-url';

const MAIN_APPLICATION = 'labomep';
/** An unknown id comes from a request, so the log gets only its start. */
const LOGGED_ID_LENGTH = 40;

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
    const home = await this.mainHome();
    return home?.application ?? MAIN_APPLICATION;
  }

  /** An application's home is its registered service URL. */
  async homeOf(id: string): Promise<Destination> {
    const application = await this.findById(id);
    if (application) return { application: id, service: application.serviceUrl };
    throw new Refusal(SSO_REFUSALS.UNKNOWN_APPLICATION, { detail: `application "${id.slice(0, LOGGED_ID_LENGTH)}"` });
  }

  /** Null if the URL belongs to no application. */
  async destinationOf(serviceUrl: string): Promise<Destination | null> {
    const service = cleanServiceUrl(serviceUrl);
    const application = await this.findByService(service);
    if (!service || !application) return null;
    const fragment = new URL(serviceUrl).hash;
    return { application: application.id, service: service.href + fragment };
  }

  /** The page that a sign-in link asks for if it is the application's own, or else its home. */
  async pageOf(id: string, serviceUrl?: string): Promise<Destination> {
    const page = serviceUrl ? await this.destinationOf(serviceUrl) : null;
    return page?.application === id ? page : this.homeOf(id);
  }

  /** The parameters of a sign-in link that ends at this destination. A home is left out, to keep the link short. */
  async linkTo({ application, service }: Destination): Promise<{ application: string; service?: string }> {
    const home = await this.homeOf(application);
    return service === home.service ? { application } : { application, service };
  }

  /**
   * Which application is redeeming a ticket. It proves who it is by HTTP Basic. An application that has no secret is
   * known by the service URL alone.
   */
  async authenticate(authorization: string | undefined, serviceUrl: string): Promise<Application | { fault: string }> {
    const { id, secret } = basicCredentialsIn(authorization);
    const named = await this.findById(id);
    if (named?.secretDigest && sameToken(digest(secret), named.secretDigest)) return named;

    const ofService = await this.findByService(cleanServiceUrl(serviceUrl));
    if (ofService && !ofService.secretDigest) return ofService;

    if (!authorization) {
      const subject = ofService ? `"${ofService.id}"` : 'an unknown service';
      return { fault: `missing credentials for ${subject}` };
    }
    if (named) return { fault: `wrong credentials: not the secret of "${named.id}"` };
    // An unknown id is not quoted: it may be a secret in the wrong place.
    return { fault: 'wrong credentials: they name no application' };
  }

  /** Returns the secret. Only its digest is stored. */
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

  private async findById(id: string | undefined): Promise<Application | undefined> {
    const applications = await this.live();
    return applications.find((application) => application.id === id);
  }

  /** The application that a service URL belongs to. If it is beneath several, the one with the longest URL wins. */
  private async findByService(service: URL | null): Promise<Application | undefined> {
    const applications = await this.live();
    const candidates = applications.filter((application) => service && isBeneath(service, application.serviceUrl));
    candidates.sort((left, right) => right.serviceUrl.length - left.serviceUrl.length);
    return candidates[0];
  }
}

/** The id is undefined if the header is missing or malformed. */
function basicCredentialsIn(authorization = ''): { id?: string; secret: string } {
  const base64 = /^Basic +(\S+)$/i.exec(authorization)?.[1] ?? '';
  const credentials = Buffer.from(base64, 'base64').toString();
  const [, id, secret = ''] = /^([^:]*):(.*)$/.exec(credentials) ?? [];
  return { id, secret };
}
