import { brotliDecompressSync, inflateRawSync, unzipSync } from 'node:zlib';
import { codeOf } from '../../basics';

export const MAX_REPLY_BYTES = 1024 * 1024;

export interface HttpReply {
  status: number;
  contentType: string;
  contentEncoding?: string;
  body: Buffer;
}

/** Some gateways compress unasked, and label it loosely. Null if the result would pass the limit. */
export function decompress(body: Buffer, contentEncoding: string, limit: number): Buffer | null {
  const isGzip = body[0] === 0x1f && body[1] === 0x8b;
  if (!contentEncoding && !isGzip) return body;
  for (const inflate of /^br$/i.test(contentEncoding) ? [brotliDecompressSync] : [unzipSync, inflateRawSync]) {
    try {
      return inflate(body, { maxOutputLength: limit });
    } catch (error) {
      if (codeOf(error) === 'ERR_BUFFER_TOO_LARGE') return null;
    }
  }
  return body;
}
