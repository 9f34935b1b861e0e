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
import { decompress, MAX_REPLY_BYTES, type HttpReply } from '../protocol/http-reply';
import { SSO_REFUSALS } from '../refusals';
import { collectAttributes, type CasAttributes } from './cas-attributes';
import type { CasVersion } from './cas-urls';
import { hasSlip, markSlips, mendSlips } from './slips';

const EXCERPT_LENGTH = 120;

export interface CasSuccess {
  login: string;
  attributes: CasAttributes;
}

class NotCas extends Error {
  constructor(
    reason: string,
    readonly excerpt?: string,
  ) {
    super(reason);
  }
}

/** The excerpt is the reply up to its fault. It may name someone: `origin test` shows it, and the log never does. */
export class UnreadableReply extends Refusal {
  constructor(
    detail: string,
    readonly excerpt?: string,
  ) {
    super(SSO_REFUSALS.ENT_NOT_CAS, { detail });
  }
}

/** Returns the one well-formed success in a validation reply, or throws TICKET_REFUSED, ENT_FAILING or ENT_NOT_CAS. */
export function readCasReply(reply: HttpReply, version: CasVersion): CasSuccess {
  const { status, contentType, contentEncoding = '' } = reply;
  try {
    const body = decompress(reply.body, contentEncoding, MAX_REPLY_BYTES);
    if (!body || body.length > MAX_REPLY_BYTES) throw new NotCas('a reply of more than 1 MB');
    const text = decodeXml(body, /charset="?([\w-]+)/i.exec(contentType)?.[1]);
    if (!text.trim()) throw new NotCas('an empty body');
    const success = version === 1 ? readPlainReply(text) : readXmlReply(text);
    if (status !== 200) throw new NotCas('a success under an error status');
    return success;
  } catch (error) {
    if (!(error instanceof NotCas)) throw error;
    const labels = [contentType.slice(0, 60) || 'no content type', contentEncoding.slice(0, 20)].filter(Boolean);
    throw new UnreadableReply(`HTTP ${status}, ${labels.join(', ')}: ${error.message}`, error.excerpt);
  }
}

function readPlainReply(text: string): CasSuccess {
  const [verdict, login, ...rest] = text.trim().split(/\r?\n/);
  if (verdict === 'no') throw ticketRefused('no');
  if (verdict !== 'yes' || rest.length) throw new NotCas('neither "yes" and a login nor "no"');
  return { login: checkLogin(login ?? ''), attributes: new Map() };
}

/** Slips are looked for only in a reply that does not read as it is. */
function parse(text: string, isMarked = false): XmlElement {
  const reader = new XmlReader();
  try {
    return reader.write(text).end();
  } catch (error) {
    if (!(error instanceof XmlError)) throw error;
    // A failure is one all the same, whatever it echoes.
    refuseIfFailure(reader.root);
    if (!isMarked) return parse(markSlips(text), true);
    const { path, offset } = reader.place;
    // Deeper names could be someone's unescaped text, which must stay out of the log.
    const inside = path.length ? `, in ${path.slice(0, 2).join('/').slice(0, 60)}` : '';
    throw new NotCas(error.message + inside, mendSlips(text.trimStart().slice(0, offset).slice(-EXCERPT_LENGTH)));
  }
}

function readXmlReply(text: string): CasSuccess {
  const root = parse(text);
  refuseIfFailure(root);
  if (root.name !== 'serviceResponse') throw new NotCas('no serviceResponse');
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
  // Of the failures that CAS defines, this one alone says nothing of the request.
  const kind = answer === 'INTERNAL_ERROR' ? SSO_REFUSALS.ENT_FAILING : SSO_REFUSALS.TICKET_REFUSED;
  return new Refusal(kind, { detail: `the ENT answered ${answer}` });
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
  if (hasSlip(login)) return 'a user with an unescaped or control character';
  return /[\p{Cc}\p{Cs}\ufffd]/u.test(login) ? 'a user with control or undecodable characters' : null;
}

function checkLogin(text: string): string {
  const login = normaliseLogin(text);
  const fault = faultInLogin(login);
  if (fault) throw new NotCas(fault);
  return login;
}
