import { errors } from 'jose';
import { AuthorizationResponseError, ClientError, ResponseBodyError } from 'openid-client';
import { codeOf, Refusal } from '../../basics';
import { SSO_REFUSALS } from '../refusals';

const { CLIENT_REFUSED, CODE_REFUSED, ENT_BAD_TOKEN, ENT_NOT_OIDC, SIGN_IN_DECLINED } = SSO_REFUSALS;

const DECLINED = /^(access_denied|(login|consent|interaction|account_selection)_required)$/;
const FAILING = /^(server_error|temporarily_unavailable)$/;
const UNREADABLE_KEYS = /^ERR_(JOSE_GENERIC|JWKS_INVALID|JWKS_TIMEOUT)$/;

export const badToken = (detail: string) => new Refusal(ENT_BAD_TOKEN, { detail });
export const unreadable = (detail: string) => new Refusal(ENT_NOT_OIDC, { detail });

/** The error's description is left out of the log: it may quote a code, or name someone. */
function oauthRefusal(error: string): Refusal {
  const detail = `the ENT answered ${/^[a-z_]{1,40}$/.exec(error)?.[0] ?? 'an error'}`;
  if (DECLINED.test(error)) return new Refusal(SIGN_IN_DECLINED, { detail });
  if (FAILING.test(error)) return new Refusal(ENT_NOT_OIDC, { detail });
  return new Refusal(error === 'invalid_grant' ? CODE_REFUSED : CLIENT_REFUSED, { detail });
}

function clientRefusal({ message, cause }: ClientError): Refusal {
  if (cause instanceof Refusal) return cause;
  if (cause instanceof Response) {
    const detail = `HTTP ${cause.status}, ${cause.headers.get('content-type')?.slice(0, 60) || 'no content type'}`;
    return new Refusal(cause.status === 401 ? CLIENT_REFUSED : ENT_NOT_OIDC, { detail: `${detail}: ${message}` });
  }
  // The library's own messages name the faulty field, and never its value.
  const detail = cause instanceof Error && codeOf(cause).startsWith('OAUTH_') ? cause.message : message;
  return new Refusal(/JWT|ID Token/.test(detail) ? ENT_BAD_TOKEN : ENT_NOT_OIDC, { detail });
}

/** Throws the refusal that an error of `openid-client` or `jose` amounts to. Any other error is a bug, and stays one. */
export function refuse(error: unknown): never {
  if (error instanceof AuthorizationResponseError || error instanceof ResponseBodyError)
    throw oauthRefusal(error.error);
  if (error instanceof ClientError) throw clientRefusal(error);
  if (error instanceof errors.JOSEError)
    throw new Refusal(UNREADABLE_KEYS.test(error.code) ? ENT_NOT_OIDC : ENT_BAD_TOKEN, { detail: error.message });
  throw error;
}
