import type { Role } from '../../sessions';
import { itemsOf } from '../protocol/attributes';
import { settingOf, type SomeSettings } from './origin-settings';

/** `other` is someone who is neither a teacher nor a pupil, such as a parent. Null means that nothing tells. */
export type EntRole = Role | 'other' | null;

export type RoleRules = Pick<
  SomeSettings,
  'oidcIssuer' | 'teacherPattern' | 'pupilPattern' | 'teacherValues' | 'pupilValues'
>;

/** The national profiles, and Edifice's. Any other value may not be a role at all. */
const KNOWN_ROLE = /^(national_\w+|relative|personnel|guest)$/;
/** What Edifice calls parents, staff and administrators over OpenID. */
const OTHER_OIDC_ROLES = ['PERSRELELEVE', 'PERSEDUCNAT', 'SUPERADMIN'];

/** A known role that the ENT sends wins over the patterns of the login. Among several roles, teacher wins. */
export function decideRole(login: string, roleValues: string[], rules: RoleRules, caseSensitive: boolean): EntRole {
  const sentRoles = rolesIn(roleValues);
  const wasSent = (role: string) => sentRoles.includes(role.toLowerCase());
  if (settingOf(rules, 'teacherValues').some(wasSent)) return 'teacher';
  if (settingOf(rules, 'pupilValues').some(wasSent)) return 'pupil';
  if (rules.oidcIssuer && OTHER_OIDC_ROLES.some(wasSent)) return 'other';
  if (sentRoles.some((role) => KNOWN_ROLE.test(role))) return 'other';

  const loginMatches = (pattern?: string) => !!pattern && new RegExp(pattern, caseSensitive ? '' : 'i').test(login);
  if (loginMatches(rules.teacherPattern)) return 'teacher';
  if (loginMatches(rules.pupilPattern)) return 'pupil';

  // Two patterns cover all teachers and pupils. One alone says nothing of the logins that it does not match.
  const hasBothPatterns = !!rules.teacherPattern && !!rules.pupilPattern;
  return sentRoles.length > 0 || hasBothPatterns ? 'other' : null;
}

/** In lower case. A value such as `a;b` counts both whole and as its parts. */
function rolesIn(values: string[]): string[] {
  const items = values.flatMap(itemsOf);
  const itemsAndParts = items.flatMap((item) => [item, ...item.split(/[,;]/)]);
  return itemsAndParts.map((role) => role.trim().toLowerCase()).filter(Boolean);
}
