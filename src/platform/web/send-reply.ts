import type { Response } from 'express';
import type { Content, Page, Redirect } from './reply';
import { contentPolicy } from './security-headers';

/** Sets a reply's status and headers on the response, and returns the body to send. */
export function prepareResponse(response: Response, reply: Page | Redirect | Content): string | undefined {
  switch (reply.kind) {
    case 'page':
      return preparePage(response, reply);
    case 'redirect':
      prepareRedirect(response, reply);
      return undefined;
    case 'content':
      return prepareContent(response, reply);
  }
}

/** For what no controller serves: the error page, and the demo's stand-ins. */
export function sendReply(response: Response, reply: Page | Redirect): void {
  response.send(prepareResponse(response, reply));
}

function preparePage(response: Response, page: Page): string {
  const html = page.template({ ...response.app.locals, ...response.locals, ...page.data });
  response.setHeader('Content-Security-Policy', contentPolicy(page));
  response.status(page.status ?? 200).type('html');
  return html;
}

function prepareRedirect(response: Response, { target }: Redirect): void {
  const publicUrl = String(response.app.locals.publicUrl);
  // 303 tells the browser to follow with a GET, and not to send the form again.
  response.status(response.req.method === 'POST' ? 303 : 302);
  response.setHeader('Location', target.startsWith('/') ? publicUrl + target : target);
}

function prepareContent(response: Response, { status, headers, type, fileName, body }: Content): string | undefined {
  response.status(status);
  if (headers) response.set(headers);
  if (type) response.type(type);
  if (fileName) response.attachment(fileName);
  return body;
}
