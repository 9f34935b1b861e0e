const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { queryServer } = require('./database');
const { eventually, freePort, scratchFolder, startProcess } = require('./system');

const DEPLOY = path.join(__dirname, '../../deploy');
const IS_ROOT = process.getuid() === 0;
const freeAddress = async () => `127.0.0.1:${await freePort()}`;

/** The shipped configuration, but for addresses and sizes. */
async function prepareNode(address, addresses) {
  const [folder, port] = [scratchFolder(), await freePort()];
  // As root, the rsync that copies a node's data would write as nobody.
  if (IS_ROOT) execFileSync('chown', ['mysql:', folder]);
  const local = [
    `--datadir=${folder}/data`,
    `--tmpdir=${folder}`,
    '--innodb-log-file-size=16M',
    ...(IS_ROOT ? ['--user=mysql'] : []),
  ];
  fs.writeFileSync(
    `${folder}/my.cnf`,
    `${fs.readFileSync(path.join(DEPLOY, 'galera.cnf'), 'utf8')}
bind_address = 127.0.0.1
port = ${port}
socket = ${folder}/socket
wsrep_node_name = node${port}
wsrep_node_address = ${address}
wsrep_cluster_address = gcomm://${addresses}
wsrep_sst_receive_address = ${await freeAddress()}
wsrep_provider_options = "gmcast.listen_addr=tcp://${address};ist.recv_addr=${await freeAddress()};gcache.size=16M"
`,
  );
  const node = {
    port,
    sql: (statement) => queryServer(`mysql://root@127.0.0.1:${port}`, statement),
    install() {
      const options = ['--auth-root-authentication-method=normal', '--skip-test-db'];
      execFileSync('mariadb-install-db', ['--no-defaults', ...local, ...options], { stdio: 'ignore' });
    },
    async start(...options) {
      const args = [`--defaults-file=${folder}/my.cnf`, ...local, ...options];
      const { pid, stop } = await startProcess('/usr/sbin/mariadbd', args, { port, cwd: folder });
      Object.assign(node, { stop, freeze: () => process.kill(pid, 'SIGSTOP') });
      await eventually(async () => (await node.sql("SHOW STATUS LIKE 'wsrep_local_state'"))[0].Value === '4', 60);
    },
  };
  fs.mkdirSync(`${folder}/data`);
  if (IS_ROOT) execFileSync('chown', ['mysql:', `${folder}/data`]);
  return node;
}

async function startHaproxy(nodes) {
  const [file, port] = [path.join(scratchFolder(), 'haproxy.cfg'), await freePort()];
  const configuration = fs
    .readFileSync(path.join(DEPLOY, 'haproxy.cfg'), 'utf8')
    .replace('/dev/log', 'stderr')
    .replace(/^ +(user|group) .*/gm, (line) => (IS_ROOT ? line : ''))
    .replace('127.0.0.1:3307', `127.0.0.1:${port}`)
    .replace(/(server node(\d)) \S+/g, (_, server, number) => `${server} 127.0.0.1:${nodes[number - 1].port}`);
  fs.writeFileSync(file, configuration);
  const { output } = await startProcess('/usr/sbin/haproxy', ['-db', '-f', file], { port });
  return { url: `mysql://root@127.0.0.1:${port}`, haproxyLog: output };
}

/** Three Galera nodes behind HAProxy, on loopback. */
async function startGalera() {
  const addresses = [await freeAddress(), await freeAddress(), await freeAddress()];
  const nodes = await Promise.all(addresses.map((address) => prepareNode(address, addresses)));
  const [first, ...others] = nodes;
  first.install();
  await first.start('--wsrep-new-cluster');
  await first.sql("CREATE USER haproxy@'127.0.0.1'");
  for (const node of others) await node.start();
  return { nodes, ...(await startHaproxy(nodes)) };
}

module.exports = { startGalera };
