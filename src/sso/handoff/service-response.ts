// The answer to an application that validates a ticket, in each of CAS's three formats.
import type { Identity } from '../../accounts';
import { escapeXml } from '../../basics';

export const CAS_FAILURES = {
  INVALID_REQUEST: 'The service and ticket parameters are required; format is XML or JSON.',
  UNAUTHORIZED_SERVICE: "Send the application's id and secret as HTTP Basic credentials.",
  INVALID_TICKET: 'The ticket is unknown, expired or already used, or its session has ended.',
  INVALID_SERVICE: 'The ticket was issued for another service.',
  INTERNAL_ERROR: 'The connector could not check the ticket. Its log says why.',
};

export type CasFailure = keyof typeof CAS_FAILURES;

interface ValidationSuccess {
  identity: Identity;
  origin?: string;
  signedInAt: number;
  /** The ticket was issued as the person gave their credentials, and not from a session that was already open. */
  isPrimary: boolean;
}

export type ValidationAnswer = CasFailure | ValidationSuccess;

const isFailure = (answer: ValidationAnswer) => typeof answer === 'string';

function attributesOf(success: ValidationSuccess): Record<string, string | boolean | string[]> {
  const { identity, origin, signedInAt, isPrimary } = success;
  const { role, lastName, firstName, uais, className, classes, groups } = identity;
  return {
    // The schema of CAS 3.0 requires these three, first and in this order.
    authenticationDate: new Date(signedInAt).toISOString(),
    longTermAuthenticationRequestTokenUsed: false,
    isFromNewLogin: isPrimary,
    role,
    nom: lastName,
    prenom: firstName,
    uai: uais,
    ...(className && { classe: className }),
    ...(classes.length > 0 && { classes }),
    ...(groups.length > 0 && { groupes: groups }),
    ...(origin && { origin }),
  };
}

/** CAS 1.0 has neither attributes nor reasons. */
export function textResponse(answer: ValidationAnswer): string {
  return isFailure(answer) ? 'no\n' : `yes\n${answer.identity.id}\n`;
}

export function jsonResponse(answer: ValidationAnswer): string {
  const serviceResponse = isFailure(answer)
    ? { authenticationFailure: { code: answer, description: CAS_FAILURES[answer] } }
    : { authenticationSuccess: { user: answer.identity.id, attributes: attributesOf(answer) } };
  return JSON.stringify({ serviceResponse });
}

export function xmlResponse(answer: ValidationAnswer): string {
  const content = isFailure(answer) ? xmlFailure(answer) : xmlSuccess(answer);
  const root = casElement('serviceResponse', content, ' xmlns:cas="http://www.yale.edu/tp/cas"');
  return `<?xml version="1.0" encoding="UTF-8"?>\n${root}\n`;
}

function xmlFailure(code: CasFailure): string {
  return casElement('authenticationFailure', escapeXml(CAS_FAILURES[code]), ` code="${code}"`);
}

function xmlSuccess(success: ValidationSuccess): string {
  let attributes = '';
  for (const [name, valueOrList] of Object.entries(attributesOf(success))) {
    const values = Array.isArray(valueOrList) ? valueOrList : [valueOrList];
    for (const value of values) attributes += casElement(name, escapeXml(String(value)));
  }
  const user = casElement('user', escapeXml(success.identity.id));
  return casElement('authenticationSuccess', user + casElement('attributes', attributes));
}

function casElement(name: string, content: string, xmlAttributes = ''): string {
  return `<cas:${name}${xmlAttributes}>${content}</cas:${name}>`;
}
