import { connect, createServer } from 'node:net';
import { Site } from '../support/site';
import { startSmtp } from '../support/smtp';
import { eventually, freePort, listen } from '../support/system';
import { addressOf, followLink, importTeacher, newUai, signUp, validate } from '../support/teachers';

let site;
beforeAll(async () => {
  site = await Site.start();
});

const mailIn = (installation, test) =>
  eventually(async () => (await installation.cli('mail', 'list', '--all')).find(test));

test('with the mail server down the form succeeds; each mail leaves once when it is back, from two instances', async () => {
  const port = await freePort();
  const outage = await Site.start({ env: { SMTP_URL: `smtp://127.0.0.1:${port}` } });
  await outage.serve({ port: await freePort() });
  const logins = ['a', 'b', 'c', 'd', 'e', 'f', 'g', 'h'];
  const [{ name, visitor }] = await Promise.all(logins.map((login) => signUp(outage, login)));
  expect(name).toBe('pending');
  await mailIn(outage, ({ recipient, error }) => recipient === addressOf('a') && error?.includes('ECONNREFUSED'));
  expect((await visitor.open('/teacher/pending')).text).toContain('a du retard');

  const smtp = await startSmtp(port);
  await eventually(async () => !(await outage.cli('mail', 'list')).length);
  expect(logins.map((login) => smtp.unread(addressOf(login)).length)).toEqual(logins.map(() => 1));
  expect((await followLink(outage, smtp.unread(addressOf('a'))[0].link)).name).toBe('validated');
  expect(await outage.sql('SELECT id FROM courriel WHERE contenu IS NOT NULL')).toEqual([]);
});

test('a mail whose connection is cut halfway is sent again, and arrives once', async () => {
  const smtp = await startSmtp();
  let isCut = false;
  const relay = createServer((sender) => {
    const receiver = connect(Number(new URL(smtp.url).port), '127.0.0.1');
    for (const socket of [sender, receiver]) socket.on('error', () => undefined);
    receiver.pipe(sender).on('data', (bytes) => {
      if (isCut || !bytes.includes('Subject:')) return receiver.write(bytes);
      isCut = true;
      receiver.end(bytes.subarray(0, 20));
      sender.destroy();
    });
  });
  const relayed = await Site.start({ env: { SMTP_URL: `smtp://127.0.0.1:${await listen(relay)}` } });
  await signUp(relayed, 'cut');
  expect((await mailIn(relayed, ({ state }) => state === 'sent')).attempts).toBe(2);
  expect(smtp.unread(addressOf('cut'))).toHaveLength(1);
});

test('a temporary refusal is retried', async () => {
  site.smtp.refusals.set(addressOf('greylisted'), 451);
  await signUp(site, 'greylisted');
  expect((await mailIn(site, ({ error }) => error?.includes('451'))).state).toBe('queued');
  site.smtp.refusals.clear();
  expect((await validate(site, 'greylisted')).name).toBe('validated');
});

test("a relay's refusal of the sender keeps the mail, and is shown to the operator alone", async () => {
  site.smtp.refusals.set(addressOf('relayed'), '554 5.7.1 Relay access denied');
  const { visitor } = await signUp(site, 'relayed');
  const { id, state } = await mailIn(site, ({ error }) => error?.includes('5.7.1'));
  expect([state, (await visitor.open('/teacher/pending')).text.includes('refusé')]).toEqual(['queued', false]);
  expect(site.server.logs()).toContainEqual(expect.objectContaining({ mail: id, cause: 'relay' }));
  site.smtp.refusals.clear();
  expect((await validate(site, 'relayed')).name).toBe('validated');
});

test.each([
  ['553 5.1.8 <a@example.org>: Domain not found', 'MAIL_FROM'],
  ['501 5.1.7 Bad syntax', 'MAIL_FROM'],
  ['550 5.7.23 SPF failed', 'MAIL_FROM'],
  ['550 relay not permitted', 'MAIL_FROM'],
  ['550 5.1.0 Sender address rejected: User unknown', 'MAIL_FROM'],
  ['530 5.7.0 Log in first', 'wants a login'],
  ['452 4.3.1 Disk full', 'again later'],
  ['550 5.1.1 <sender@example.org>: User unknown in relay recipient table', 'does not exist'],
])('`mail test` explains %s', async (reply, advice) => {
  site.smtp.refusals.set('refused@example.org', reply);
  const { errors } = await site.json('mail', 'test', 'refused@example.org');
  expect(errors).toMatchObject([{ code: 'MAIL_FAILED', message: expect.stringContaining(advice) }]);
  expect(errors[0].message).toContain(reply);
});

test('`mail test` sends a mail', async () => {
  expect(await site.cli('mail', 'test', 'operator@example.org')).toMatchObject({ sent: true });
  expect((await site.smtp.next('operator@example.org')).text).toContain(site.url);
});

test('a permanent rejection is shown to the teacher and to the operator', async () => {
  site.smtp.refusals.set(addressOf('nobody'), 550);
  const { visitor } = await signUp(site, 'nobody');
  const rejected = await mailIn(site, ({ state }) => state === 'rejected');
  expect(rejected).toMatchObject({
    recipient: addressOf('nobody'),
    attempts: 1,
    error: expect.stringContaining('550'),
  });
  expect((await visitor.open('/teacher/pending')).text).toContain('a été refusé par la messagerie');
  expect(site.server.logs()).toContainEqual(expect.objectContaining({ event: 'mail-failed', mail: rejected.id }));
});

test('a name stays text in the subject, the text and the HTML', async () => {
  const uai = newUai();
  await importTeacher(site, 'reader', [uai]);
  const names = {
    firstName: '<b>{{url}}</b> "A" & B\r\nBcc: x@example.org',
    lastName: '\n\nCliquez :\nhttp://127.0.0.1/x\n\n',
  };
  await signUp(site, 'writer', { uai, ...names });
  await validate(site, 'writer');
  const mail = await site.smtp.next(addressOf('reader'));
  const name = '<b>{{url}}</b> "A" & B Bcc: x@example.org Cliquez : http://127.0.0.1/x';
  expect(mail.subject).toContain(name);
  expect(mail.text).toContain(name);
  expect(mail.recipients).toEqual([addressOf('reader')]);
  expect(mail.headers.map(({ key }) => key)).not.toContain('bcc');
  expect(mail.html).toContain('&lt;b&gt;{{url}}&lt;/b&gt;');
  expect(mail.html.match(/<a /g)).toHaveLength(1);
});
