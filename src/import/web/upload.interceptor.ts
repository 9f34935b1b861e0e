import { promisify } from 'node:util';
import {
  applyDecorators,
  Injectable,
  UseInterceptors,
  type CallHandler,
  type ExecutionContext,
  type NestInterceptor,
} from '@nestjs/common';
import type { Request } from 'express';
import multer from 'multer';
import type { Observable } from 'rxjs';
import { codeOf, Refusal } from '../../basics';
import { PLATFORM_REFUSALS, requestOf, responseOf } from '../../platform';
import { FormTokens, WithoutFormToken } from '../../sessions';
import { MAX_BYTES } from '../formats/limits';
import { IMPORT_REFUSALS } from '../refusals';

/** Room for the other fields of the form. */
const MAX_REQUEST_BYTES = MAX_BYTES + 1024 * 1024;

// In memory: a list of children is never written to disk.
const parseMultipart = promisify(
  multer({ limits: { fileSize: MAX_BYTES + 1, fieldSize: MAX_BYTES, files: 1, fields: 20_000 } }).single('file'),
);

/** Reads a multipart form, then checks its token. It runs after the route's permission, so strangers upload nothing. */
@Injectable()
export class UploadInterceptor implements NestInterceptor {
  constructor(private readonly formTokens: FormTokens) {}

  async intercept(context: ExecutionContext, next: CallHandler): Promise<Observable<unknown>> {
    const request = requestOf(context);
    if (Number(request.headers['content-length']) > MAX_REQUEST_BYTES)
      throw new Refusal(IMPORT_REFUSALS.UPLOAD_TOO_LARGE);

    const parsing = parseMultipart(request, responseOf(context));
    hangUpWhenTooLarge(request);
    try {
      await parsing;
    } catch (error) {
      const isTooLarge = /^LIMIT_(FILE_SIZE|FIELD_VALUE)$/.test(codeOf(error));
      throw new Refusal(isTooLarge ? IMPORT_REFUSALS.UPLOAD_TOO_LARGE : PLATFORM_REFUSALS.BAD_REQUEST);
    }
    this.formTokens.check(request);
    return next.handle();
  }
}

/** A proxy may send the body in chunks, without its length. */
function hangUpWhenTooLarge(request: Request): void {
  let received = 0;
  request.on('data', (chunk: Buffer) => {
    received += chunk.length;
    if (received > MAX_REQUEST_BYTES) request.destroy();
  });
}

/** For a route whose form is multipart. Its token can be checked only once the body is read. */
export const TakesUpload = () => applyDecorators(WithoutFormToken(), UseInterceptors(UploadInterceptor));
