import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import { buffer } from 'node:stream/consumers';
import { Router } from 'express';
import PostalMime from 'postal-mime';
import { SMTPServer } from 'smtp-server';
import { codeOf } from '../basics';
import { paragraphsOf } from '../mail';
import { log } from '../platform';
import { sendPage } from './stand-in-replies';

/** A real SMTP server on loopback that delivers every mail to one page. */
export async function startInbox(): Promise<{ smtpUrl: string; router: Router }> {
  const mails: object[] = [];
  const server = new SMTPServer({
    disabledCommands: ['AUTH', 'STARTTLS'],
    disableReverseLookup: true,
    onData(stream, { envelope }, done) {
      buffer(stream)
        .then((raw) => PostalMime.parse(raw))
        .then(({ subject, text = '' }) => {
          const paragraphs = paragraphsOf(text);
          mails.unshift({ to: envelope.rcptTo[0]?.address, subject, paragraphs, at: Date.now() });
          done();
        }, done);
    },
  });
  // Without a listener, a sender that resets its connection would stop the demo.
  server.on('error', (error) => log.warn({ event: 'demo-inbox-failed', code: codeOf(error) }));
  const listener = server.listen(0, '127.0.0.1');
  await once(listener, 'listening');
  return {
    smtpUrl: `smtp://127.0.0.1:${(listener.address() as AddressInfo).port}`,
    router: Router().get('/', (_request, response) => sendPage(response, 'inbox', { mails })),
  };
}
