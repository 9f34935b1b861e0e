import type { Response } from 'express';
import { pagesIn, redirect, sendReply } from '../platform';

// The stand-ins are plain Express routers, since they are other sites and share none of the connector's guards.

const page = pagesIn(__dirname);

export function sendPage(response: Response, name: string, data: object): void {
  sendReply(response, page(name, data));
}

export function sendRedirect(response: Response, target: string): void {
  sendReply(response, redirect(target));
}
