const http = require('node:http');
const { buffer } = require('node:stream/consumers');
const { Page } = require('./page');

const agent = new http.Agent({ keepAlive: true });

/** One request, on loopback. */
async function request(url, { method = 'GET', headers = {}, body } = {}) {
  if (new URL(url).hostname !== '127.0.0.1') throw new Error(`sent off loopback, to ${url}`);
  const response = await new Promise((resolve, reject) => {
    http.request(url, { method, headers, agent }, resolve).on('error', reject).end(body);
  });
  return new Page(url, response.statusCode, response.headers, (await buffer(response)).toString());
}

async function encode(fields, multipart) {
  const data = multipart ? new FormData() : new URLSearchParams();
  for (const [name, values] of Object.entries(fields)) {
    for (const value of [values ?? []].flat()) data.append(name, Buffer.isBuffer(value) ? new Blob([value]) : value);
  }
  const encoded = new Response(data);
  const headers = { 'content-type': encoded.headers.get('content-type') };
  return { method: 'POST', headers, body: Buffer.from(await encoded.arrayBuffer()) };
}

/** A browser without JavaScript: it keeps cookies, follows redirects and submits forms. */
class Visitor {
  cookies = new Map();
  keepsCookies = true;

  constructor(site) {
    this.site = site;
  }

  /** One request with this browser's cookies, not redirected. */
  async send(url, { headers, ...options } = {}) {
    const cookie = [...this.cookies].map((pair) => pair.join('=')).join('; ');
    const page = await request(new URL(url, this.site.url).href, { ...options, headers: { cookie, ...headers } });
    for (const line of (this.keepsCookies && page.headers['set-cookie']) || []) {
      const [, name, value] = /^([^=]+)=([^;]*)/.exec(line);
      if (value) this.cookies.set(name, value);
      else this.cookies.delete(name);
    }
    return page;
  }

  /**
   * Follows redirects, through the ENT (which answers with `reply`), up to a page or to the application. There, the
   * result is named `application` and has the `ticket`. It also has the last `entTicket` and `service` of the ENT.
   */
  async open(url, { reply, ...options } = {}) {
    const { ent, serviceUrl } = this.site;
    const trip = {};
    for (let hop = 0; hop < 12; hop++) {
      if (url.startsWith(serviceUrl)) {
        return { ...trip, name: 'application', url, ticket: new URL(url).searchParams.get('ticket') };
      }
      if (url.startsWith(`${ent.url}/`)) {
        trip.service = new URL(url).searchParams.get('service');
        ({ ticket: trip.entTicket, url } = ent.issue(trip.service, reply));
      }
      const page = await this.send(url, hop ? {} : options);
      if (!page.headers.location) return Object.assign(page, trip);
      url = new URL(page.headers.location, page.url).href;
    }
    throw new Error('redirect loop');
  }

  /** Clicks the link in the ENT. */
  signIn(reply, origin = 'ent') {
    return this.open(this.site.link(origin), { reply });
  }

  async post(url, fields, multipart = false) {
    return this.open(url, await encode(fields, multipart));
  }

  /** Fills in and submits the form of `page` whose action contains `action`. A Buffer is a file. */
  submit(page, action, values = {}) {
    const form = page.form(action);
    return this.post(form.action, { ...form.fields, ...values }, form.multipart);
  }
}

module.exports = { Visitor, encode, request };
