import { isoDate } from '../basics';
import { table, type CommandLine } from '../platform';
import type { Mail, MailState } from './mail.entity';
import { OutboxService } from './outbox.service';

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
        const mails = (
          await app.get(OutboxService).list(all ? [...UNDELIVERED, 'sent'] : UNDELIVERED, to?.toLowerCase())
        ).map(summariseMail);
        const rows = mails.map((mail) => Object.values(mail));
        return { json: mails, text: table(['ID', 'QUEUED', 'TO', 'MAIL', 'STATE', 'ATTEMPTS', 'LAST ERROR'], rows) };
      }),
    );
}
