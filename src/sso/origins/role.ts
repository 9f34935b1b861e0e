import type { Role } from '../../sessions';
import { itemsOf } from '../cas-client/cas-attributes';
import { roleValuesOf, type OriginSettings } from './origin-settings';

/** `other` is a role that is neither, such as a parent's; null is no word on the role at all. */
export type EntRole = Role | 'other' | null;

export type RoleRules = Pick<
  OriginSettings,
  'oidcIssuer' | 'teacherPattern' | 'pupilPattern' | 'teacherValues' | 'pupilValues'
>;

/** The national profiles, and Edifice's. Any other value may not be a role at all. */
const KNOWN_ROLE = /^(national_\w+|relative|personnel|guest)$/;

/** A role that the ENT states outranks the look of the login. Among several, teacher wins. */
export function decideRole(login: string, roleValues: string[], rules: RoleRules, caseSensitive: boolean): EntRole {
  const values = roleValues
    .flatMap(itemsOf)
    .flatMap((item) => [item, ...item.split(/[,;]/)])
    .map((value) => value.trim().toLowerCase())
    .filter(Boolean);
  const holds = (expected: string[]) => expected.some((value) => values.includes(value.toLowerCase()));
  const matches = (pattern?: string) => !!pattern && new RegExp(pattern, caseSensitive ? '' : 'i').test(login);

  const { teacher, pupil, other } = roleValuesOf(rules);
  if (holds(teacher)) return 'teacher';
  if (holds(pupil)) return 'pupil';
  if (holds(other) || values.some((value) => KNOWN_ROLE.test(value))) return 'other';
  if (matches(rules.teacherPattern)) return 'teacher';
  if (matches(rules.pupilPattern)) return 'pupil';
  // One pattern alone says nothing of those it does not match; the two together do.
  return values.length || (rules.teacherPattern && rules.pupilPattern) ? 'other' : null;
}
