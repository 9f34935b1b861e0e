import { tidy } from './text';

/** As much of an origin as says where logins are unique, and how they compare there. */
export interface KeyedOrigin {
  id: string;
  caseSensitive: boolean;
}

export function normaliseLogin(login: string): string {
  return login.trim().normalize('NFC');
}

/** A Sésamath login or mail address, as it is stored and compared. */
export function accountName(typed: string): string {
  return tidy(typed.toLowerCase());
}

/** A person is (origin, login). This is the one form in which the two are ever compared. */
export function loginKey({ id, caseSensitive }: KeyedOrigin, login: string): string {
  return `${id}:${normaliseLogin(caseSensitive ? login : login.toLowerCase())}`;
}

/** For the logins that the connector itself gives to local pupils. */
export const localKey = (login: string) => loginKey({ id: '', caseSensitive: false }, login);
