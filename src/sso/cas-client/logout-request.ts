import { inflateRawSync, unzipSync } from 'node:zlib';
import { childrenNamed, decodeXml, XmlError, XmlReader } from '../../basics';

export const MAX_LOGOUT_BYTES = 64 * 1024;

const isXml = (text: string) => text.trimStart().startsWith('<');

/**
 * The ticket that an ENT's single logout names, or null. The body is either the XML itself, or a form whose field
 * `logoutRequest` holds it. That field may be compressed and in base64.
 */
export function readLogoutRequest(body: Buffer): string | null {
  if (body.length > MAX_LOGOUT_BYTES) return null;
  const text = decodeXml(body);
  const field = isXml(text) ? text : (new URLSearchParams(text).get('logoutRequest') ?? '');
  try {
    const xml = isXml(field) ? field : decodeBase64Field(field);
    const root = new XmlReader().write(xml).end();
    if (root.name !== 'LogoutRequest') return null;
    const [sessionIndex] = childrenNamed(root, 'SessionIndex');
    return sessionIndex?.text.trim() || null;
  } catch (error) {
    if (error instanceof XmlError) return null;
    throw error;
  }
}

function decodeBase64Field(base64: string): string {
  // If the sender forgot to escape the field, its plus signs have been read as spaces.
  const bytes = Buffer.from(base64.replaceAll(' ', '+'), 'base64');
  for (const inflate of [unzipSync, inflateRawSync]) {
    try {
      return decodeXml(inflate(bytes, { maxOutputLength: MAX_LOGOUT_BYTES }));
    } catch {
      // It is compressed another way, or not at all.
    }
  }
  return decodeXml(bytes);
}
