import {
  identifierArgument,
  orEmpty,
  secureUrlOption,
  table,
  type CommandLine,
  type CommandOutput,
} from '../../platform';
import { MAX_APPLICATION_LENGTH, type Application } from './application.entity';
import { ApplicationsService } from './applications.service';

const SERVICE_URL = [
  '--service-url <url>',
  'where tickets are sent; pages beneath it may ask for them too',
  secureUrlOption,
] as const;
const LOGOUT_URL = ['--logout-url <url>', 'where logout notices are posted', orEmpty(secureUrlOption)] as const;
const NO_SECRET = ['--no-secret', 'for a CAS client that cannot send HTTP Basic credentials'] as const;

interface Options {
  serviceUrl?: string;
  logoutUrl?: string;
  secret: boolean;
}

const withoutSecret = ({ id, serviceUrl, logoutUrl, secretDigest }: Application) => ({
  id,
  serviceUrl,
  logoutUrl,
  hasSecret: !!secretDigest,
});

const asTable = (applications: Application[]) =>
  table(
    ['ID', 'SERVICE URL', 'LOGOUT URL', 'SECRET'],
    applications.map(({ id, serviceUrl, logoutUrl, secretDigest }) => [
      id,
      serviceUrl,
      logoutUrl,
      secretDigest ? 'required' : 'none',
    ]),
  );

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
    .requiredOption(...SERVICE_URL)
    .option(...LOGOUT_URL)
    .option(...NO_SECRET)
    .action((id: string, { serviceUrl, logoutUrl, secret }: Options & { serviceUrl: string }) =>
      cli.run(async (app) =>
        showSecret(
          id,
          await app.get(ApplicationsService).add(id, serviceUrl, logoutUrl || null, { withSecret: secret }),
        ),
      ),
    );

  cli.command('application list', 'List the applications', 'application list').action(() =>
    cli.run(async (app) => {
      const applications = await app.get(ApplicationsService).list();
      return { json: applications.map(withoutSecret), text: asTable(applications) };
    }),
  );

  cli
    .command(
      'application set',
      'Change an application; an empty logout URL removes it',
      'application set labomep --logout-url https://labomep.example.org/',
    )
    .argument('<id>')
    .option(...SERVICE_URL)
    .option(...LOGOUT_URL)
    .option(...NO_SECRET)
    .action((id: string, { serviceUrl, logoutUrl, secret }: Options) =>
      cli.run(async (app) => {
        const changes = {
          ...(serviceUrl && { serviceUrl }),
          ...(logoutUrl !== undefined && { logoutUrl: logoutUrl || null }),
          ...(!secret && { secretDigest: '' }),
        };
        const application = await app.get(ApplicationsService).change(id, changes);
        return { json: withoutSecret(application), text: asTable([application]) };
      }),
    );

  cli
    .command(
      'application rotate-secret',
      'Give an application a new secret; the old one stops working',
      'application rotate-secret labomep',
    )
    .argument('<id>')
    .action((id: string) =>
      cli.run(async (app) => showSecret(id, await app.get(ApplicationsService).rotateSecret(id))),
    );
}
