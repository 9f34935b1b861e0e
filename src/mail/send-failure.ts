import { codeOf, messageOf } from '../basics';

/** Only `recipient` is final: the operator or time mends the others, and the mail can leave after that. */
export const FAILURE_ADVICE = {
  recipient: 'The server says that this address does not exist, or takes no mail.',
  relay:
    'The server refuses this sender, this host or this message. Check MAIL_FROM, and that the server relays for this host or for the login in SMTP_URL.',
  login: 'The server wants a login, or refuses the one in SMTP_URL. Special characters in it must be percent-encoded.',
  tls: 'TLS could not be set up. Use smtps:// for port 465 and smtp:// for the others, with a host name that the certificate bears.',
  connection:
    'The server cannot be reached, or stopped answering. Check the host and port in SMTP_URL, and the firewall.',
  temporary: 'The server asks to try again later.',
  other: 'The mail could not be prepared.',
};
export type FailureCause = keyof typeof FAILURE_ADVICE;

const ABOUT_SENDER = / 5\.(7\.\d+|1\.[78])\b|sender|relay(?! recipient)|rcpthosts|helo\b|client host|authenticat/i;
const ABOUT_MAILBOX = / 5\.(1\.[1-6]|2\.[12])\b/;

export function causeOf(failure: unknown): FailureCause {
  const {
    responseCode = 0,
    command = '',
    response = '',
  } = failure as { responseCode?: number; command?: string; response?: string };
  const code = codeOf(failure);
  if (responseCode >= 400 && responseCode < 500) return 'temporary';
  if (code === 'EAUTH' || responseCode === 530) return 'login';
  if (code === 'ETLS' || (!responseCode && /certificate|\bSSL\b|\bTLS\b/i.test(messageOf(failure)))) return 'tls';
  if (!responseCode) return code ? 'connection' : 'other';
  // Postfix reports its refusal of the sender only at RCPT TO. The address that a reply quotes may hold any word.
  const reply = response.replace(/\S+@\S+/g, '').replace(/^(\d{3})-/, '$1 ');
  if (ABOUT_SENDER.test(reply)) return 'relay';
  return command === 'RCPT TO' || (command === 'DATA' && ABOUT_MAILBOX.test(reply)) ? 'recipient' : 'relay';
}
