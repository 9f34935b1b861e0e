import helmet from 'helmet';

export interface PolicyExceptions {
  /** Only for pages that hold no form and nothing personal. */
  frameable?: boolean;
  /**
   * For a form that ends at an application. Browsers apply form-action to every redirect that follows a form, and
   * nothing says where an application will redirect to, so such a page goes without.
   */
  formLeadsAway?: boolean;
}

/** A page's Content-Security-Policy. */
export function contentPolicy({ frameable, formLeadsAway }: PolicyExceptions): string {
  const directives = [
    "default-src 'none'",
    "style-src 'self'",
    "script-src 'self'",
    "connect-src 'self'",
    "img-src 'self' data:",
    "base-uri 'none'",
    ...(formLeadsAway ? [] : ["form-action 'self'"]),
    `frame-ancestors ${frameable ? '*' : "'none'"}`,
  ];
  return directives.join('; ');
}

export const securityHeaders = helmet({
  // Set for each page, from `contentPolicy`.
  contentSecurityPolicy: false,
  xFrameOptions: false,
  // Portals open the link in a sandboxed tab or a frame, which these two policies would block.
  crossOriginOpenerPolicy: false,
  crossOriginResourcePolicy: false,
  strictTransportSecurity: { includeSubDomains: false },
});
