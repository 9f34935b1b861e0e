import { setTimeout as sleep } from 'node:timers/promises';
import { Site } from '../support/site';
import { startSmtp } from '../support/smtp';
import { eventually } from '../support/system';
import { addressOf, signUp } from '../support/teachers';

const acknowledgesAfter = 22_000;

test('a relay that is slow to acknowledge gets one copy', async () => {
  const smtp = await startSmtp(undefined, { acknowledgesAfter });
  const site = await Site.start({ env: { SMTP_URL: smtp.url } });
  await signUp(site, 'patient');
  await sleep(acknowledgesAfter);
  await eventually(async () => !(await site.cli('mail', 'list')).length);
  expect(await site.cli('mail', 'list', '--all')).toMatchObject([{ state: 'sent', attempts: 1 }]);
  expect(smtp.unread(addressOf('patient'))).toHaveLength(1);
}, 120_000);
