import { MailerModule } from '@nestjs-modules/mailer';
import { Module } from '@nestjs/common';
import { isLoopback, MINUTE, SECOND } from '../basics';
import { Settings } from '../platform';
import { MailSenderService } from './mail-sender.service';
import { OutboxService } from './outbox.service';

function tlsDefaults(url: URL): Record<string, boolean> {
  // A relay on this host offers STARTTLS with a self-signed certificate, which would be refused.
  if (isLoopback(url)) return { ignoreTLS: true };
  // A password must never cross a network unencrypted.
  return { requireTLS: url.password !== '' };
}

/** Nodemailer reads its options from the query of the URL. This adds those that the operator has not set. */
function withDefaults(smtpUrl: string): string {
  const url = new URL(smtpUrl);
  const defaults = {
    connectionTimeout: 10 * SECOND,
    greetingTimeout: 15 * SECOND,
    // RFC 5321 allows this long to acknowledge a message. Giving up sooner sends it twice.
    socketTimeout: 10 * MINUTE,
    ...tlsDefaults(url),
  };
  for (const [name, value] of Object.entries(defaults)) {
    if (!url.searchParams.has(name)) url.searchParams.set(name, String(value));
  }
  return url.href;
}

@Module({
  imports: [
    MailerModule.forRootAsync({
      imports: [],
      inject: [Settings],
      useFactory: ({ smtpUrl, mailFrom }: Settings) => ({
        transport: withDefaults(smtpUrl),
        defaults: { from: mailFrom },
      }),
    }),
  ],
  providers: [OutboxService, MailSenderService],
  exports: [OutboxService],
})
export class MailModule {}
