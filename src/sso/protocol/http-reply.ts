import { brotliDecompressSync, inflateRawSync, unzipSync } from 'node:zlib';
import { codeOf } from '../../basics';

export const MAX_REPLY_BYTES = 1024 * 1024;

export interface HttpReply {
  status: number;
  contentType: string;
  contentEncoding?: string;
  body: Buffer;
}

const startsLikeGzip = (body: Buffer) => body[0] === 0x1f && body[1] === 0x8b;

/**
 * Some gateways compress a reply without being asked, and name the wrong encoding or none. A body that cannot be
 * decompressed is returned as it is. Returns null if the result would be longer than `limit`.
 */
export function decompress(body: Buffer, contentEncoding: string, limit: number): Buffer | null {
  if (!contentEncoding && !startsLikeGzip(body)) return body;
  const decoders = /^br$/i.test(contentEncoding) ? [brotliDecompressSync] : [unzipSync, inflateRawSync];
  for (const decode of decoders) {
    try {
      return decode(body, { maxOutputLength: limit });
    } catch (error) {
      if (codeOf(error) === 'ERR_BUFFER_TOO_LARGE') return null;
    }
  }
  return body;
}
