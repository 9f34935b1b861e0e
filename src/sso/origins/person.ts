import {
  bareClassName,
  isUai,
  loginKey,
  MAX_CLASS_LENGTH,
  MAX_GROUPS,
  MAX_NAME_LENGTH,
  normaliseLogin,
  normaliseUai,
  serves,
  tidy,
  truncate,
} from '../../basics';
import type { Person } from '../../sessions';
import { itemsOf, valuesOf, type CasAttributes } from '../cas-client/cas-attributes';
import { faultInLogin } from '../cas-client/cas-reply';
import { hasSlip } from '../cas-client/slips';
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

const firstText = (values: string[], limit: number) => truncate(tidy(values[0] ?? ''), limit).trim() || undefined;

/** Empty unless the attribute has exactly one value that can be a login: `user` never stands in for it. */
function loginIn(attributes: CasAttributes, name: string): string {
  const values = valuesOf(attributes, [name]);
  if (values.some(hasSlip)) return '';
  const [login = '', ...others] = new Set(values.flatMap(itemsOf).map(normaliseLogin));
  return others.length || faultInLogin(login) ? '' : login;
}

/** The names of classes or groups. Past the limit, the rest is dropped: no list is worth refusing a sign-in for. */
function namesIn(values: string[], separator?: string): string[] {
  // A directory writes `1234$4DP3`, and a teacher's subject in a third field.
  const names = values
    .flatMap(itemsOf)
    .map((item) => (separator ? (item.split(separator, 2).findLast((part) => part.trim()) ?? '') : item))
    .map((item) => firstText([bareClassName(item).replace(/\$.*/, '')], MAX_CLASS_LENGTH));
  return [...new Set(names.flatMap((name) => name ?? []))].slice(0, MAX_GROUPS);
}

export function uaisIn(values: Iterable<string>): string[] {
  return [...values]
    .flatMap(itemsOf)
    .flatMap((item) => item.split(/[,;]/))
    .map(normaliseUai)
    .filter(isUai);
}

export function readProfile(origin: ConfiguredOrigin, user: string, profile: EntProfile): PersonWithProfile {
  const { loginAttribute, labelSeparator, openSchools, admitNameless, admitTeachers, sessionHours } = origin.settings;
  const login = loginAttribute ? loginIn(profile.attributes, loginAttribute) : user;
  const role = decideRole(login, profile.role, origin.settings, origin.caseSensitive);
  const uais = uaisIn(profile.school).filter((uai) => serves(origin, uai));
  const [classNames, groups] = [namesIn(profile.class, labelSeparator), namesIn(profile.group, labelSeparator)];
  const person = {
    origin: origin.id,
    login,
    key: loginKey(origin, login),
    role: role === 'other' ? null : role,
    uais: [...new Set(uais)].slice(0, MAX_SCHOOLS),
    lastName: firstText(profile.lastName.flatMap(itemsOf), MAX_NAME_LENGTH),
    firstName: firstText(profile.firstName.flatMap(itemsOf), MAX_NAME_LENGTH),
    email: firstText(profile.email.flatMap(itemsOf), MAX_NAME_LENGTH),
    className: classNames[0],
    classNames,
    groups: groups.length ? groups : undefined,
    terms: { openSchools, admitNameless, admitTeachers, sessionHours },
  };
  return { profile, role, person };
}
