import { isEmail } from 'class-validator';
import { v7 as uuid } from 'uuid';
import { CommandError, isoDate, messageOf, tidy } from '../basics';
import { Settings, formatTable, type CommandLine } from '../platform';
import { composeMail } from './compose';
import { MailSenderService } from './mail-sender.service';
import type { Mail, MailState } from './mail.entity';
import { OutboxService } from './outbox.service';
import { diagnose } from './send-failure';

const UNDELIVERED: MailState[] = ['queued', 'rejected', 'abandoned'];

function summariseMail({ id, createdAt, recipient, template, state, attempts, error }: Mail) {
  return { id, createdAt: isoDate(createdAt), recipient, template, state, attempts, error };
}

export function mailCommands(cli: CommandLine): void {
  cli
    .command(
      'mail list',
      'List the mail that is waiting or was rejected',
      'mail list --all --to claire.martin@ac-rennes.fr',
    )
    .option('--all', 'include what was sent in the last 30 days')
    .option('--to <address>', 'only to this address')
    .action(({ all, to }: { all?: boolean; to?: string }) =>
      cli.run(async (app) => {
        const states: MailState[] = all ? [...UNDELIVERED, 'sent'] : UNDELIVERED;
        const found = await app.get(OutboxService).list(states, to?.toLowerCase());
        const mails = found.map(summariseMail);
        const rows = mails.map((mail) => Object.values(mail));
        return {
          json: mails,
          text: formatTable(['ID', 'QUEUED', 'TO', 'MAIL', 'STATE', 'ATTEMPTS', 'LAST ERROR'], rows),
        };
      }),
    );

  cli
    .command('mail test', 'Send a mail now, and explain a failure', 'mail test operator@example.org')
    .argument('<address>')
    .action((address: string) =>
      cli.run(async (app) => {
        if (!isEmail(address)) throw new CommandError('USAGE', `"${address}" is not a mail address`);
        const { publicUrl, contact } = app.get(Settings);
        try {
          const content = composeMail('test', { site: publicUrl }, contact);
          await app.get(MailSenderService).deliver(uuid(), address, content);
        } catch (failure) {
          throw new CommandError('MAIL_FAILED', `${diagnose(failure).advice} (${tidy(messageOf(failure))})`);
        }
        return { json: { sent: true, to: address }, text: `The mail server took a mail for ${address}.` };
      }),
    );
}
