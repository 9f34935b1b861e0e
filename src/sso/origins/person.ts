import {
  bareClassName,
  isUai,
  loginKey,
  MAX_CLASS_LENGTH,
  MAX_GROUPS,
  MAX_NAME_LENGTH,
  normaliseLogin,
  normaliseUai,
  servesSchool,
  tidy,
  truncate,
} from '../../basics';
import type { Person } from '../../sessions';
import { hasBadCharacter } from '../cas-client/bad-characters';
import { itemsOf, valuesOf, type Attributes } from '../protocol/attributes';
import { faultInLogin } from '../protocol/login-fault';
import type { EntProfile } from '../protocol/profile';
import type { ConfiguredOrigin } from './origin-connection.entity';
import { decideRole, type EntRole } from './role';

const MAX_SCHOOLS = 20;

/** What the ENT sent, and how it was understood. */
export interface PersonWithProfile {
  profile: EntProfile;
  role: EntRole;
  person: Person;
}

/** Makes a person of a profile. `user` is CAS's `user`, or OpenID's `sub`. */
export function readProfile(origin: ConfiguredOrigin, user: string, profile: EntProfile): PersonWithProfile {
  const { loginAttribute, labelSeparator, openSchools, admitNameless, admitTeachers, sessionHours } = origin.settings;
  const login = loginAttribute ? loginIn(profile.attributes, loginAttribute) : user;
  const role = decideRole(login, profile.role, origin.settings, origin.caseSensitive);
  const uais = uaisIn(profile.school).filter((uai) => servesSchool(origin, uai));
  const classNames = divisionNamesIn(profile.class, labelSeparator);
  const groups = divisionNamesIn(profile.group, labelSeparator);
  const person = {
    origin: origin.id,
    login,
    key: loginKey(origin, login),
    role: role === 'other' ? null : role,
    uais: [...new Set(uais)].slice(0, MAX_SCHOOLS),
    lastName: firstItemIn(profile.lastName),
    firstName: firstItemIn(profile.firstName),
    email: firstItemIn(profile.email),
    className: classNames[0],
    classNames,
    groups: groups.length ? groups : undefined,
    terms: { openSchools, admitNameless, admitTeachers, sessionHours },
  };
  return { profile, role, person };
}

/** The valid UAIs in these values. The rest is ignored. */
export function uaisIn(values: Iterable<string>): string[] {
  const items = [...values].flatMap(itemsOf);
  const parts = items.flatMap((item) => item.split(/[,;]/));
  return parts.map(normaliseUai).filter(isUai);
}

/** Empty, unless the attribute has exactly one value and it can be a login. `user` is never taken instead. */
function loginIn(attributes: Attributes, name: string): string {
  const values = valuesOf(attributes, [name]);
  if (values.some(hasBadCharacter)) return '';
  const logins = new Set(values.flatMap(itemsOf).map(normaliseLogin));
  if (logins.size > 1) return '';
  const [login = ''] = logins;
  return faultInLogin(login) ? '' : login;
}

const tidyAndTruncate = (text: string, limit: number) => truncate(tidy(text), limit).trim();

function firstItemIn(values: string[]): string | undefined {
  const [first = ''] = values.flatMap(itemsOf);
  return tidyAndTruncate(first, MAX_NAME_LENGTH) || undefined;
}

/** The names of classes or groups. If there are too many, the rest are dropped and the sign-in goes on. */
function divisionNamesIn(values: string[], labelSeparator?: string): string[] {
  const names = values.flatMap(itemsOf).map((item) => divisionNameOf(item, labelSeparator));
  return [...new Set(names.filter(Boolean))].slice(0, MAX_GROUPS);
}

function divisionNameOf(item: string, labelSeparator?: string): string {
  const label = labelSeparator ? labelIn(item, labelSeparator) : item;
  // A directory writes `1234$4DP3`, and adds `$MATHS` for a teacher. `bareClassName` drops only the first field.
  const name = bareClassName(label).replace(/\$.*/, '');
  return tidyAndTruncate(name, MAX_CLASS_LENGTH);
}

/** With the separator `##`, the label of `3A##3e A` is `3e A`. If nothing follows the separator, it is the code. */
function labelIn(item: string, separator: string): string {
  const codeAndLabel = item.split(separator, 2);
  return codeAndLabel.findLast((part) => part.trim()) ?? '';
}
