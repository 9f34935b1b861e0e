import { isUtf8 } from 'node:buffer';
import { decodeHTMLStrict, escapeUTF8 } from 'entities';
import iconv from 'iconv-lite';
import { SaxesParser } from 'saxes';

const MAX_DEPTH = 32;
const MAX_CODE_POINT = 0x10ffff;
const CHARACTER_ALLOWED_IN_XML = /[\t\n\r -\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/u;
/** How far into a document its `<?xml … ?>` declaration is looked for. */
const DECLARATION_BYTES = 500;

export class XmlError extends Error {}

export interface XmlElement {
  /** Without its namespace prefix. */
  name: string;
  attributes: Record<string, string>;
  children: XmlElement[];
  text: string;
}

// Servers write HTML entities such as &eacute; in XML. None expands to more than two characters.
const HTML_ENTITIES = new Proxy<Record<string, string>>(
  {},
  {
    get(_target, name) {
      const reference = `&${String(name)};`;
      const decoded = /^&\w+;$/.test(reference) ? decodeHTMLStrict(reference) : reference;
      return decoded === reference ? undefined : decoded;
    },
  },
);

/** Whether the reader understands this as a reference, such as `&amp;`, `&eacute;` or `&#233;`. */
export function isXmlReference(text: string): boolean {
  const number = /^&#(\d+|x[\da-fA-F]+);$/.exec(text)?.[1];
  if (!number) return /^&\w+;$/.test(text) && decodeHTMLStrict(text) !== text;
  // With a zero in front, both `233` and `xE9` are numbers that JavaScript reads.
  const codePoint = Number(`0${number}`);
  return codePoint <= MAX_CODE_POINT && CHARACTER_ALLOWED_IN_XML.test(String.fromCodePoint(codePoint));
}

/** For bytes that are not UTF-8, a UTF label is wrong. Latin-1 is better read as Windows-1252, which extends it. */
function isUsableLabel(label: string | undefined): boolean {
  if (!label || /^(utf|iso-?8859-1$|latin-?1$)/i.test(label)) return false;
  return iconv.encodingExists(label);
}

/** Valid UTF-8 wins over any label: labels are often wrong, and other encodings are not valid UTF-8 by accident. */
function xmlEncoding(bytes: Buffer, headerCharset?: string): string {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  if (isUtf8(bytes)) return 'utf-8';
  const start = bytes.toString('latin1', 0, DECLARATION_BYTES);
  const declared = /<\?xml[^>]*encoding=["']([\w-]+)/.exec(start)?.[1];
  return [declared, headerCharset].find(isUsableLabel) ?? 'windows-1252';
}

export function decodeXml(bytes: Buffer, headerCharset?: string): string {
  return iconv.decode(bytes, xmlEncoding(bytes, headerCharset));
}

interface XmlListener {
  /** `path` runs from the root to the element just opened. */
  open?: (path: XmlElement[], line: number) => void;
  /** Return true to keep the element out of its parent, so that a large document is never held whole. */
  close?: (element: XmlElement) => boolean;
}

/** Builds elements from text written in pieces. Throws an XmlError on a DTD, deep nesting or malformed markup. */
export class XmlReader {
  root?: XmlElement;
  private readonly parser = new SaxesParser();
  private readonly path: XmlElement[] = [];
  private started = false;

  constructor({ open, close }: XmlListener = {}) {
    const { parser, path } = this;
    parser.ENTITIES = HTML_ENTITIES;
    parser.on('error', () => {
      throw new XmlError(`malformed XML at line ${parser.line}`);
    });
    parser.on('doctype', () => {
      throw new XmlError('a document type declaration');
    });
    parser.on('opentag', ({ name, attributes }) => {
      if (path.length === MAX_DEPTH) throw new XmlError(`XML nested more than ${MAX_DEPTH} deep`);
      const nameWithoutPrefix = name.slice(name.indexOf(':') + 1);
      const element = { name: nameWithoutPrefix, attributes, children: [], text: '' };
      this.root ??= element;
      path.at(-1)?.children.push(element);
      path.push(element);
      open?.(path, parser.line);
    });
    parser.on('closetag', () => {
      const element = path.pop();
      if (!element) return;
      const isDropped = close?.(element);
      if (isDropped) path.at(-1)?.children.pop();
    });
    const addText = (text: string) => {
      const element = path.at(-1);
      if (element && !element.children.length) element.text += text;
    };
    parser.on('text', addText);
    parser.on('cdata', addText);
  }

  get line(): number {
    return this.parser.line;
  }

  /** Where reading stopped: the names of the open elements, and how many characters were read after leading blanks. */
  get place(): { path: string[]; offset: number } {
    return { path: this.path.map(({ name }) => name), offset: this.parser.position };
  }

  write(text: string): this {
    // Blank lines before the declaration are not well-formed, but they are common and mean nothing.
    const piece = this.started ? text : text.trimStart();
    if (piece !== '') this.started = true;
    this.parser.write(piece);
    return this;
  }

  end(): XmlElement {
    this.parser.close();
    if (!this.root) throw new XmlError('no XML element');
    return this.root;
  }
}

export function childrenNamed(parent: XmlElement, name: string): XmlElement[] {
  return parent.children.filter((child) => child.name === name);
}

/** Text for an XML element or attribute. Control characters, which XML cannot carry, become spaces. */
export function escapeXml(text: string): string {
  return escapeUTF8(text.replace(/[\p{Cc}\ufffe\uffff]/gu, ' '));
}
