import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { reach, startChromium } from '../support/chromium';
import { fill, press, textOf } from '../support/demo';
import { certificate } from '../support/ent';
import { startPhpLabomep } from '../support/php-labomep';
import { startRealCas } from '../support/real-cas';
import { entCsv, Site } from '../support/site';
import { freePort, scratchFolder, startProcess } from '../support/system';
import { importTeacher, PASSWORD } from '../support/teachers';
import { request } from '../support/visitor';

const ROOT = join(__dirname, '../..');
let installed, bin;

/** Unpacks what `npm pack` makes outside the checkout, where it sees only the dependencies that it declares. */
beforeAll(() => {
  const folder = scratchFolder();
  const files = JSON.parse(
    execFileSync('npm', ['pack', '--json', '--ignore-scripts', '--pack-destination', folder], {
      cwd: ROOT,
      encoding: 'utf8',
    }),
  );
  execFileSync('tar', ['-xzf', Object.values<any>(files)[0].filename], { cwd: folder });
  installed = join(folder, 'package');
  const manifest = JSON.parse(readFileSync(join(installed, 'package.json'), 'utf8'));
  for (const name of Object.keys(manifest.dependencies)) {
    const link = join(installed, 'node_modules', name);
    mkdirSync(dirname(link), { recursive: true });
    symlinkSync(join(ROOT, 'node_modules', name), link);
  }
  bin = join(installed, manifest.bin['labomep-connector']);
});

test('the packed demo runs', async () => {
  const port = await freePort();
  await startProcess(process.execPath, [bin, 'demo'], { port, cwd: scratchFolder(), env: { PORT: String(port) } });
  expect((await request(`http://127.0.0.1:${port}/demo/ent`)).name).toBe('demo-portal');
  expect((await request(`http://127.0.0.1:${port}/assets/pico.css`)).status).toBe(200);
});

async function startNginx(site, port, { certFile, keyFile }) {
  const example = readFileSync(join(installed, 'deploy/nginx.conf'), 'utf8')
    .replace('127.0.0.1:3000', `127.0.0.1:${site.port}`)
    .replace('listen 443', `listen 127.0.0.1:${port}`)
    .replace('/etc/ssl/labomep/fullchain.pem', certFile)
    .replace('/etc/ssl/labomep/key.pem', keyFile)
    .replaceAll('/var/log/nginx', site.folder);
  const config = site.file(`daemon off; pid ${site.folder}/nginx.pid; error_log stderr; events {} http { ${example} }`);
  await startProcess('/usr/sbin/nginx', ['-c', config], { port });
}

test('behind the nginx example, with TLS and a prefix, a teacher links and imports, and her pupil gets in', async () => {
  const [tls, port, phpPort] = [certificate(), await freePort(), await freePort()];
  const site = await Site.prepared({
    env: { PUBLIC_URL: `https://127.0.0.1:${port}/connecteur` },
    serviceUrl: `http://127.0.0.1:${phpPort}/`,
  });
  const cas = await startRealCas();
  await site.cli('origin', 'add', 'django', ...cas.originOptions);
  expect((await site.cli('origin', 'check', 'django')).ok).toBe(true);
  await importTeacher(site, 'cmartin');
  await startProcess(process.execPath, [bin, 'serve'], { port: site.port, cwd: site.folder, env: site.env });
  await startNginx(site, port, tls);
  await startPhpLabomep(phpPort, {
    CONNECTOR_URL: site.url,
    CONNECTOR_CA: tls.certFile,
    CONNECTOR_SECRET: site.secret,
  });
  const newTab = await startChromium();
  const broken = [];
  async function arrive(login) {
    const tab = await newTab();
    tab.on(
      'response',
      (response) => response.url().startsWith(site.url) && response.status() >= 400 && broken.push(response.url()),
    );
    await tab.goto(site.link('django'));
    await cas.logIn(tab, login);
    return tab;
  }

  const claire = await arrive('claire.martin');
  await fill(claire, { 'Identifiant ou': 'cmartin', 'Mot de passe': PASSWORD });
  await press(claire, 'Relier mon compte');
  await claire.getByText('Bonjour Claire Martin').waitFor();
  await claire.goto(`${site.link('django')}&page=school`);
  await press(claire, 'Importer une liste');
  // Over nginx's default limit of 1 MB.
  const buffer = Buffer.from(entCsv([['zoe.legoff', 'Le Goff', 'Zoé', '6e A']]) + ';;;;\r\n'.repeat(400_000));
  await claire.getByLabel('Fichier').setInputFiles({ name: 'eleves.csv', mimeType: 'text/csv', buffer });
  await press(claire, 'Voir l’aperçu');
  await claire.getByRole('button', { name: 'Importer', exact: true }).click();
  await reach(claire, 'history');
  expect(await textOf(claire)).toContain('1 élève créé');

  await (await arrive('zoe.legoff')).getByText('Bonjour Zoé Le Goff').waitFor();
  expect(broken).toEqual([]);
  const accessLog = readFileSync(join(site.folder, 'labomep.log'), 'utf8');
  expect([accessLog.includes('/connecteur/sso/login.php'), accessLog.includes('ST-')]).toEqual([true, false]);
});
