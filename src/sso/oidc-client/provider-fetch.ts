import type { EntClient } from '../protocol/ent-client';
import { decompress, MAX_REPLY_BYTES } from '../protocol/http-reply';
import { unreadable } from './failures';

interface FetchOptions {
  method: string;
  headers: Headers | Record<string, string>;
  body?: unknown;
}

export type ProviderFetch = (url: string, options: FetchOptions) => Promise<Response>;

/** A `fetch` for the libraries, which goes through the origin's pool, CA, proxy, deadline and size limit. */
export function fetchThrough(client: EntClient): ProviderFetch {
  return async (url, { method, headers, body: form }) => {
    const { status, contentType, contentEncoding, resentAfter, ...reply } = await client.send(url, {
      method,
      headers: Object.fromEntries(new Headers(headers)),
      body: form instanceof URLSearchParams ? form.toString() : undefined,
    });
    // The request that was cut off may have spent the code: the fault is then the connection's.
    if (resentAfter && method === 'POST' && status === 400) throw resentAfter;
    const body = decompress(reply.body, contentEncoding ?? '', MAX_REPLY_BYTES);
    if (!body) throw unreadable('a reply of more than 1 MB');
    // OAuth reports its errors under these statuses alone.
    if (![200, 400, 401, 403].includes(status)) throw unreadable(`HTTP ${status} from ${new URL(url).pathname}`);
    return new Response(new Uint8Array(body), {
      status,
      headers: { 'content-type': contentType.replace(/[^ -~]/g, '') },
    });
  };
}
