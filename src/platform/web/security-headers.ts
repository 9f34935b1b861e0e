import type { Response } from 'express';
import helmet from 'helmet';

interface Exceptions {
  /** Only for pages that hold no form and nothing personal. */
  frameable?: boolean;
  formLeadsTo?: string;
}

export function setContentPolicy(
  response: Response,
  { frameable, formLeadsTo = response.locals.formLeadsTo as string | undefined }: Exceptions,
): void {
  // Browsers apply form-action to the redirects that follow a form, so a form that leads to Labomep must name it.
  const directives = [
    "default-src 'none'",
    "style-src 'self'",
    "script-src 'self'",
    "connect-src 'self'",
    "img-src 'self' data:",
    "base-uri 'none'",
    `form-action 'self'${formLeadsTo ? ` ${new URL(formLeadsTo).origin}` : ''}`,
    `frame-ancestors ${frameable ? '*' : "'none'"}`,
  ];
  response.setHeader('Content-Security-Policy', directives.join('; '));
}

export const securityHeaders = helmet({
  // Set for each page, by setContentPolicy.
  contentSecurityPolicy: false,
  xFrameOptions: false,
  // Portals open the link in a sandboxed tab or a frame, which these two policies would block.
  crossOriginOpenerPolicy: false,
  crossOriginResourcePolicy: false,
  strictTransportSecurity: { includeSubDomains: false },
});
