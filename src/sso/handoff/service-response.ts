import type { Identity } from '../../accounts';
import { escapeXml } from '../../basics';

export const CAS_FAILURES = {
  INVALID_REQUEST: 'The service and ticket parameters are required; format is XML or JSON.',
  UNAUTHORIZED_SERVICE: "Send the application's id and secret as HTTP Basic credentials.",
  INVALID_TICKET: 'The ticket is unknown, expired or already used, or its session has ended.',
  INVALID_SERVICE: 'The ticket was issued for another service.',
};

export type CasFailure = keyof typeof CAS_FAILURES;
export type Verdict = CasFailure | { identity: Identity; origin?: string };

function attributesOf({ identity, origin }: Exclude<Verdict, CasFailure>): Record<string, string | string[]> {
  const { role, lastName, firstName, uais, className } = identity;
  return {
    role,
    nom: lastName,
    prenom: firstName,
    uai: uais,
    ...(className && { classe: className }),
    ...(origin && { origin }),
  };
}

export function jsonResponse(verdict: Verdict): string {
  const serviceResponse =
    typeof verdict === 'string'
      ? { authenticationFailure: { code: verdict, description: CAS_FAILURES[verdict] } }
      : { authenticationSuccess: { user: verdict.identity.id, attributes: attributesOf(verdict) } };
  return JSON.stringify({ serviceResponse });
}

const element = (name: string, content: string, attributes = '') =>
  `<cas:${name}${attributes}>${content}</cas:${name}>`;

function xmlSuccess(success: Exclude<Verdict, CasFailure>): string {
  const attributes = Object.entries(attributesOf(success)).flatMap(([name, values]) =>
    [values].flat().map((value) => element(name, escapeXml(value))),
  );
  return element(
    'authenticationSuccess',
    element('user', escapeXml(success.identity.id)) + element('attributes', attributes.join('')),
  );
}

export function xmlResponse(verdict: Verdict): string {
  const content =
    typeof verdict === 'string'
      ? element('authenticationFailure', escapeXml(CAS_FAILURES[verdict]), ` code="${verdict}"`)
      : xmlSuccess(verdict);
  return `<?xml version="1.0" encoding="UTF-8"?>\n${element('serviceResponse', content, ' xmlns:cas="http://www.yale.edu/tp/cas"')}\n`;
}
