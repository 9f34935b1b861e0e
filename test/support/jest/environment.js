const { TestEnvironment } = require('jest-environment-node');
const { runInHost, stopHost } = require('../hosts/command-client');
const { serveInHost } = require('../hosts/server-client');

const SHARES_PROCESSES = !process.env.TEST_OWN_PROCESSES;

/** Jest loads this file once in each worker, so the hosts that it lends serve one test file after another. */
module.exports = class extends TestEnvironment {
  constructor(config, context) {
    super(config, context);
    const { reusesServers } = config.projectConfig.testEnvironmentOptions;
    this.global.runInHost = runInHost;
    if (SHARES_PROCESSES && reusesServers) this.global.serveInHost = serveInHost;
  }

  async teardown() {
    if (!SHARES_PROCESSES) await stopHost();
    await super.teardown();
  }
};
