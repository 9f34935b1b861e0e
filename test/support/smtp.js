const { buffer } = require('node:stream/consumers');
const PostalMime = require('postal-mime');
const { SMTPServer } = require('smtp-server');
const { eventually, listen } = require('./system');

/** A real SMTP listener. `refusals` maps an address to the code, or the reply, that it is refused with. */
async function startSmtp(port, { acknowledgesAfter = 0 } = {}) {
  const mails = [];
  const refusals = new Map();
  const server = new SMTPServer({
    disabledCommands: ['AUTH', 'STARTTLS'],
    disableReverseLookup: true,
    onRcptTo({ address }, _session, done) {
      const reply = String(refusals.get(address) ?? '');
      done(
        reply && Object.assign(new Error(reply.slice(4) || 'Mailbox unavailable'), { responseCode: parseInt(reply) }),
      );
    },
    onData(stream, { envelope }, done) {
      const recipients = envelope.rcptTo.map(({ address }) => address);
      // Reading fails when the sender is killed halfway, and that mail is then not received.
      buffer(stream)
        .then((raw) => PostalMime.parse(raw))
        .then((mail) => {
          mails.push({ ...mail, recipients, link: /^http\S+$/m.exec(mail.text)?.[0] });
          setTimeout(done, acknowledgesAfter);
        }, done);
    },
  }).on('error', () => undefined);
  const unread = (address) => mails.filter((mail) => !mail.read && mail.recipients.includes(address));
  return {
    url: `smtp://127.0.0.1:${await listen(server.server, port)}`,
    refusals,
    unread,
    /** Waits for the next unread mail to an address. */
    next: async (address) => Object.assign(await eventually(() => unread(address)[0]), { read: true }),
  };
}

module.exports = { startSmtp };
