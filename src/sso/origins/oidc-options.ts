import { readFileSync } from 'node:fs';
import { InvalidArgumentError, type Command } from 'commander';
import { messageOf } from '../../basics';
import { orEmpty, secureUrlOption } from '../../platform';
import { DEFAULT_SCOPES } from '../oidc-client/oidc-settings';

const MAX_LENGTH = 1000;
/** What the connector sets itself, or what would change the flow. */
const RESERVED =
  /^(client_(id|secret)|response_(type|mode)|redirect_uri|scope|state|nonce|code_challenge(_method)?|request(_uri)?)$/;

/** Kept as typed: tokens must match it to the letter, final slash included. */
function issuer(value: string): string {
  if (/[?\s]|\/\.well-known\//.test(value))
    throw new InvalidArgumentError('Give the issuer itself, without /.well-known/…, a query or spaces.');
  secureUrlOption(value);
  return value;
}

const isCredential = (text: string) => /^[ -~]+$/.test(text) && text.length <= MAX_LENGTH;

function clientId(value: string): string {
  if (!isCredential(value.trim())) throw new InvalidArgumentError(`Expected 1 to ${MAX_LENGTH} ASCII characters.`);
  return value.trim();
}

function secretIn(path: string): string {
  let secret: string;
  try {
    secret = readFileSync(path, 'utf8').trim();
  } catch (error) {
    throw new InvalidArgumentError(`Cannot read it (${messageOf(error)}).`);
  }
  if (!isCredential(secret))
    throw new InvalidArgumentError(`Expected the secret alone: one line of 1 to ${MAX_LENGTH} ASCII characters.`);
  return secret;
}

function clientAuth(value: string): string {
  if (value !== 'basic' && value !== 'post') throw new InvalidArgumentError('Expected basic or post.');
  return value;
}

function scopes(value: string): string[] {
  if (!/^[ !#-[\]-~]*$/.test(value) || value.length > MAX_LENGTH)
    throw new InvalidArgumentError('Expected ASCII names, separated by commas or spaces.');
  return value.split(/[ ,]+/).filter(Boolean);
}

function parameters(value: string): string {
  if (!value.split('&').every((pair) => /^[\w.-]+=/.test(pair)) || value.length > MAX_LENGTH)
    throw new InvalidArgumentError('Expected NAME=VALUE, or several joined by &.');
  const query = new URLSearchParams(value);
  const reserved = [...query.keys()].find((name) => RESERVED.test(name));
  if (reserved) throw new InvalidArgumentError(`"${reserved}" belongs to the flow, which the connector sets itself.`);
  return query.toString();
}

export function withOidcOptions(command: Command): Command {
  const url = orEmpty(secureUrlOption);
  return command
    .option('--oidc-issuer <url>', 'issuer of the OpenID provider, in place of --cas-url', issuer)
    .option('--client-id <id>', 'OpenID: the id that the provider gave Labomep', clientId)
    .option('--client-secret-file <file>', 'OpenID: a file that holds its secret', secretIn)
    .option(
      '--client-auth <method>',
      'OpenID: send the secret by basic or post (default: basic, unless only post is announced)',
      orEmpty(clientAuth),
    )
    .option('--scopes <list>', `OpenID: scopes to ask for (default: ${DEFAULT_SCOPES.join(', ')})`, scopes)
    .option(
      '--parameters <query>',
      'OpenID: NAME=VALUE&… to add to the authorization and userinfo requests',
      orEmpty(parameters),
    )
    .option('--authorization-url <url>', 'OpenID: authorization endpoint; with --token-url, discovery is not used', url)
    .option('--token-url <url>', 'OpenID: token endpoint', url)
    .option('--userinfo-url <url>', 'OpenID: userinfo endpoint', url)
    .option('--jwks-url <url>', 'OpenID: where its signing keys are published', url);
}
