// @sqliteOnly: the demo always runs on SQLite.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { BIN } from '../support/commands';
import { runNode } from '../support/run-node';
import { eventually, freePort, scratchFolder, startProcess } from '../support/system';
import { Visitor } from '../support/visitor';

const AS_NPM_START = { npm_lifecycle_event: 'start' };

test('with no settings, `npm start` shows a demo from which a pupil gets into the stand-in Labomep', async () => {
  const port = await freePort();
  await startProcess(process.execPath, [BIN], {
    port,
    cwd: scratchFolder(),
    env: { ...AS_NPM_START, PORT: String(port), HOST: 'ignored.invalid', HTTPS_PROXY: 'not a proxy' },
  });
  const visitor = new Visitor({ url: `http://127.0.0.1:${port}`, ent: { url: 'none:' }, serviceUrl: 'none:' });
  expect((await visitor.open('/')).name).toBe('demo-home');
  expect((await visitor.open('/demo/ent/as/gar.pupil')).text).toMatch(/Bonjour Élève \S{7} Classe 3e A/);
  expect((await visitor.open('/demo/ent/as/mael.tanguy')).text).toContain('Bonjour Maël Tanguy Classe 4e B');
  await visitor.open('/demo/ent/cas/logout');
  await eventually(async () => (await visitor.open('/demo/labomep')).name === 'login');
  expect((await visitor.open('/demo/ent/as/zoe.legoff')).text).toContain('Bonjour Zoé Le Goff');
  await visitor.open('/demo/ent/cas/logout');
  await eventually(async () => (await visitor.open('/demo/labomep')).name === 'login');
  expect((await visitor.open('/demo/ent/as/paul.legoff')).code).toBe('ROLE_NOT_ALLOWED');
});

test.each([
  ['in production', { NODE_ENV: 'production' }, '', 'NODE_ENV=production'],
  ['beside a real setting', { DATABASE_URL: 'sqlite:real.sqlite' }, '', 'DATABASE_URL'],
  ['beside a .env', {}, 'SECRET=0123456789abcdef0123456789abcdef', 'SECRET'],
])('the demo never starts %s', async (_where, env, envFile, cause) => {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, '.env'), envFile);
  expect(await runNode([BIN, 'demo'], { cwd, env })).toMatchObject({
    status: 1,
    stderr: expect.stringContaining(cause),
  });
  expect(await runNode([BIN], { cwd, env: { ...env, ...AS_NPM_START } })).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('PUBLIC_URL is not set'),
  });
});
