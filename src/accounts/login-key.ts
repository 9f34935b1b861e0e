import { fold, tidy } from '../platform/text';

export const MAX_ORIGIN_LENGTH = 14;
export const MAX_LOGIN_LENGTH = 235;
export const MAX_NAME_LENGTH = 255;
export const MAX_SIECLE_ID_LENGTH = 40;
/** An origin, a colon and a login, whose length lower-casing can double. */
export const MAX_KEY_LENGTH = 490;

/** Where logins are unique, and how they compare there. */
export interface LoginRealm {
  id: string;
  caseSensitive: boolean;
}

/** The logins that the connector itself gives to classic and manual pupils. */
export const LOCAL_REALM: LoginRealm = { id: '', caseSensitive: false };

export function normaliseLogin(login: string): string {
  return login.trim().normalize('NFC');
}

/** A Sésamath login or mail address, as it is stored and compared. */
export function accountName(typed: string): string {
  return tidy(typed.toLowerCase());
}

/** Equal for two spellings of a name that differ by accents, capitals or punctuation. */
export function nameKey({ lastName, firstName }: { lastName: string; firstName: string }): string {
  return `${fold(lastName)}|${fold(firstName)}`.replaceAll(' ', '');
}

/** A person is (origin, login). This is the one form in which the two are ever compared. */
export function loginKey({ id, caseSensitive }: LoginRealm, login: string): string {
  return `${id}:${normaliseLogin(caseSensitive ? login : login.toLowerCase())}`;
}
