// `oidc-provider`, with its own sign-in and consent pages. It is an ES module, so it runs in a process of its own.
import { readFileSync } from 'node:fs';
import { createServer } from 'node:https';
import Provider from 'oidc-provider';

const { port, keyFile, certFile, client, accounts } = JSON.parse(process.argv[2]);

const provider = new Provider(`https://localhost:${port}`, {
  clients: [client],
  claims: { profile: ['family_name', 'given_name', 'type', 'uai'], email: ['email'] },
  features: { backchannelLogout: { enabled: true } },
  pkce: { required: () => true },
  findAccount: (_context, sub) => ({ accountId: sub, claims: () => ({ sub, ...accounts[sub] }) }),
  // Its default dispatcher refuses loopback, where the connector under test listens.
  fetch: (url, options) => fetch(url, { ...options, dispatcher: undefined }),
});

createServer({ key: readFileSync(keyFile), cert: readFileSync(certFile) }, provider.callback()).listen(
  port,
  '127.0.0.1',
);
