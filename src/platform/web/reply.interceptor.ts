import { Injectable, type CallHandler, type ExecutionContext, type NestInterceptor } from '@nestjs/common';
import type { Response } from 'express';
import { map, type Observable } from 'rxjs';
import { Cookies } from './cookies';
import { PageStates, withCarriedState } from './page-state';
import type { Reply } from './reply';
import { responseOf } from './request';
import { addToLog } from './request-log';
import { prepareResponse } from './send-reply';

/** The one place where what a handler returns becomes an HTTP response. */
@Injectable()
export class ReplyInterceptor implements NestInterceptor<Reply | undefined> {
  constructor(
    private readonly cookies: Cookies,
    private readonly pageStates: PageStates,
  ) {}

  intercept(context: ExecutionContext, next: CallHandler<Reply | undefined>): Observable<string | undefined> {
    // A handler that takes `@Res()` answers by itself, and returns nothing.
    return next.handle().pipe(map((reply) => reply && this.prepare(responseOf(context), reply)));
  }

  private prepare(response: Response, reply: Reply): string | undefined {
    const request = response.req;
    if (reply.cookies) this.cookies.write(response, reply.cookies);
    if (reply.logged) addToLog(request, reply.logged);
    switch (reply.kind) {
      case 'refused':
        throw reply.refusal;
      case 'page':
        return prepareResponse(response, withCarriedState(reply, request));
      case 'redirect':
        return prepareResponse(response, this.pageStates.putInAddress(reply, request));
      case 'content':
        return prepareResponse(response, reply);
    }
  }
}
