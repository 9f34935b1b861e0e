import { createSecureContext } from 'node:tls';
import { Agent, EnvHttpProxyAgent, Pool, type Dispatcher } from 'undici';
import { codeOf, messageOf, Refusal, SECOND, type RefusalKind } from '../../basics';
import { readProxyUrl } from '../../platform';
import { SSO_REFUSALS } from '../refusals';
import { MAX_REPLY_BYTES, type HttpReply } from './http-reply';

const ENT_TIMEOUT = 5 * SECOND;
export const USER_AGENT = 'labomep-connector';
const MAX_CONNECTIONS = 256;
// Node gives each address but the last 250 ms, which is less than a round trip to the Pacific.
const PATIENT = { autoSelectFamilyAttemptTimeout: 1.5 * SECOND };
const CLOSED = /^(UND_ERR_SOCKET|ECONNRESET|EPIPE)$/;
const CERTIFICATE_FAULT = /CERT|SELF_SIGNED|UNABLE_TO_(VERIFY|GET)|INVALID_(CA|PURPOSE)|PATH_LENGTH|HOSTNAME_MISMATCH/;

interface HttpRequest {
  method?: string;
  headers?: Record<string, string>;
  body?: string;
}

interface Reply extends HttpReply {
  /** How the first request failed, if this answers the second. */
  resentAfter?: Refusal;
}

function connectionRefusal(error: Error, unreadable: RefusalKind): Refusal {
  if (error instanceof Refusal) return error;
  const code = codeOf(error);
  const detail = `${code}: ${messageOf(error).split('\n')[0] ?? ''}`;
  if (code.endsWith('_TIMEOUT')) return new Refusal(SSO_REFUSALS.ENT_TIMEOUT, { detail });
  if (error.name === 'HTTPParserError') return new Refusal(unreadable, { detail: 'the reply is not HTTP' });
  return new Refusal(CERTIFICATE_FAULT.test(code) ? SSO_REFUSALS.ENT_CERTIFICATE : SSO_REFUSALS.ENT_UNREACHABLE, {
    detail,
  });
}

function dispatcherFor(url: string, ca?: string): Dispatcher {
  // rejectUnauthorized is spelt out so that NODE_TLS_REJECT_UNAUTHORIZED cannot turn verification off.
  const tls = {
    secureContext: createSecureContext({ ca }),
    rejectUnauthorized: true,
    timeout: ENT_TIMEOUT,
    ...PATIENT,
  };
  const options = { connections: MAX_CONNECTIONS, connect: tls, allowH2: false };
  // Plain http is only allowed on loopback, which no proxy could reach.
  if (!url.startsWith('https:')) return new Agent(options);
  return new EnvHttpProxyAgent({
    ...options,
    requestTls: tls,
    httpProxy: '',
    httpsProxy: readProxyUrl(process.env),
    // A tunnel that the proxy never grants would otherwise keep its place in the pool for five minutes.
    clientFactory: (proxy, poolOptions) => new Pool(proxy, { ...poolOptions, headersTimeout: ENT_TIMEOUT }),
  });
}

/** Asks one ENT's servers, over a bounded pool of its own: an ENT that hangs holds up nobody else's users. */
export class EntClient {
  private readonly dispatcher: Dispatcher;
  /** Keeps no connection: when one has gone stale, so may the rest of the pool. */
  private spare?: Dispatcher;

  /** `unreadable` is the protocol's refusal for a reply that is too long, or not HTTP. */
  constructor(
    url: string,
    private readonly ca: string | undefined,
    private readonly unreadable: RefusalKind,
  ) {
    this.dispatcher = dispatcherFor(url, ca);
  }

  /**
   * One request, never redirected, and sent once more if its connection closes before any reply. The time limit covers
   * waiting for a connection, both requests and the whole body.
   */
  send(url: string, { method = 'GET', headers, body }: HttpRequest = {}): Promise<Reply> {
    const { origin } = new URL(url);
    return new Promise((resolve, reject) => {
      const reply = { status: 0, contentType: '', contentEncoding: '' };
      let resentAfter: Refusal | undefined;
      const chunks: Buffer[] = [];
      let size = 0;
      let exchange: Dispatcher.DispatchController | undefined;
      let failure: Refusal | undefined;

      const fail = (error: Error) => {
        if (failure) return;
        failure = connectionRefusal(error, this.unreadable);
        clearTimeout(timer);
        reject(failure);
        exchange?.abort(failure);
      };
      const timer = setTimeout(() => {
        fail(
          new Refusal(SSO_REFUSALS.ENT_TIMEOUT, {
            detail: exchange ? 'no whole reply in 5 s' : 'no connection in 5 s',
          }),
        );
      }, ENT_TIMEOUT);

      const request = {
        origin,
        path: url.slice(origin.length),
        method,
        headers: { ...headers, 'user-agent': USER_AGENT },
        body,
      };
      const handler: Dispatcher.DispatchHandler = {
        onRequestStart(controller) {
          exchange = controller;
          if (failure) controller.abort(failure);
        },
        onResponseStart(_controller, status, headers) {
          reply.status = status;
          reply.contentType = String(headers['content-type'] ?? '');
          reply.contentEncoding = String(headers['content-encoding'] ?? '');
        },
        onResponseData: (_controller, chunk) => {
          size += chunk.length;
          if (size <= MAX_REPLY_BYTES) chunks.push(chunk);
          else fail(new Refusal(this.unreadable, { detail: 'a reply of more than 1 MB' }));
        },
        onResponseEnd() {
          clearTimeout(timer);
          resolve({ ...reply, resentAfter, body: Buffer.concat(chunks) });
        },
        onResponseError: (_controller, error) => {
          const wasCutOff = exchange && !reply.status && CLOSED.test(codeOf(error));
          if (!wasCutOff || failure || resentAfter) return fail(error);
          resentAfter = connectionRefusal(error, this.unreadable);
          exchange = undefined;
          this.spare ??= dispatcherFor(url, this.ca);
          this.spare.dispatch({ ...request, reset: true }, handler);
        },
      };
      this.dispatcher.dispatch(request, handler);
    });
  }

  /** Lets the requests under way finish. */
  async close(): Promise<void> {
    await this.dispatcher.close();
    await this.spare?.close();
  }
}
