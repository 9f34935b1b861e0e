import type { INestApplicationContext } from '@nestjs/common';
import {
  identifierArgument,
  orEmpty,
  secureUrlOption,
  formatTable,
  type CommandLine,
  type CommandOutput,
} from '../../platform';
import { MAX_APPLICATION_LENGTH, type Application } from './application.entity';
import { ApplicationsService } from './applications.service';

const SERVICE_URL_OPTION = [
  '--service-url <url>',
  'where tickets are sent; pages beneath it may ask for them too',
  secureUrlOption,
] as const;
const LOGOUT_URL_OPTION = ['--logout-url <url>', 'where logout notices are posted', orEmpty(secureUrlOption)] as const;
const NO_SECRET_OPTION = ['--no-secret', 'for a CAS client that cannot send HTTP Basic credentials'] as const;

interface Options {
  serviceUrl?: string;
  logoutUrl?: string;
  /** False with `--no-secret`. */
  secret: boolean;
}

type AddOptions = Options & { serviceUrl: string };

function applicationJson({ id, serviceUrl, logoutUrl, secretDigest }: Application): object {
  return { id, serviceUrl, logoutUrl, hasSecret: !!secretDigest };
}

function applicationsTable(applications: Application[]): string {
  const rows = applications.map(({ id, serviceUrl, logoutUrl, secretDigest }) => [
    id,
    serviceUrl,
    logoutUrl,
    secretDigest ? 'required' : 'none',
  ]);
  return formatTable(['ID', 'SERVICE URL', 'LOGOUT URL', 'SECRET'], rows);
}

function showSecret(id: string, secret: string | null): CommandOutput {
  const text = secret
    ? `Secret of ${id}, shown only this once:\n${secret}`
    : `${id} redeems its tickets with no secret.`;
  return { json: { id, secret }, text };
}

export function applicationCommands(cli: CommandLine): void {
  cli
    .command(
      'application add',
      'Register an application and print its secret',
      'application add labomep --service-url https://labomep.example.org/',
    )
    .argument('<id>', 'the `application` of links', identifierArgument(MAX_APPLICATION_LENGTH))
    .requiredOption(...SERVICE_URL_OPTION)
    .option(...LOGOUT_URL_OPTION)
    .option(...NO_SECRET_OPTION)
    .action((id: string, options: AddOptions) => cli.run((app) => addApplication(app, id, options)));

  cli.command('application list', 'List the applications', 'application list').action(() => cli.run(listApplications));

  cli
    .command(
      'application set',
      'Change an application; an empty logout URL removes it',
      'application set labomep --logout-url https://labomep.example.org/',
    )
    .argument('<id>')
    .option(...SERVICE_URL_OPTION)
    .option(...LOGOUT_URL_OPTION)
    .option(...NO_SECRET_OPTION)
    .action((id: string, options: Options) => cli.run((app) => changeApplication(app, id, options)));

  cli
    .command(
      'application rotate-secret',
      'Give an application a new secret; the old one stops working',
      'application rotate-secret labomep',
    )
    .argument('<id>')
    .action((id: string) => cli.run((app) => rotateSecret(app, id)));
}

async function addApplication(app: INestApplicationContext, id: string, options: AddOptions): Promise<CommandOutput> {
  const { serviceUrl, logoutUrl, secret: withSecret } = options;
  const secret = await app.get(ApplicationsService).add(id, serviceUrl, logoutUrl || null, { withSecret });
  return showSecret(id, secret);
}

async function listApplications(app: INestApplicationContext): Promise<CommandOutput> {
  const applications = await app.get(ApplicationsService).list();
  return { json: applications.map(applicationJson), text: applicationsTable(applications) };
}

async function changeApplication(app: INestApplicationContext, id: string, options: Options): Promise<CommandOutput> {
  const changes: Partial<Application> = {};
  if (options.serviceUrl) changes.serviceUrl = options.serviceUrl;
  if (options.logoutUrl !== undefined) changes.logoutUrl = options.logoutUrl || null;
  if (!options.secret) changes.secretDigest = '';
  const application = await app.get(ApplicationsService).change(id, changes);
  return { json: applicationJson(application), text: applicationsTable([application]) };
}

async function rotateSecret(app: INestApplicationContext, id: string): Promise<CommandOutput> {
  const secret = await app.get(ApplicationsService).rotateSecret(id);
  return showSecret(id, secret);
}
