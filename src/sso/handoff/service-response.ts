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
export type ValidationAnswer =
  CasFailure | { identity: Identity; origin?: string; signedInAt: number; isPrimary: boolean };

function attributesOf({
  identity,
  origin,
  signedInAt,
  isPrimary,
}: Exclude<ValidationAnswer, CasFailure>): Record<string, string | boolean | string[]> {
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
export const textResponse = (verdict: ValidationAnswer) =>
  typeof verdict === 'string' ? 'no\n' : `yes\n${verdict.identity.id}\n`;

export function jsonResponse(verdict: ValidationAnswer): string {
  const serviceResponse =
    typeof verdict === 'string'
      ? { authenticationFailure: { code: verdict, description: CAS_FAILURES[verdict] } }
      : { authenticationSuccess: { user: verdict.identity.id, attributes: attributesOf(verdict) } };
  return JSON.stringify({ serviceResponse });
}

const element = (name: string, content: string, attributes = '') =>
  `<cas:${name}${attributes}>${content}</cas:${name}>`;

function xmlSuccess(success: Exclude<ValidationAnswer, CasFailure>): string {
  const attributes = Object.entries(attributesOf(success)).flatMap(([name, values]) =>
    [values].flat().map((value) => element(name, escapeXml(String(value)))),
  );
  return element(
    'authenticationSuccess',
    element('user', escapeXml(success.identity.id)) + element('attributes', attributes.join('')),
  );
}

export function xmlResponse(verdict: ValidationAnswer): string {
  const content =
    typeof verdict === 'string'
      ? element('authenticationFailure', escapeXml(CAS_FAILURES[verdict]), ` code="${verdict}"`)
      : xmlSuccess(verdict);
  return `<?xml version="1.0" encoding="UTF-8"?>\n${element('serviceResponse', content, ' xmlns:cas="http://www.yale.edu/tp/cas"')}\n`;
}
