import {
  childrenNamed,
  decodeXml,
  isLongerThan,
  MAX_LOGIN_LENGTH,
  normaliseLogin,
  Refusal,
  XmlError,
  XmlReader,
  type XmlElement,
} from '../../basics';
import type { CasVersion } from '../origins/origin-settings';
import { SSO_REFUSALS } from '../refusals';
import { collectAttributes, type CasAttributes } from './cas-attributes';

export const MAX_REPLY_BYTES = 1024 * 1024;

export interface HttpReply {
  status: number;
  contentType: string;
  body: Buffer;
}

export interface CasSuccess {
  login: string;
  attributes: CasAttributes;
}

class NotCas extends Error {}

/** Returns the one well-formed success in a validation reply, or throws TICKET_REFUSED or ENT_NOT_CAS. */
export function readCasReply({ status, contentType, body }: HttpReply, version: CasVersion): CasSuccess {
  try {
    if (body.length > MAX_REPLY_BYTES) throw new NotCas('a reply of more than 1 MB');
    const text = decodeXml(body, /charset="?([\w-]+)/i.exec(contentType)?.[1]);
    if (!text.trim()) throw new NotCas('an empty body');
    const success = version === 1 ? readPlainReply(text) : readXmlReply(text);
    if (status !== 200) throw new NotCas('a success under an error status');
    return success;
  } catch (error) {
    if (!(error instanceof NotCas || error instanceof XmlError)) throw error;
    const detail = `HTTP ${status}, ${contentType.slice(0, 60) || 'no content type'}: ${error.message}`;
    throw new Refusal(SSO_REFUSALS.ENT_NOT_CAS, { detail });
  }
}

function readPlainReply(text: string): CasSuccess {
  const [verdict, login, ...rest] = text.trim().split(/\r?\n/);
  if (verdict === 'no') throw ticketRefused('no');
  if (verdict !== 'yes' || rest.length) throw new NotCas('neither "yes" and a login nor "no"');
  return { login: checkLogin(login ?? ''), attributes: new Map() };
}

function readXmlReply(text: string): CasSuccess {
  const reader = new XmlReader();
  try {
    reader.write(text).end();
  } catch (error) {
    // Failures often echo the service URL with a bare ampersand, and are failures all the same.
    refuseIfFailure(reader.root);
    throw error;
  }
  const { root } = reader;
  refuseIfFailure(root);
  if (root?.name !== 'serviceResponse') throw new NotCas('no serviceResponse');
  const [success, ...others] = childrenNamed(root, 'authenticationSuccess');
  if (!success || others.length) throw new NotCas('not exactly one authenticationSuccess');
  return { login: readLogin(success), attributes: collectAttributes(success) };
}

function refuseIfFailure(root?: XmlElement): void {
  const [failure] = root?.name === 'serviceResponse' ? childrenNamed(root, 'authenticationFailure') : [];
  // The failure's text is left out of the log: it usually quotes the ticket.
  if (failure) throw ticketRefused(/^[A-Z_]{1,40}$/.exec(failure.attributes.code ?? '')?.[0] ?? 'a failure');
}

function ticketRefused(answer: string): Refusal {
  return new Refusal(SSO_REFUSALS.TICKET_REFUSED, { detail: `the ENT answered ${answer}` });
}

function readLogin(success: XmlElement): string {
  // EOLE makes `user` a section, which holds the real `user`.
  const users = childrenNamed(success, 'user').flatMap((user) =>
    user.children.length ? childrenNamed(user, 'user') : user,
  );
  const [login, ...others] = new Set(users.map((user) => (user.children.length ? '' : user.text.trim())));
  if (others.length) throw new NotCas('several users');
  return checkLogin(login ?? '');
}

/** Why this cannot be anyone's login, if so. */
export function faultInLogin(login: string): string | null {
  if (!login) return 'no user';
  if (isLongerThan(login, MAX_LOGIN_LENGTH)) return `a user of more than ${MAX_LOGIN_LENGTH} characters`;
  return /[\p{Cc}\p{Cs}\ufffd]/u.test(login) ? 'a user with control or undecodable characters' : null;
}

function checkLogin(text: string): string {
  const login = normaliseLogin(text);
  const fault = faultInLogin(login);
  if (fault) throw new NotCas(fault);
  return login;
}
