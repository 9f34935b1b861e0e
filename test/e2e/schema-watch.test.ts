import { pupil } from '../support/ent';
import { ZOE } from '../support/sign-in';
import { Site } from '../support/site';
import { eventually } from '../support/system';
import { request } from '../support/visitor';
import { version } from '../../package.json';

const METRICS_TOKEN = 'a-token-for-the-metrics';

test('an instance stops serving and writing while the schema is a later one', async () => {
  const site = await Site.start({ env: { METRICS_TOKEN } });
  await site.importPupils([ZOE]);
  const statusOf = async (path) => (await request(site.url + path)).status;

  await site.sql("INSERT INTO migrations (timestamp, name) VALUES (1999999999999, 'Later1999999999999')");
  await eventually(async () => (await statusOf('/health/ready')) === 503);
  expect(await site.visitor().signIn(pupil(ZOE[0]))).toMatchObject({ status: 503, code: 'SCHEMA_CHANGED' });
  expect([await site.sql('SELECT id FROM session'), await statusOf('/health/live')]).toEqual([[], 200]);
  const metrics = await request(`${site.url}/metrics`, { headers: { authorization: `Bearer ${METRICS_TOKEN}` } });
  expect(metrics.text).toContain(`labomep_build_info{version="${version}"} 1`);

  await site.sql('DELETE FROM migrations WHERE timestamp = 1999999999999');
  await eventually(async () => (await statusOf('/health/ready')) === 200);
  expect((await site.visitor().signIn(pupil(ZOE[0]))).ticket).toBeTruthy();
  expect(site.server.logs().filter(({ event }) => /^(listening|schema)/.test(event))).toMatchObject([
    { event: 'listening', version },
    { event: 'schema-changed' },
    { event: 'schema-restored' },
  ]);
});
