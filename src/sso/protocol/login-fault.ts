import { isLongerThan, MAX_LOGIN_LENGTH } from '../../basics';
import { hasBadCharacter } from '../cas-client/bad-characters';

/** Why this text cannot be anyone's login. Null if it can. */
export function faultInLogin(login: string): string | null {
  if (!login) return 'no user';
  if (isLongerThan(login, MAX_LOGIN_LENGTH)) return `a user of more than ${MAX_LOGIN_LENGTH} characters`;
  if (hasBadCharacter(login)) return 'a user with an unescaped or control character';
  if (/[\p{Cc}\p{Cs}\ufffd]/u.test(login)) return 'a user with control or undecodable characters';
  return null;
}
