/** What to do about a failure, by the first pattern that its detail matches. ID and URL_OPTION are filled in later. */
type Fixes = [RegExp, string][];

export const CONNECTION_FIXES: Fixes = [
  [
    /ENOTFOUND|EAI_AGAIN/,
    'The host name does not resolve: correct it with `origin set ID URL_OPTION`, or set HTTPS_PROXY.',
  ],
  [
    /ECONNREFUSED/,
    'Nothing listens there: check the host and port of `origin set ID URL_OPTION`, and of HTTPS_PROXY if it is set.',
  ],
  [/SSL|EPROTO/, 'That port does not speak TLS 1.2 or later: check the port in `origin set ID URL_OPTION`.'],
  [/proxy/i, 'Check HTTPS_PROXY, or add this host to NO_PROXY.'],
  [/no whole reply/, "It takes the connection, then does not answer in time: tell the ENT's administrator."],
  [/./, "Open the firewall to this host or set HTTPS_PROXY; the ENT may also have to allow this server's address."],
];

export const CERTIFICATE_FIXES: Fixes = [
  [/EXPIRED|NOT_YET_VALID/, "The ENT must renew its certificate, unless this server's clock is wrong."],
  [/ALTNAME|HOSTNAME/, 'The certificate is for another host name: use that name in `origin set ID URL_OPTION`.'],
  [
    /./,
    "Get the root CA certificate and its intermediates from the ENT's administrator: `origin set ID --ca-file FILE`. If the ENT has moved to a public CA, give `--ca-file ''`.",
  ],
];

/** CAS failures that a real ticket would meet as well. */
export const FAILURE_FIXES: Fixes = [
  [
    /(UNAUTHORIZED|INVALID)_SERVICE/,
    "Ask the ENT's administrator to allow the service pattern that `origin show ID` prints.",
  ],
  [/INTERNAL_ERROR/, "Its CAS server is failing: tell the ENT's administrator."],
];

export const NOT_CAS_FIXES: Fixes = [
  [/^HTTP 3/, 'It redirects, which validation never follows: give the final address with `origin set ID URL_OPTION`.'],
  [/^HTTP 5/, 'The ENT is down or under maintenance: try again later, or tell its administrator.'],
  [/./, "Ask the ENT's administrator where tickets are validated: `origin set ID --cas-url` or `--validate-url`."],
];

export const fixFor = (fixes: Fixes, detail: string) => fixes.find(([pattern]) => pattern.test(detail))?.[1];
