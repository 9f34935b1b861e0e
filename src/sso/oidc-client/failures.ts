import { errors } from 'jose';
import { AuthorizationResponseError, ClientError, ResponseBodyError } from 'openid-client';
import { codeOf, Refusal } from '../../basics';
import { SSO_REFUSALS } from '../refusals';

const { CLIENT_REFUSED, CODE_REFUSED, ENT_BAD_TOKEN, ENT_NOT_OIDC, SIGN_IN_DECLINED } = SSO_REFUSALS;

const QUOTED_LENGTH = 60;
const DECLINED_ERRORS = /^(access_denied|(login|consent|interaction|account_selection)_required)$/;
const SERVER_ERRORS = /^(server_error|temporarily_unavailable)$/;
const UNREADABLE_KEYS = /^ERR_(JOSE_GENERIC|JWKS_INVALID|JWKS_TIMEOUT)$/;

export const badToken = (detail: string) => new Refusal(ENT_BAD_TOKEN, { detail });
export const notOidc = (detail: string) => new Refusal(ENT_NOT_OIDC, { detail });

/** The error's description is left out of the log: it may quote a code, or name someone. */
function oauthRefusal(error: string): Refusal {
  const isErrorCode = /^[a-z_]{1,40}$/.test(error);
  const detail = `the ENT answered ${isErrorCode ? error : 'an error'}`;
  if (DECLINED_ERRORS.test(error)) return new Refusal(SIGN_IN_DECLINED, { detail });
  if (SERVER_ERRORS.test(error)) return new Refusal(ENT_NOT_OIDC, { detail });
  return new Refusal(error === 'invalid_grant' ? CODE_REFUSED : CLIENT_REFUSED, { detail });
}

function libraryRefusal({ message, cause }: ClientError): Refusal {
  if (cause instanceof Refusal) return cause;
  if (cause instanceof Response) {
    const contentType = cause.headers.get('content-type')?.slice(0, QUOTED_LENGTH) || 'no content type';
    const detail = `HTTP ${cause.status}, ${contentType}: ${message}`;
    return new Refusal(cause.status === 401 ? CLIENT_REFUSED : ENT_NOT_OIDC, { detail });
  }
  // The library's own messages are safe to log: they name the faulty field, and never its value.
  const detail = cause instanceof Error && codeOf(cause).startsWith('OAUTH_') ? cause.message : message;
  return new Refusal(/JWT|ID Token/.test(detail) ? ENT_BAD_TOKEN : ENT_NOT_OIDC, { detail });
}

/** Turns an error of `openid-client` or `jose` into a refusal. Any other error is thrown as it is. */
export function throwAsRefusal(error: unknown): never {
  if (error instanceof AuthorizationResponseError || error instanceof ResponseBodyError) {
    throw oauthRefusal(error.error);
  }
  if (error instanceof ClientError) throw libraryRefusal(error);
  if (error instanceof errors.JOSEError) {
    throw UNREADABLE_KEYS.test(error.code) ? notOidc(error.message) : badToken(error.message);
  }
  throw error;
}
