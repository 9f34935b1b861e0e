import type { EntClient } from '../protocol/ent-client';
import { decompress, MAX_REPLY_BYTES } from '../protocol/http-reply';
import { notOidc } from './failures';

/** OAuth answers under these statuses alone, errors included. */
const OAUTH_STATUSES = [200, 400, 401, 403];

interface FetchOptions {
  method: string;
  headers: Headers | Record<string, string>;
  body?: unknown;
}

export type ProviderFetch = (url: string, options: FetchOptions) => Promise<Response>;

/** A `fetch` for the libraries, which goes through the origin's pool, CA, proxy, deadline and size limit. */
export function fetchThrough(client: EntClient): ProviderFetch {
  return async (url, { method, headers, body: form }) => {
    const reply = await client.send(url, {
      method,
      headers: Object.fromEntries(new Headers(headers)),
      body: form instanceof URLSearchParams ? form.toString() : undefined,
    });
    const { status, resentAfter } = reply;
    // A first request that was cut off may have used up the code. The connection is then to blame for the refusal.
    if (resentAfter && method === 'POST' && status === 400) throw resentAfter;

    const body = decompress(reply.body, reply.contentEncoding ?? '', MAX_REPLY_BYTES);
    if (!body) throw notOidc('a reply of more than 1 MB');
    if (!OAUTH_STATUSES.includes(status)) throw notOidc(`HTTP ${status} from ${new URL(url).pathname}`);
    // `Response` throws on some characters in a header, so only printable ASCII is kept.
    const contentType = reply.contentType.replace(/[^ -~]/g, '');
    return new Response(new Uint8Array(body), { status, headers: { 'content-type': contentType } });
  };
}
