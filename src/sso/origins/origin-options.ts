import { X509Certificate } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { InvalidArgumentError, Option, type Command } from 'commander';
import { messageOf } from '../../basics';
import { uaiArgument } from '../../establishments';
import { nameOption, orEmpty, secureUrlOption, type Keyring } from '../../platform';
import { SECRET_PURPOSE } from '../oidc-client/oidc-settings';
import { withOidcOptions } from './oidc-options';
import type { ConfiguredOrigin } from './origin-connection.entity';
import {
  DEFAULT_ATTRIBUTES,
  DEFAULT_PUPIL_VALUES,
  DEFAULT_TEACHER_VALUES,
  PROFILE_FIELDS,
  type OriginSettings,
} from './origin-settings';
import { PRESETS } from './presets';
import { settingsOfOneProtocol } from './protocol-choice';

const MAX_CA_LENGTH = 40_000;

export type OriginOptions = Partial<Omit<OriginSettings, 'ca'>> & {
  name?: string;
  caseSensitive?: boolean;
  schools?: string[];
  /** These two hold what was read from the file. */
  caFile?: string;
  clientSecretFile?: string;
  preset?: keyof typeof PRESETS;
  json?: boolean;
};

export const attributeFlag = (field: string) => `--${field.replace(/[A-Z]/g, '-$&').toLowerCase()}-attribute`;

function casUrl(value: string): string {
  if (/\?|\/(login|logout|validate|\w+Validate)\/?$/.test(value)) {
    throw new InvalidArgumentError(
      'Give the base URL, without /login, /serviceValidate or a query (or see --login-url).',
    );
  }
  return secureUrlOption(value).replace(/\/+$/, '');
}

function protocol(value: string): number {
  if (!/^[123](\.0)?$/.test(value)) throw new InvalidArgumentError('Expected 1, 2 or 3.');
  return Number(value);
}

function hours(value: string): number {
  if (!/^[1-9]\d?$/.test(value)) throw new InvalidArgumentError('Expected a whole number of hours, from 1 to 99.');
  return Number(value);
}

function pattern(value: string): string {
  if (/^\/.*\/[a-z]*$/.test(value)) throw new InvalidArgumentError('Give the expression without slashes around it.');
  try {
    new RegExp(value);
    return value;
  } catch (error) {
    throw new InvalidArgumentError(`${messageOf(error)}.`);
  }
}

/** Keeps the certificates of a PEM or DER file and nothing else, a private key least of all. */
function certificates(path: string): string {
  let pem: string;
  try {
    const bytes = readFileSync(path);
    const blocks = bytes.toString().match(/-----BEGIN CERTIFICATE-----[^-]+-----END CERTIFICATE-----/g) ?? [bytes];
    pem = blocks.map((block) => new X509Certificate(block).toString()).join('');
  } catch (error) {
    throw new InvalidArgumentError(`Cannot read a certificate from it (${messageOf(error)}).`);
  }
  if (pem.length > MAX_CA_LENGTH)
    throw new InvalidArgumentError("Give the ENT's own CA, not a bundle of every authority.");
  return pem;
}

const list = (value: string) =>
  value
    .split(',')
    .map((item) => item.trim())
    .filter(Boolean);

function schoolList(value: string): string[] {
  return list(value).map((item) => {
    if (/^\d{3,7}$/.test(item)) return item;
    if (/^\d+$/.test(item))
      throw new InvalidArgumentError(`"${item}": give 3 to 7 digits, as in 035 for Ille-et-Vilaine.`);
    return uaiArgument(item);
  });
}

export function withOriginOptions(command: Command): Command {
  command
    .option('--cas-url <url>', 'base URL of the CAS server', casUrl)
    .addOption(
      new Option('--preset <name>', 'start from a set of these options; those given with it win').choices(
        Object.keys(PRESETS),
      ),
    )
    .option('--name <name>', 'name shown to people (default: the id)', orEmpty(nameOption))
    .option(
      '--schools <list>',
      'the UAIs, or their first digits, of the schools that it is believed about (default: all)',
      schoolList,
    )
    .option('--protocol <version>', 'CAS version: 1, 2 or 3 (default: 2)', orEmpty(protocol))
    .option('--login-url <url>', 'login URL, if not CAS_URL/login', orEmpty(secureUrlOption))
    .option('--validate-url <url>', 'validation URL, if not the usual one for the protocol', orEmpty(secureUrlOption))
    .option('--logout-url <url>', "the ENT's logout page, offered to people who sign out", orEmpty(secureUrlOption))
    .option('--ca-file <file>', 'CA certificates to trust instead of the public ones', orEmpty(certificates))
    .option('--literal-service', 'give the ENT the link itself as service URL')
    .option('--no-literal-service', 'give it a service URL with a `state` parameter (default)')
    .option('--case-sensitive', 'logins that differ by case are different people')
    .option('--no-case-sensitive', 'ignore the case of logins (default)')
    .option(
      '--login-attribute <name>',
      'read the login from this attribute, when `user` or `sub` changes at each visit',
      (name) => name.trim(),
    )
    .option('--label-separator <text>', 'in a class or a group, keep what follows this text', (text) => text.trim())
    .option('--open-schools', 'a school that it names, and that has no pupils, starts with automatic admission')
    .option('--no-open-schools', 'a teacher or the operator turns automatic admission on (default)')
    .option('--admit-nameless', 'automatic admission takes pupils for whom it sends no name')
    .option('--no-admit-nameless', 'such pupils wait for a teacher (default)')
    .option('--admit-teachers', 'a teacher gets an account at first access, with no form and no mail')
    .option('--no-admit-teachers', 'a teacher links an account or signs up (default)')
    .option('--session-hours <hours>', 'end its sessions after this long at most', orEmpty(hours))
    .option('--teacher-pattern <regexp>', "matches teachers' logins", pattern)
    .option('--pupil-pattern <regexp>', "matches pupils' logins", pattern)
    .option('--teacher-values <list>', `role values of teachers (default: ${DEFAULT_TEACHER_VALUES.join(', ')})`, list)
    .option('--pupil-values <list>', `role values of pupils (default: ${DEFAULT_PUPIL_VALUES.join(', ')})`, list);
  for (const field of PROFILE_FIELDS) {
    command.option(
      `${attributeFlag(field)} <list>`,
      `attribute names (default: ${DEFAULT_ATTRIBUTES[field].join(', ')})`,
      list,
    );
  }
  return withOidcOptions(command);
}

/** The origin with the options applied; an empty value puts a setting back to its default. */
export function applyOptions(
  origin: Omit<ConfiguredOrigin, 'settings'> & { settings?: OriginSettings },
  { name, caseSensitive, schools, caFile, clientSecretFile: secret, preset, ...options }: OriginOptions,
  keyring: Keyring,
): ConfiguredOrigin {
  const settings = settingsOfOneProtocol(
    { ...origin.settings, ...(preset && PRESETS[preset]) },
    {
      ...options,
      ...(secret && { sealedClientSecret: keyring.seal(SECRET_PURPOSE, secret) }),
      ca: caFile ?? origin.settings?.ca,
      json: undefined,
    },
  );
  return {
    ...origin,
    name: (name ?? origin.name) || origin.id,
    caseSensitive: caseSensitive ?? origin.caseSensitive,
    schools: schools?.length === 0 ? null : (schools ?? origin.schools),
    settings,
  };
}
