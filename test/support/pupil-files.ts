import { crc32, deflateRawSync } from 'node:zlib';
import { escapeXml } from '../../src/basics/xml';

type Content = string | Buffer;

/** Little-endian numbers, each given with its size in bytes. */
const numbers = (...fields: [size: number, value: number][]) =>
  Buffer.concat(
    fields.map(([size, value]) => {
      const bytes = Buffer.alloc(size);
      bytes.writeUIntLE(value, 0, size);
      return bytes;
    }),
  );

/** `declaredSize` makes the archive lie about what its files weigh. */
export function zip(files: Record<string, Content>, { declaredSize = -1, stored = false } = {}): Buffer {
  const entries: Buffer[] = [];
  const index: Buffer[] = [];
  let offset = 0;
  for (const [path, content] of Object.entries(files)) {
    const [name, bytes] = [Buffer.from(path), Buffer.from(content)];
    const data = stored ? bytes : deflateRawSync(bytes, { level: 1 });
    const size = declaredSize < 0 ? bytes.length : declaredSize;
    const method = numbers([2, 20], [2, 0x800], [2, stored ? 0 : 8], [4, 0]);
    const header = Buffer.concat([method, numbers([4, crc32(bytes)], [4, data.length], [4, size], [4, name.length])]);
    const entry = Buffer.concat([Buffer.from('PK\x03\x04'), header, name, data]);
    index.push(Buffer.from('PK\x01\x02\x14\x00'), header, Buffer.alloc(10), numbers([4, offset]), name);
    entries.push(entry);
    offset += entry.length;
  }
  const directory = Buffer.concat(index);
  const end = numbers([4, 0], [2, entries.length], [2, entries.length], [4, directory.length], [4, offset], [2, 0]);
  return Buffer.concat([...entries, directory, Buffer.from('PK\x05\x06'), end]);
}

const SCHEMAS = 'http://schemas.openxmlformats.org';
const STYLES = { general: 0, scientific: 11, date: 14, fourDigits: 164 };

/** Text, a number under a format, or the XML of a cell from its attributes on. */
export type Cell = string | [value: number, style: keyof typeof STYLES] | { xml: string };

/** The parts of a workbook. A sheet whose name starts with a dot is hidden. */
export function workbookParts(sheets: Record<string, Cell[][]>, { inline = false } = {}): Record<string, string> {
  const strings: string[] = [];
  const cellXml = (cell: Cell) => {
    if (Array.isArray(cell)) return `s="${Object.keys(STYLES).indexOf(cell[1])}"><v>${cell[0]}</v>`;
    if (typeof cell !== 'string') return cell.xml;
    const text = `<t>${escapeXml(cell)}</t>`;
    return inline ? `t="inlineStr"><is>${text}</is>` : `t="s"><v>${strings.push(`<si>${text}</si>`) - 1}</v>`;
  };
  const rowXml = (cells: Cell[], row: number) => {
    const filled = cells.map(
      (cell, at) => cell && `<c r="${String.fromCharCode(65 + at)}${row + 1}" ${cellXml(cell)}</c>`,
    );
    return cells.length ? `<row r="${row + 1}">${filled.join('')}</row>` : '';
  };
  const overrides = Object.entries({ workbook: 'sheet.main', sharedStrings: 'sharedStrings', styles: 'styles' }).map(
    ([part, type]) =>
      `<Override PartName="/xl/${part}.xml" ContentType="application/vnd.openxmlformats-officedocument.spreadsheetml.${type}+xml"/>`,
  );
  const parts: Record<string, string> = {
    '[Content_Types].xml': `<Types xmlns="${SCHEMAS}/package/2006/content-types">${overrides.join('')}</Types>`,
  };
  let [listed, relations] = ['', ''];
  Object.entries(sheets).forEach(([name, rows], id) => {
    parts[`xl/worksheets/sheet${id}.xml`] =
      `<worksheet><sheetData>${rows.map(rowXml).join('')}</sheetData></worksheet>`;
    listed += `<sheet name="${name}" r:id="rId${id}"${name.startsWith('.') ? ' state="hidden"' : ''}/>`;
    relations += `<Relationship Id="rId${id}" Type="${SCHEMAS}/officeDocument/2006/relationships/worksheet" Target="worksheets/sheet${id}.xml"/>`;
  });
  const styles = Object.values(STYLES).map((id) => `<xf numFmtId="${id}"/>`);
  return {
    ...parts,
    'xl/workbook.xml': `<workbook xmlns="${SCHEMAS}/spreadsheetml/2006/main" xmlns:r="urn:relations"><sheets>${listed}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships>${relations}</Relationships>`,
    'xl/sharedStrings.xml': `<sst>${strings.join('')}</sst>`,
    'xl/styles.xml': `<styleSheet><numFmts><numFmt numFmtId="164" formatCode="0000"/></numFmts><cellXfs>${styles.join('')}</cellXfs></styleSheet>`,
  };
}

export const xlsx = (...workbook: Parameters<typeof workbookParts>) => zip(workbookParts(...workbook));

/** A flat OpenDocument workbook. A table of the style `hidden` is hidden. */
export const fods = (tables: string) =>
  `<?xml version="1.0"?><office:document xmlns:office="urn:office"><office:automatic-styles><style:style style:name="hidden" style:family="table"><style:table-properties table:display="false"/></style:style></office:automatic-styles><office:body><office:spreadsheet>${tables}</office:spreadsheet></office:body></office:document>`;

export interface SieclePupil {
  id: string;
  /** The children of ELEVE, as XML by name. */
  fields: Record<string, string>;
  /** Each as `D:6A` or `G:LATIN`. */
  structures: string[];
}

const elements = (fields: Record<string, string>) =>
  Object.entries(fields)
    .map(([name, content]) => `<${name}>${content}</${name}>`)
    .join('');

/** A SIECLE export, whose first pupil is on line 3. */
export function siecle(pupils: SieclePupil[], { uai = '0350028R', year = '' } = {}): string {
  const structure = (text: string) =>
    elements({ STRUCTURE: elements({ CODE_STRUCTURE: text.slice(2), TYPE_STRUCTURE: text.charAt(0) }) });
  return [
    '<?xml version="1.0" encoding="ISO-8859-15"?>',
    `<BEE_ELEVES>${elements({ PARAMETRES: elements({ UAJ: uai, ANNEE_SCOLAIRE: year }) })}<DONNEES><ELEVES>`,
    ...pupils.map(({ id, fields }) => `<ELEVE ELEVE_ID="${id}">${elements(fields)}</ELEVE>`),
    '</ELEVES><STRUCTURES>',
    ...pupils.map(
      ({ id, structures }) =>
        `<STRUCTURES_ELEVE ELEVE_ID="${id}">${structures.map(structure).join('')}</STRUCTURES_ELEVE>`,
    ),
    '</STRUCTURES></DONNEES></BEE_ELEVES>',
  ].join('\n');
}
