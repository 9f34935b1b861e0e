import type { Refusal } from '../../../basics';
import { readProxyUrl } from '../../../platform';
import { SSO_REFUSALS } from '../../refusals';
import type { ConfiguredOrigin } from '../origin-connection.entity';
import { speaksOidc } from '../origin-settings';

/** What to do about a refusal. The first pattern that matches its detail wins. */
type Fixes = [pattern: RegExp, fix: string][];

const ANY_DETAIL = /./;

/** The command that changes the address where this origin's tickets or codes are sent. */
function setUrlCommand({ id, settings }: ConfiguredOrigin): string {
  if (speaksOidc(settings)) return `\`origin set ${id} ${settings.tokenUrl ? '--token-url' : '--oidc-issuer'}\``;
  return `\`origin set ${id} ${settings.validateUrl ? '--validate-url' : '--cas-url'}\``;
}

function connectionFixes(origin: ConfiguredOrigin): Fixes {
  const setUrl = setUrlCommand(origin);
  const fixProxy = readProxyUrl(process.env) ? 'check the proxy in HTTPS_PROXY' : 'set HTTPS_PROXY';
  return [
    [/ENOTFOUND|EAI_AGAIN/, `The host name does not resolve: correct it with ${setUrl}, or ${fixProxy}.`],
    [/ECONNREFUSED/, `Nothing listens there: check the host and port of ${setUrl}, and of HTTPS_PROXY if it is set.`],
    [
      /renegotiation/i,
      "Its server lacks secure renegotiation (RFC 5746): the ENT's administrator must update its TLS software.",
    ],
    [/wrong.version.number|packet.length/i, `That port does not speak TLS: check the port in ${setUrl}.`],
    [
      /SSL|EPROTO/,
      "The TLS handshake fails: the ENT's administrator must offer TLS 1.2 or later, with current ciphers.",
    ],
    [/proxy/i, 'Check HTTPS_PROXY, or add this host to NO_PROXY.'],
    [/no whole reply/, "It takes the connection, then does not answer in time: tell the ENT's administrator."],
    [
      ANY_DETAIL,
      `Open the firewall to this host or ${fixProxy}; the ENT may also have to allow this server's address.`,
    ],
  ];
}

function certificateFixes(origin: ConfiguredOrigin): Fixes {
  const { id, settings } = origin;
  return [
    [/EXPIRED|NOT_YET_VALID/, "The ENT must renew its certificate, unless this server's clock is wrong."],
    [/ALTNAME|HOSTNAME/, `The certificate is for another host name: use that name in ${setUrlCommand(origin)}.`],
    [
      ANY_DETAIL,
      settings.ca
        ? `The CA set for this origin did not sign it: ask the ENT's administrator for the current root and intermediates, to replace it. If the ENT has moved to a public CA: \`origin set ${id} --ca-file ''\`.`
        : `Get the root CA certificate and its intermediates from the ENT's administrator: \`origin set ${id} --ca-file FILE\`.`,
    ],
  ];
}

/** The CAS failures that would refuse a good ticket too. */
function casFailureFixes({ id }: ConfiguredOrigin): Fixes {
  return [
    [
      /(UNAUTHORIZED|INVALID)_SERVICE/,
      `Ask the ENT's administrator to allow the service pattern or prefix that \`origin show ${id}\` prints.`,
    ],
    [/INTERNAL_ERROR/, "Its CAS server is failing: tell the ENT's administrator."],
  ];
}

function notCasFixes(origin: ConfiguredOrigin): Fixes {
  return [
    [/^HTTP 3/, `It redirects, which validation never follows: give the final address with ${setUrlCommand(origin)}.`],
    [/^HTTP 5/, 'The ENT is down or under maintenance: try again later, or tell its administrator.'],
    [
      /serviceResponse\/|\busers?\b|success|1 MB/i,
      "Its CAS server writes a faulty reply: tell the ENT's administrator.",
    ],
    [
      ANY_DETAIL,
      origin.settings.validateUrl
        ? "Ask the ENT's administrator whether the validation URL set for this origin is the right one."
        : `Ask the ENT's administrator where tickets are validated: ${setUrlCommand(origin)} or \`--validate-url\`.`,
    ],
  ];
}

function notOidcFixes(origin: ConfiguredOrigin): Fixes {
  const { id } = origin;
  return [
    [
      /HTTP 5|server_error|unavailable/,
      'The ENT is down or under maintenance: try again later, or tell its administrator.',
    ],
    [/issuer/, `Give the \`issuer\` of its discovery document to the letter: \`origin set ${id} --oidc-issuer\`.`],
    [/userinfo/, `Ask the ENT's administrator which \`--scopes\`, \`--parameters\` and \`--userinfo-url\` it expects.`],
    [/Key Set|no key/, `Ask the ENT's administrator where its keys are published: \`origin set ${id} --jwks-url\`.`],
    [/id_token/, "It sends no ID token: the ENT's administrator must allow this client the `openid` scope."],
    [
      ANY_DETAIL,
      `Check the address in ${setUrlCommand(origin)}. A provider without discovery needs \`--authorization-url\` and \`--token-url\`.`,
    ],
  ];
}

function clientFixes({ id }: ConfiguredOrigin): Fixes {
  return [
    [/invalid_scope/, `Ask the ENT's administrator which scopes it allows: \`origin set ${id} --scopes\`.`],
    [
      /invalid_client|HTTP 40/,
      `Check \`--client-id\`, then give the secret again: \`origin set ${id} --client-secret-file FILE\`. If both are right, try the other \`--client-auth\`.`,
    ],
    [
      ANY_DETAIL,
      `Ask the ENT's administrator to allow this client the code flow, as \`origin show ${id}\` describes it.`,
    ],
  ];
}

function lostSecretFixes({ id }: ConfiguredOrigin): Fixes {
  return [[ANY_DETAIL, `Give the secret again: \`origin set ${id} --client-secret-file FILE\`.`]];
}

function tokenFixes({ id }: ConfiguredOrigin): Fixes {
  return [
    [/"iss"/, `Give the issuer exactly as its tokens spell it: \`origin set ${id} --oidc-issuer\`.`],
    [/"(exp|nbf|iat)"/, "This server's clock or the ENT's is more than a minute out."],
    [ANY_DETAIL, "Its tokens do not follow OpenID Connect: tell the ENT's administrator."],
  ];
}

const FIXES_BY_KIND = new Map([
  [SSO_REFUSALS.ENT_UNREACHABLE, connectionFixes],
  [SSO_REFUSALS.ENT_TIMEOUT, connectionFixes],
  [SSO_REFUSALS.ENT_CERTIFICATE, certificateFixes],
  [SSO_REFUSALS.TICKET_REFUSED, casFailureFixes],
  [SSO_REFUSALS.ENT_FAILING, casFailureFixes],
  [SSO_REFUSALS.ENT_NOT_CAS, notCasFixes],
  [SSO_REFUSALS.ENT_NOT_OIDC, notOidcFixes],
  [SSO_REFUSALS.CLIENT_REFUSED, clientFixes],
  [SSO_REFUSALS.CLIENT_SECRET_LOST, lostSecretFixes],
  [SSO_REFUSALS.ENT_BAD_TOKEN, tokenFixes],
]);

/** What the operator can do about a failed validation, given the origin's settings. */
export function fixFor(origin: ConfiguredOrigin, { kind, message }: Refusal): string | undefined {
  const fixes = FIXES_BY_KIND.get(kind)?.(origin) ?? [];
  for (const [pattern, fix] of fixes) {
    if (pattern.test(message)) return fix;
  }
  return undefined;
}
