const fs = require('node:fs');
const path = require('node:path');
const { onCleanup } = require('../test/support/cleanup');
const { Site } = require('../test/support/site');
const { freePort, startProcess } = require('../test/support/system');

/** Starts php-fpm with 32 workers and its sessions in memory. Returns its port. */
async function startPhp(site) {
  const sessions = fs.mkdtempSync('/dev/shm/labomep-bench-');
  onCleanup(() => fs.rmSync(sessions, { recursive: true, force: true }));
  const fpmPort = await freePort();
  const fpm = site.file(`[global]
error_log = ${site.folder}/fpm.log
[www]
listen = 127.0.0.1:${fpmPort}
listen.backlog = 4096
pm = static
pm.max_children = 32
clear_env = no
php_value[session.save_path] = ${sessions}
`);
  const database = new URL(site.env.DATABASE_URL);
  const env = {
    DSN: `mysql:host=${database.hostname};port=${database.port};dbname=${database.pathname.slice(1)}`,
    DB_USER: database.username,
    DB_PASSWORD: decodeURIComponent(database.password),
    ENT_PORT: new URL(site.ent.url).port,
    ENT_CERT: site.ent.certFile,
    PUBLIC_URL: site.url,
    SERVICE_URL: site.serviceUrl,
  };
  await startProcess('/usr/sbin/php-fpm8.2', ['--nodaemonize', '--allow-to-run-as-root', '-y', fpm], {
    port: fpmPort,
    env,
  });
  return fpmPort;
}

async function startNginx(site, fpmPort) {
  const nginx = site.file(`daemon off; pid ${site.folder}/nginx.pid; error_log stderr;
events { worker_connections 4096; }
http {
  access_log off;
  keepalive_requests 1000000;
  server {
    listen 127.0.0.1:${site.port};
    location / {
      include /etc/nginx/fastcgi_params;
      fastcgi_param SCRIPT_FILENAME ${path.join(__dirname, 'peer.php')};
      fastcgi_pass 127.0.0.1:${fpmPort};
    }
  }
}`);
  await startProcess('/usr/sbin/nginx', ['-c', nginx], { port: site.port });
}

/** The peer is what the connector is compared with: phpCAS behind nginx, with these pupils in MariaDB. */
async function startPeer(rows) {
  const site = await Site.blank();
  await site.sql('CREATE TABLE pupil (id SERIAL, login VARCHAR(235) UNIQUE, nom TEXT, prenom TEXT, classe TEXT)');
  await site.sql('CREATE TABLE ticket (hash CHAR(64) PRIMARY KEY, pupil BIGINT UNSIGNED)');
  await site.sql('INSERT INTO pupil (login, nom, prenom, classe) VALUES ?', [rows]);
  const fpmPort = await startPhp(site);
  await startNginx(site, fpmPort);
  return site;
}

module.exports = { startPeer };
