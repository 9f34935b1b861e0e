import { readFileSync } from 'node:fs';
import { connect, isIP } from 'node:net';
import type { ConnectionOptions } from 'mysql2';
import { SECOND } from '../../basics';

const SSL_MODES = ['DISABLED', 'PREFERRED', 'REQUIRED', 'VERIFY_CA', 'VERIFY_IDENTITY'];

export const URL_OPTIONS = `ssl-mode=${SSL_MODES.join('|')} and ssl-ca=FILE (which VERIFY_CA needs and DISABLED excludes)`;

/** A file of authorities always means verification, so that no mode silently weakens it. */
export function sslModeOf({ searchParams }: URL): string {
  const mode = searchParams.get('ssl-mode')?.toUpperCase();
  if (!searchParams.has('ssl-ca')) return mode ?? 'DISABLED';
  return mode === undefined || mode === 'PREFERRED' || mode === 'REQUIRED' ? 'VERIFY_IDENTITY' : mode;
}

/** An option that was ignored could leave the connection in clear. */
export function hasValidOptions(url: URL): boolean {
  const options = [...url.searchParams];
  const mode = sslModeOf(url);
  return (
    options.every(([name, value]) => ['ssl-mode', 'ssl-ca'].includes(name) && value) &&
    new Map(options).size === options.length &&
    SSL_MODES.includes(mode) &&
    mode !== (url.searchParams.has('ssl-ca') ? 'DISABLED' : 'VERIFY_CA')
  );
}

/** mysql2 gives TLS no name for an IP address. Node then checks the socket's `_host` or, lacking one, `localhost`. */
function socketNamedAfter(host: string, port: number) {
  return Object.assign(connect({ host, port, noDelay: true, keepAlive: true }), { _host: host });
}

export function connectionOptions(url: URL): ConnectionOptions {
  const host = url.hostname.replace(/^\[|\]$/g, '');
  const port = Number(url.port || 3306);
  const caFile = url.searchParams.get('ssl-ca');
  const mode = sslModeOf(url);
  const verifyIdentity = mode === 'VERIFY_IDENTITY';
  const ssl = {
    ca: caFile ? readFileSync(caFile) : undefined,
    rejectUnauthorized: verifyIdentity || mode === 'VERIFY_CA',
    verifyIdentity,
  };
  return {
    host,
    port,
    user: decodeURIComponent(url.username),
    password: decodeURIComponent(url.password),
    database: decodeURIComponent(url.pathname.slice(1)),
    ssl: mode === 'DISABLED' ? undefined : ssl,
    stream: verifyIdentity && isIP(host) ? () => socketNamedAfter(host, port) : undefined,
    connectTimeout: 5 * SECOND,
  };
}
