import { MailerModule } from '@nestjs-modules/mailer';
import { Module } from '@nestjs/common';
import { isLoopback, MINUTE, SECOND } from '../basics';
import { Settings } from '../platform';
import { CourierService } from './courier.service';
import { OutboxService } from './outbox.service';

/** Nodemailer reads its options from the query of the URL, where the operator's own have the last word. */
function withDefaults(smtpUrl: string): string {
  const url = new URL(smtpUrl);
  const defaults = {
    connectionTimeout: 10 * SECOND,
    greetingTimeout: 15 * SECOND,
    // RFC 5321 allows this long to acknowledge a message. Giving up sooner sends it twice.
    socketTimeout: 10 * MINUTE,
    // A relay on this host offers STARTTLS with a self-signed certificate; a password never crosses a network in clear.
    ...(isLoopback(url) ? { ignoreTLS: true } : { requireTLS: !!url.password }),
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
  providers: [OutboxService, CourierService],
  exports: [OutboxService],
})
export class MailModule {}
