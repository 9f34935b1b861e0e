import { promisify } from 'node:util';
import { Injectable, type CanActivate, type ExecutionContext } from '@nestjs/common';
import multer from 'multer';
import { codeOf, Refusal } from '../../basics';
import { PLATFORM_REFUSALS, type FormBody } from '../../platform';
import { browserOf, FormTokens, responseOf } from '../../sessions';
import { MAX_BYTES } from '../formats/limits';
import { IMPORT_REFUSALS } from '../refusals';

/** Room for the other fields of the form. */
const MAX_REQUEST_BYTES = MAX_BYTES + 1024 * 1024;

// In memory: a list of children is never written to disk.
const parse = promisify(
  multer({ limits: { fileSize: MAX_BYTES + 1, fieldSize: MAX_BYTES, files: 1, fields: 20_000 } }).single('file'),
);

/** Reads a multipart form, then checks its CSRF token. It comes after the school's guard: strangers upload nothing. */
@Injectable()
export class UploadGuard implements CanActivate {
  constructor(private readonly formTokens: FormTokens) {}

  async canActivate(context: ExecutionContext): Promise<boolean> {
    const response = responseOf(context);
    const request = response.req;
    if (Number(request.headers['content-length']) > MAX_REQUEST_BYTES)
      throw new Refusal(IMPORT_REFUSALS.UPLOAD_TOO_LARGE);
    let received = 0;
    const parsing = parse(request, response);
    // A proxy may send the body in chunks, without its length.
    request.on('data', (chunk: Buffer) => (received += chunk.length) > MAX_REQUEST_BYTES && request.destroy());
    await parsing.catch((error: unknown) => {
      const isTooLarge = /^LIMIT_(FILE_SIZE|FIELD_VALUE)$/.test(codeOf(error));
      throw new Refusal(isTooLarge ? IMPORT_REFUSALS.UPLOAD_TOO_LARGE : PLATFORM_REFUSALS.BAD_REQUEST);
    });
    this.formTokens.check(browserOf(response), request.body as FormBody);
    return true;
  }
}
