import { inflateRawSync, unzipSync } from 'node:zlib';
import { childrenNamed, decodeXml, XmlError, XmlReader } from '../../basics';

export const MAX_LOGOUT_BYTES = 64 * 1024;

const isXml = (text: string) => text.trimStart().startsWith('<');

/** The ticket that an ENT's single logout names: in bare XML, or in a form field that may be base64 of zlib. */
export function readLogoutRequest(body: Buffer): string | null {
  if (body.length > MAX_LOGOUT_BYTES) return null;
  const text = decodeXml(body);
  const field = isXml(text) ? text : (new URLSearchParams(text).get('logoutRequest') ?? '');
  try {
    const root = new XmlReader().write(isXml(field) ? field : unpack(field)).end();
    return (root.name === 'LogoutRequest' && childrenNamed(root, 'SessionIndex')[0]?.text.trim()) || null;
  } catch (error) {
    if (error instanceof XmlError) return null;
    throw error;
  }
}

function unpack(base64: string): string {
  // A sender that forgot to escape the field has had its plus signs read as spaces.
  const bytes = Buffer.from(base64.replaceAll(' ', '+'), 'base64');
  for (const inflate of [unzipSync, inflateRawSync]) {
    try {
      return decodeXml(inflate(bytes, { maxOutputLength: MAX_LOGOUT_BYTES }));
    } catch {
      // Not packed this way.
    }
  }
  return decodeXml(bytes);
}
