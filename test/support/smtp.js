const { buffer } = require('node:stream/consumers');
const PostalMime = require('postal-mime');
const { SMTPServer } = require('smtp-server');
const { eventually, listen } = require('./system');

/** A real SMTP listener. `refusals` maps a recipient, `MAIL FROM` or `DATA` to the code, or the reply, that refuses it. */
async function startSmtp(port, { acknowledgesAfter = 0 } = {}) {
  const mails = [];
  const refusals = new Map();
  const refusalOf = (key) => {
    const reply = String(refusals.get(key) ?? '');
    return (
      reply && Object.assign(new Error(reply.slice(4) || 'Mailbox unavailable'), { responseCode: parseInt(reply) })
    );
  };
  const server = new SMTPServer({
    disabledCommands: ['AUTH', 'STARTTLS'],
    disableReverseLookup: true,
    onMailFrom: (_sender, _session, done) => done(refusalOf('MAIL FROM')),
    onRcptTo: ({ address }, _session, done) => done(refusalOf(address)),
    onData(stream, { envelope }, done) {
      const recipients = envelope.rcptTo.map(({ address }) => address);
      // Reading fails when the sender is killed halfway, and that mail is then not received.
      buffer(stream)
        .then((raw) => PostalMime.parse(raw))
        .then((mail) => {
          if (refusals.has('DATA')) return done(refusalOf('DATA'));
          mails.push({ ...mail, recipients, link: /^http\S+$/m.exec(mail.text)?.[0] });
          if (acknowledgesAfter < Infinity) setTimeout(done, acknowledgesAfter);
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
