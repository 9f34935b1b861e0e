const path = require('node:path');
const { certificate } = require('./ent');
const { OTHER_SCHOOL, SCHOOL } = require('./site');
const { freePort, scratchFolder, startProcess } = require('./system');

const PASSWORD = 'secret';
const USERS = {
  'zoe.legoff': { profile: 'National_1', nom: 'Le Goff', prenom: 'Zoé', structures: SCHOOL, classes: '6e A' },
  'noah.petit': { profile: 'National_1', nom: 'Petit', prenom: 'Noah', structures: SCHOOL, classes: '5e B' },
  'claire.martin': { profile: 'National_3', nom: 'Martin', prenom: 'Claire', structures: [SCHOOL, OTHER_SCHOOL] },
  'paul.legoff': { profile: 'National_2', nom: 'Le Goff', prenom: 'Paul', structures: SCHOOL },
};

/**
 * Starts django-cas-server as an ENT, on `localhost` so that it shares no cookie with services on 127.0.0.1.
 * `trust` is the certificate file of an https service that must get its single logouts.
 */
async function startRealCas({ users = USERS, trust } = {}) {
  const { certFile, keyFile } = certificate();
  const port = await freePort();
  const database = path.join(scratchFolder(), 'cas.sqlite');
  const options = JSON.stringify({ users, password: PASSWORD, port, certFile, keyFile, database });
  // Debian's own interpreter is the one that sees Debian's packages.
  await startProcess('/usr/bin/python3', [path.join(__dirname, 'real-cas.py'), options], {
    port,
    env: { LANG: 'C.UTF-8', REQUESTS_CA_BUNDLE: trust },
  });
  const url = `https://localhost:${port}/cas`;
  return {
    url,
    /** The options of `origin add` that connect it. */
    originOptions: ['--cas-url', url, '--ca-file', certFile],
    /** Fills in the login page that the tab is showing. */
    async logIn(tab, login) {
      await tab.locator('[name=username]').fill(login);
      await tab.locator('[name=password]').fill(PASSWORD);
      await tab.locator('[type=submit]').click();
    },
    /** Makes this browser a stranger to the ENT, with no single logout. */
    forget: (tab) => tab.context().clearCookies({ domain: 'localhost' }),
  };
}

module.exports = { startRealCas };
