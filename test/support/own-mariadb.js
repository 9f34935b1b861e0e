const { execFileSync } = require('node:child_process');
const os = require('node:os');
const path = require('node:path');
const { freePort, scratchFolder, startProcess } = require('./system');

const MARIADBD = '/usr/sbin/mariadbd';

/** A MariaDB server that a test may stop, kill and start again. */
async function startOwnMariadb(...options) {
  const [folder, port] = [scratchFolder(), await freePort()];
  const common = [
    '--no-defaults',
    `--datadir=${path.join(folder, 'data')}`,
    // A server that starts deletes every temporary table in this folder, another server's included.
    `--tmpdir=${folder}`,
    `--user=${os.userInfo().username}`,
    '--innodb-log-file-size=16M',
  ];
  execFileSync('mariadb-install-db', [...common, '--auth-root-authentication-method=normal', '--skip-test-db'], {
    stdio: 'ignore',
  });
  const network = ['--bind-address=127.0.0.1', `--port=${port}`, `--socket=${path.join(folder, 'socket')}`];
  const server = {
    port,
    url: `mysql://root@127.0.0.1:${port}`,
    async start() {
      server.stop = (await startProcess(MARIADBD, [...common, ...network, ...options], { port })).stop;
    },
  };
  await server.start();
  return server;
}

module.exports = { MARIADBD, startOwnMariadb };
