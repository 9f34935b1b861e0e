import { X509Certificate } from 'node:crypto';
import { fields, type CommandOutput } from '../../platform';
import { casEndpoints } from '../cas-client/cas-strategy';
import { scopesOf, usesDiscovery } from '../oidc-client/oidc-settings';
import type { ConfiguredOrigin } from './origin-connection.entity';
import {
  PROFILE_FIELDS,
  propertyMapOf,
  roleValuesOf,
  speaksOidc,
  type CasOriginSettings,
  type OidcOriginSettings,
} from './origin-settings';
import { CALLBACK_PATH, LOGOUT_PATH, SCHOOL_PAGE, SIGN_IN_LINK_PATH, signInLinkPath } from './sign-in-link';

const escapeRegExp = (text: string) => text.replace(/[.*+?^${}()|[\]\\]/g, '\\$&');

function subjectsOf(pem = ''): string[] {
  return pem
    .split(/(?=-----BEGIN)/)
    .filter(Boolean)
    .map((block) => new X509Certificate(block).subject.replaceAll('\n', ', '));
}

function summariseCas(settings: CasOriginSettings, publicUrl: string, link: string) {
  const { casUrl, protocol = 2, literalService = false } = settings;
  const { loginURL, validateURL } = casEndpoints({
    casURL: casUrl,
    version: protocol,
    loginURL: settings.loginUrl,
    validateURL: settings.validateUrl,
  });
  return {
    casUrl,
    protocol,
    loginUrl: loginURL,
    validateUrl: validateURL,
    literalService,
    servicePattern: literalService
      ? `^${escapeRegExp(link)}$`
      : `^${escapeRegExp(`${publicUrl}${SIGN_IN_LINK_PATH}?`)}.*$`,
    servicePrefix: literalService ? link : publicUrl + SIGN_IN_LINK_PATH,
  };
}

/** Never the secret, even sealed. */
function summariseOidc(settings: OidcOriginSettings, publicUrl: string, id: string) {
  return {
    protocol: 'oidc' as const,
    oidcIssuer: settings.oidcIssuer,
    clientId: settings.clientId,
    clientAuth: settings.clientAuth ?? null,
    scopes: scopesOf(settings),
    parameters: settings.parameters ?? null,
    discovery: usesDiscovery(settings),
    authorizationUrl: settings.authorizationUrl ?? null,
    tokenUrl: settings.tokenUrl ?? null,
    userinfoUrl: settings.userinfoUrl ?? null,
    jwksUrl: settings.jwksUrl ?? null,
    redirectUri: `${publicUrl}${CALLBACK_PATH}/${id}`,
  };
}

/** An origin's settings with their defaults filled in, and what its administrator needs. */
export function summariseOrigin(
  { id, name, enabled, caseSensitive, schools, settings }: ConfiguredOrigin,
  publicUrl: string,
  application: string,
) {
  const link = publicUrl + signInLinkPath({ origin: id, application });
  const roleValues = roleValuesOf(settings);
  return {
    id,
    name,
    enabled,
    schools,
    ...(speaksOidc(settings) ? summariseOidc(settings, publicUrl, id) : summariseCas(settings, publicUrl, link)),
    logoutUrl: settings.logoutUrl ?? null,
    ca: subjectsOf(settings.ca),
    caseSensitive,
    loginAttribute: settings.loginAttribute ?? null,
    labelSeparator: settings.labelSeparator ?? null,
    openSchools: settings.openSchools ?? false,
    admitNameless: settings.admitNameless ?? false,
    admitTeachers: settings.admitTeachers ?? false,
    sessionHours: settings.sessionHours ?? null,
    teacherPattern: settings.teacherPattern ?? null,
    pupilPattern: settings.pupilPattern ?? null,
    teacherValues: roleValues.teacher,
    pupilValues: roleValues.pupil,
    attributes: propertyMapOf(settings),
    link,
    schoolPageLink: publicUrl + signInLinkPath({ origin: id, application, page: SCHOOL_PAGE }),
    singleLogoutUrl: `${publicUrl}${LOGOUT_PATH}/${id}`,
  };
}

type Summary = ReturnType<typeof summariseOrigin>;

export const protocolName = ({ protocol }: Summary) => (protocol === 'oidc' ? 'OpenID Connect' : `CAS ${protocol}`);

/** The lines that depend on the protocol: settings, and what the ENT must register. */
function protocolLines(summary: Summary): Record<'own' | 'toRegister', Parameters<typeof fields>[0]> {
  if (summary.protocol !== 'oidc') {
    return {
      own: {
        'Login URL': summary.loginUrl,
        'Validation URL': summary.validateUrl,
        'Literal service': summary.literalService,
      },
      toRegister: {
        'Service pattern to allow': summary.servicePattern,
        'Or, as a prefix': summary.servicePrefix,
        'Single logout, if it asks': summary.singleLogoutUrl,
      },
    };
  }
  const otherwise = summary.discovery ? 'discovered' : null;
  return {
    own: {
      Issuer: summary.oidcIssuer,
      'Client id': summary.clientId,
      'Client authentication': summary.clientAuth ?? otherwise ?? 'basic',
      Scopes: summary.scopes.join(', '),
      Parameters: summary.parameters,
      'Authorization URL': summary.authorizationUrl ?? otherwise,
      'Token URL': summary.tokenUrl ?? otherwise,
      'Userinfo URL': summary.userinfoUrl ?? otherwise,
      'Keys URL': summary.jwksUrl ?? otherwise,
    },
    toRegister: { 'Redirect URI': summary.redirectUri, 'Back-channel logout URI': summary.singleLogoutUrl },
  };
}

export function showOrigin(summary: Summary): CommandOutput {
  const { own, toRegister } = protocolLines(summary);
  const settings = fields({
    Origin: summary.id,
    Name: summary.name,
    Enabled: summary.enabled,
    Schools: summary.schools?.join(', ') ?? 'all',
    Protocol: protocolName(summary),
    ...own,
    'Logout URL': summary.logoutUrl,
    'Trusted CA': summary.ca.join('; ') || 'the public authorities',
    'Case-sensitive': summary.caseSensitive,
    'Login attribute': summary.loginAttribute,
    'Label separator': summary.labelSeparator,
    'Open schools': summary.openSchools,
    'Admit nameless': summary.admitNameless,
    'Admit teachers': summary.admitTeachers,
    'Session hours': summary.sessionHours,
    'Teacher pattern': summary.teacherPattern,
    'Pupil pattern': summary.pupilPattern,
    'Teacher values': summary.teacherValues.join(', '),
    'Pupil values': summary.pupilValues.join(', '),
    ...Object.fromEntries(
      PROFILE_FIELDS.map((field) => [`Attributes: ${field}`, summary.attributes[field].join(', ')]),
    ),
  });
  const forAdministrator = fields({
    'Link to Labomep': summary.link,
    "Link to teachers' school page": summary.schoolPageLink,
    ...toRegister,
  });
  const advice = summary.schools
    ? ''
    : `\n\nIts word makes a teacher the manager of any school in France. Limit it: \`origin set ${summary.id} --schools 035,029\`.`;
  return { json: summary, text: `${settings}\n\nSend the ENT's administrator:\n${forAdministrator}${advice}` };
}
