import { loginKey, MAX_NAME_LENGTH } from '../../accounts/login-key';
import { bareClassName, MAX_CLASS_LENGTH } from '../../establishments/class-name';
import { isUai, normaliseUai } from '../../establishments/uai';
import { tidy, truncate } from '../../platform/text';
import type { EntPerson } from '../../sessions/session.entity';
import { itemsOf } from './cas-attributes';
import type { Origin } from './cas-server.entity';
import type { CasProfile } from './cas-strategy';
import { decideRole, type EntRole } from './role';

const MAX_SCHOOLS = 20;

/** What the ENT sent, and how it was understood. */
export interface EntReading {
  profile: CasProfile;
  role: EntRole;
  person: EntPerson;
}

const firstText = (values: string[], limit: number) => truncate(tidy(values[0] ?? ''), limit).trim() || undefined;

export function readProfile(origin: Origin, login: string, profile: CasProfile): EntReading {
  const role = decideRole(login, profile.role, origin.settings, origin.caseSensitive);
  const uais = profile.school
    .flatMap(itemsOf)
    .flatMap((item) => item.split(/[,;]/))
    .map(normaliseUai)
    .filter(isUai);
  const person = {
    origin: origin.id,
    login,
    key: loginKey(origin, login),
    role: role === 'other' ? null : role,
    uais: [...new Set(uais)].slice(0, MAX_SCHOOLS),
    lastName: firstText(profile.lastName.flatMap(itemsOf), MAX_NAME_LENGTH),
    firstName: firstText(profile.firstName.flatMap(itemsOf), MAX_NAME_LENGTH),
    email: firstText(profile.email.flatMap(itemsOf), MAX_NAME_LENGTH),
    className: firstText(profile.class.flatMap(itemsOf).slice(0, 1).map(bareClassName), MAX_CLASS_LENGTH),
  };
  return { profile, role, person };
}
