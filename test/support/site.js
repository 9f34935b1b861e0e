const fs = require('node:fs');
const path = require('node:path');
const { BIN, runCommand } = require('./commands');
const { createDatabase } = require('./database');
const { startEnt } = require('./ent');
const { startSmtp } = require('./smtp');
const { freePort, scratchFolder, startProcess, untilListening } = require('./system');
const { request, Visitor } = require('./visitor');

const SCHOOL = '0350028R';
const OTHER_SCHOOL = '0750654D';

/** An ENT file in the specified layout, from rows of login, last name, first name and class. */
const entCsv = (rows, uai = SCHOOL) => rows.map((row) => `${[...row, uai].join(';')}\n`).join('');

/** Node and its libraries read these as the process starts. */
const PROCESS_VARIABLE = /^NODE_|_PROXY$|^TZ$|^LANG$|^LC_/i;

/** Where Jest lends one, a server runs in a host, which starts ten times faster than a new process. */
function startServer({ ownProcess, port, quiet, cwd, env }) {
  const needsProcess = ownProcess || Object.keys(env).some((name) => PROCESS_VARIABLE.test(name));
  if (needsProcess || !globalThis.serveInHost) {
    return startProcess(process.execPath, [BIN, 'serve'], { port, quiet, cwd, env });
  }
  return untilListening('the connector', port, globalThis.serveInHost({ cwd, env }));
}

/** An installation of the built connector, with an ENT and a mail server of its own, driven from outside. */
class Site {
  /** Only ever read from a Location header. */
  serviceUrl = 'http://127.0.0.1:9/labomep';
  files = 0;

  /**
   * Settings and an empty database, with nothing run yet.
   * A test of the process itself, such as how it exits or all that it prints, asks for `ownProcess`.
   */
  static async blank({ env, database, ownProcess = false } = {}) {
    const site = new Site();
    site.ownProcess = ownProcess;
    site.folder = scratchFolder();
    [site.ent, site.smtp, site.port] = [await startEnt(), await startSmtp(), await freePort()];
    const { url, sql } = database ?? (await createDatabase(site.folder));
    site.sql = sql;
    site.env = {
      PATH: process.env.PATH,
      PUBLIC_URL: `http://127.0.0.1:${site.port}`,
      PORT: String(site.port),
      DATABASE_URL: url,
      SECRET: 'a secret that is only good for tests',
      SMTP_URL: site.smtp.url,
      MAIL_FROM: 'Labomep <labomep@example.org>',
      ...env,
    };
    site.url = site.env.PUBLIC_URL;
    return site;
  }

  /** Migrated, with the origins `ent` and `other`, two schools and the application `labomep`. */
  static async prepared({ serviceUrl, logoutUrl, ...options } = {}) {
    const site = await Site.blank(options);
    site.serviceUrl = serviceUrl ?? site.serviceUrl;
    await site.cli('migrate');
    await site.addOrigin('ent', '--name', 'Mon ENT');
    await site.addOrigin('other');
    await site.cli('school', 'add', SCHOOL, '--name', 'Collège des Essais', '--town', 'Rennes');
    await site.cli('school', 'add', OTHER_SCHOOL, '--name', 'Lycée du Brouillon', '--town', 'Paris');
    const urls = ['--service-url', site.serviceUrl, ...(logoutUrl ? ['--logout-url', logoutUrl] : [])];
    site.secret = (await site.cli('application', 'add', 'labomep', ...urls)).secret;
    return site;
  }

  /** Prepared and serving. */
  static async start(options) {
    const site = await Site.prepared(options);
    site.server = await site.serve();
    return site;
  }

  /** Starts an instance; a second one needs its own `port`. */
  async serve({ port = this.port, env, quiet } = {}) {
    const options = { port, quiet, cwd: this.folder, env: { ...this.env, PORT: String(port), ...env } };
    const server = await startServer({ ...options, ownProcess: this.ownProcess });
    const logs = () => (server.output().match(/^\{.*\}$/gm) ?? []).map((line) => JSON.parse(line));
    return { ...server, logs, url: `http://127.0.0.1:${port}` };
  }

  /** Runs a command: `{ status, stdout, stderr }`. */
  run(...args) {
    return runCommand(args, this.env);
  }

  /** The JSON of a command, whether or not it refused. */
  async json(...args) {
    return JSON.parse((await this.run(...args, '--json')).stdout);
  }

  /** The JSON of a command that must succeed. */
  async cli(...args) {
    const { status, stdout, stderr } = await this.run(...args, '--json');
    if (status) throw new Error(`${args.slice(0, 2).join(' ')} refused: ${(stderr + stdout).slice(-1000)}`);
    return JSON.parse(stdout);
  }

  file(content) {
    const file = path.join(this.folder, `file-${++this.files}`);
    fs.writeFileSync(file, content);
    return file;
  }

  addOrigin(id, ...options) {
    return this.cli(
      'origin',
      'add',
      id,
      '--cas-url',
      `${this.ent.url}/${id}`,
      '--ca-file',
      this.ent.certFile,
      ...options,
    );
  }

  importPupils(rows, { uai = SCHOOL, origin = 'ent' } = {}) {
    return this.cli('pupil', 'import', this.file(entCsv(rows, uai)), '--school', uai, '--origin', origin);
  }

  link(origin = 'ent') {
    return `${this.url}/sso/login.php?origin=${origin}&application=labomep`;
  }

  visitor() {
    return new Visitor(this);
  }

  /** The application's half of the hand-off: `user` and the attributes that describe them, or the CAS failure code. */
  async redeem(ticket, { url = this.url, credentials = `labomep:${this.secret}`, ...query } = {}) {
    const parameters = new URLSearchParams({ service: this.serviceUrl, ticket, format: 'JSON', ...query });
    const headers = { authorization: `Basic ${btoa(credentials)}` };
    const { html } = await request(`${url}/cas/p3/serviceValidate?${parameters}`, { headers });
    const { authenticationSuccess: success, authenticationFailure: failure } = JSON.parse(html).serviceResponse;
    if (!success) return failure.code;
    const ofPerson = Object.entries(success.attributes).filter(([name]) => !/authentication|login/i.test(name));
    return { user: success.user, ...Object.fromEntries(ofPerson) };
  }
}

module.exports = { Site, SCHOOL, OTHER_SCHOOL, entCsv };
