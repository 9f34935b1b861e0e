import { X509Certificate } from 'node:crypto';
import { fields, type Outcome } from '../../platform';
import { casEndpoints } from '../cas-client/cas-strategy';
import type { ConfiguredOrigin } from './origin-connection.entity';
import { DEFAULT_PUPIL_VALUES, DEFAULT_TEACHER_VALUES, PROFILE_FIELDS, propertyMapOf } from './origin-settings';
import { SCHOOL_PAGE, SIGN_IN_LINK_PATH, signInLinkPath } from './sign-in-link';

const escapeRegExp = (text: string) => text.replace(/[.*+?^${}()|[\]\\]/g, '\\$&');

function subjectsOf(pem = ''): string[] {
  return pem
    .split(/(?=-----BEGIN)/)
    .filter(Boolean)
    .map((block) => new X509Certificate(block).subject.replaceAll('\n', ', '));
}

/** An origin's settings with their defaults filled in, and what its administrator needs. */
export function summariseOrigin(
  { id, name, enabled, caseSensitive, schools, settings }: ConfiguredOrigin,
  publicUrl: string,
  application: string,
) {
  const { casUrl, protocol = 2, literalService = false } = settings;
  const { loginURL, validateURL } = casEndpoints({
    casURL: casUrl,
    version: protocol,
    loginURL: settings.loginUrl,
    validateURL: settings.validateUrl,
  });
  const link = publicUrl + signInLinkPath({ origin: id, application });
  return {
    id,
    name,
    enabled,
    schools,
    casUrl,
    protocol,
    loginUrl: loginURL,
    validateUrl: validateURL,
    logoutUrl: settings.logoutUrl ?? null,
    ca: subjectsOf(settings.ca),
    literalService,
    caseSensitive,
    loginAttribute: settings.loginAttribute ?? null,
    labelSeparator: settings.labelSeparator ?? null,
    openSchools: settings.openSchools ?? false,
    admitNameless: settings.admitNameless ?? false,
    admitTeachers: settings.admitTeachers ?? false,
    sessionHours: settings.sessionHours ?? null,
    teacherPattern: settings.teacherPattern ?? null,
    pupilPattern: settings.pupilPattern ?? null,
    teacherValues: settings.teacherValues ?? DEFAULT_TEACHER_VALUES,
    pupilValues: settings.pupilValues ?? DEFAULT_PUPIL_VALUES,
    attributes: propertyMapOf(settings),
    link,
    schoolPageLink: publicUrl + signInLinkPath({ origin: id, application, page: SCHOOL_PAGE }),
    servicePattern: literalService
      ? `^${escapeRegExp(link)}$`
      : `^${escapeRegExp(`${publicUrl}${SIGN_IN_LINK_PATH}?`)}.*$`,
    servicePrefix: literalService ? link : publicUrl + SIGN_IN_LINK_PATH,
  };
}

export function showOrigin(summary: ReturnType<typeof summariseOrigin>): Outcome {
  const settings = fields({
    Origin: summary.id,
    Name: summary.name,
    Enabled: summary.enabled,
    Schools: summary.schools?.join(', ') ?? 'all',
    Protocol: `CAS ${summary.protocol}`,
    'Login URL': summary.loginUrl,
    'Validation URL': summary.validateUrl,
    'Logout URL': summary.logoutUrl,
    'Trusted CA': summary.ca.join('; ') || 'the public authorities',
    'Literal service': summary.literalService,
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
    'Service pattern to allow': summary.servicePattern,
    'Or, as a prefix': summary.servicePrefix,
  });
  const advice = summary.schools
    ? ''
    : `\n\nIts word makes a teacher the manager of any school in France. Limit it: \`origin set ${summary.id} --schools 035,029\`.`;
  return { json: summary, text: `${settings}\n\nSend the ENT's administrator:\n${forAdministrator}${advice}` };
}
