import { utils, write } from '@e965/xlsx';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { ISSUE_CODES } from '../../src/import/issue';
import { siecle, workbookParts, zip } from '../support/pupil-files';
import { applied, preview, pupilsOf, read, UAI } from '../support/pupil-import';
import { AWKWARD_FIRST_NAMES, AWKWARD_LAST_NAMES, FIRST_NAMES, LAST_NAMES, realNames } from '../support/real-names';

const RUNS = { seed: 350028, numRuns: 200 };
const HEADER = ['Login', 'Nom', 'Prénom', 'Classe', 'RNE'];

const kinds = fc.constantFrom('ent' as const, 'classic' as const);
const details = fc.tuple(
  fc.constantFrom('Roy', 'ROY', 'Lecœur', 'D’Almeida', 'LE GALL', 'Müller', 'Roy, fils', 'O"Neil', 'Peña'),
  fc.constantFrom('Léa', 'Anaïs', 'Éloïse', 'Jean-Noël', 'François', 'Inès'),
  fc.constantFrom('6A', '5ème B', '3E1', '4°2', ''),
);
const pupils = fc
  .array(details, { minLength: 1, maxLength: 12 })
  .map((rows) => rows.map((cells, index) => [`e.${index}`, ...cells, UAI]));
const forms = fc.record({
  encoding: fc.constantFrom('utf-8', 'utf-16le', 'utf-16be', 'windows-1252', 'macintosh'),
  separator: fc.constantFrom(';', ',', '\t'),
  lineEnd: fc.constantFrom('\n', '\r\n', '\r'),
  quotesAll: fc.boolean(),
});
const CLEAN = { encoding: 'utf-8', separator: ';', lineEnd: '\n', quotesAll: false };

function saved(rows: string[][], { encoding, separator, lineEnd, quotesAll } = CLEAN): Buffer {
  const written = (cell: string) => (quotesAll || cell.includes(separator) ? `"${cell.replaceAll('"', '""')}"` : cell);
  return iconv.encode(rows.map((cells) => cells.map(written).join(separator) + lineEnd).join(''), encoding);
}

test('any encoding, separator and line end gives the pupils that were written', () =>
  fc.assert(
    fc.asyncProperty(pupils, forms, fc.boolean(), async (rows, form, headed) => {
      const review = await preview(saved(headed ? [HEADER, ...rows] : rows, form));
      expect([pupilsOf(review), review.errors]).toEqual([rows.map((cells) => cells.slice(0, 4).join('|')), []]);
    }),
    RUNS,
  ));

describe('every real name is read as written', () => {
  const lastNames = [...AWKWARD_LAST_NAMES, ...LAST_NAMES].flatMap((name) => [name, name.toUpperCase()]);
  const firstNames = [...AWKWARD_FIRST_NAMES, ...FIRST_NAMES];
  const rows = Array.from({ length: Math.max(lastNames.length, firstNames.length) }, (_, rank) => [
    `e.${rank}`,
    lastNames[rank % lastNames.length] ?? '',
    firstNames[rank % firstNames.length] ?? '',
    '6A',
    UAI,
  ]);

  test.each([
    ['the specified file', 'ent', rows],
    ['a list with headings', 'classic', [HEADER, ...rows].map((cells) => cells.slice(1, 4))],
    ['a bare list', 'classic', rows.map((cells) => cells.slice(1, 3))],
  ] as const)('in %s', async (_name, kind, file) => {
    const { list } = await read(saved([...file]), { kind });
    expect([list.errors, list.skipped]).toEqual([[], []]);
    expect(list.pupils.map(({ lastName, firstName }) => [lastName, firstName])).toEqual(
      rows.map((cells) => cells.slice(1, 3)),
    );
    expect(rows.length).toBeGreaterThan(2000);
  });

  test('in a short list', () => {
    const names = fc.tuple(
      realNames(LAST_NAMES, AWKWARD_LAST_NAMES, 3),
      realNames(FIRST_NAMES, AWKWARD_FIRST_NAMES, 3),
    );
    return fc.assert(
      fc.asyncProperty(fc.array(names, { minLength: 1 }), fc.boolean(), async (people, headed) => {
        const body = people.map((person, rank) => [`e.${rank}`, ...person, '6A', UAI]);
        const { list } = await read(saved(headed ? [HEADER, ...body] : body));
        expect(list.pupils.map(({ lastName, firstName }) => [lastName, firstName])).toEqual(people);
      }),
      { ...RUNS, numRuns: 1000 },
    );
  });
});

test('every line is accounted for, as in the clean file', () => {
  const oddRow = fc.array(fc.constantFrom('', 'e.0', 'Roy', 'Léa', 'Total', '3,00E+01', '0750654D', UAI), {
    maxLength: 7,
  });
  const rows = fc.tuple(pupils, fc.array(oddRow, { maxLength: 5 })).chain(([good, odd]) => {
    const all = [...good, ...odd];
    return fc.shuffledSubarray(all, { minLength: all.length });
  });
  return fc.assert(
    fc.asyncProperty(rows, forms, kinds, async (body, form, kind) => {
      const review = await preview(saved([HEADER, ...body], form), { kind });
      fc.pre(review.errors[0]?.code !== 'UNKNOWN_COLUMNS');
      const told = [...review.rows, ...review.skipped, ...review.errors].map(({ line }) => line);
      const filled = body.flatMap((cells, index) => (cells.some(Boolean) ? index + 2 : []));
      expect(new Set(told)).toEqual(new Set(filled));
      const clean = await preview(saved([HEADER, ...body]), { kind });
      expect([review.rows, review.skipped, review.errors]).toEqual([clean.rows, clean.skipped, clean.errors]);
    }),
    RUNS,
  );
});

test('a stray quote anywhere hides no line', () =>
  fc.assert(
    fc.asyncProperty(pupils, fc.array(fc.nat(), { maxLength: 4 }), async (rows, places) => {
      let body = saved(rows).toString();
      for (const at of places.map((place) => place % body.length)) body = `${body.slice(0, at)}"${body.slice(at)}`;
      const review = await preview(`${HEADER.join(';')}\n${body}`);
      const told = new Set([...review.rows, ...review.errors].map(({ line }) => line));
      if (!review.errors.length) expect(told.size).toBe(rows.length);
    }),
    RUNS,
  ));

test('an import drops nobody, and the same one again plans no change', () =>
  fc.assert(
    fc.asyncProperty(pupils, pupils, kinds, async (earlier, rows, kind) => {
      const answers = Object.fromEntries(Array.from({ length: 12 }, (_, index) => [index + 2, 'new']));
      const before = applied(await preview(saved([HEADER, ...earlier]), { kind, answers }));
      const file = saved([HEADER, ...rows]);
      const first = await preview(file, { kind, answers, roster: before });
      const roster = applied(first, before);
      expect(roster).toHaveLength(before.length + first.counts.created);
      const second = await preview(file, { kind, roster });
      expect([second.counts, second.errors]).toMatchObject([
        { created: 0, updated: 0, unchanged: rows.length, skipped: 0 },
        [],
      ]);
    }),
    RUNS,
  ));

describe('a damaged file gives a result or a named refusal', () => {
  const rows = [HEADER, ['l.roy', 'Roy', 'Léa', '6A', UAI], ['0071', 'Gay, fils', 'Tom', '3E1', UAI]];
  const xml = Buffer.from(siecle([{ id: '1', fields: { NOM: 'ROY', PRENOM: 'Léa' }, structures: ['G:A', 'D:6A'] }]));
  const parts = workbookParts({ Liste: [...rows, [[71, 'fourDigits'], 'Ly', 'Eva', [46028, 'date']]] });
  const marks = fc.constantFrom('', '"', ';', '\n', '\0', '<', '>', '&', '/', '-', '9999999999', 'ZZ', '\ufeff');
  const insertion = fc.oneof(
    marks.map((mark) => Buffer.from(mark)),
    fc.uint8Array({ maxLength: 4 }),
    // Long runs are what a pattern that backtracks never finishes.
    fc
      .tuple(
        fc.constantFrom(...'!*(.@1 "-<&', '()', ' - ', 'de ', '<!--', '<row>', '<draw:object>', ' t="d"'),
        fc.constantFrom(60, 2000),
      )
      .map(([unit, times]) => Buffer.from(unit.repeat(times))),
  );
  const edits = fc.array(fc.tuple(fc.nat(), fc.boolean(), insertion), { minLength: 1, maxLength: 5 });
  type Edit = [place: number, overwrites: boolean, inserted: Uint8Array];

  const damaged = (file: Buffer, changes: Edit[]) =>
    changes.reduce((bytes, [place, overwrites, inserted]) => {
      const at = place % bytes.length;
      return Buffer.concat([
        bytes.subarray(0, at),
        inserted,
        bytes.subarray(at + (overwrites ? inserted.length || 9 : 0)),
      ]);
    }, file);

  test.each<[string, (changes: Edit[]) => Buffer]>([
    ['CSV', (changes) => damaged(saved(rows), changes)],
    ['CSV without a header', (changes) => damaged(saved(rows.slice(1), { ...CLEAN, quotesAll: true }), changes)],
    ['UTF-16', (changes) => damaged(saved(rows, { ...CLEAN, encoding: 'utf-16le' }), changes)],
    ['XML', (changes) => damaged(xml, changes)],
    ['zip', (changes) => damaged(zip({ 'Eleves.xml': xml }), changes)],
    ['uncompressed zip', (changes) => damaged(zip({ 'liste.csv': saved(rows) }, { stored: true }), changes)],
    ['xlsx', (changes) => damaged(zip(parts), changes)],
    ...(['xls', 'fods'] as const).map((format): [string, (changes: Edit[]) => Buffer] => {
      const file = write(utils.book_new(utils.aoa_to_sheet(rows), 'Liste'), {
        type: 'buffer',
        bookType: format,
      }) as Buffer;
      return [format, (changes) => damaged(file, changes)];
    }),
    ...Object.entries(parts)
      .slice(1)
      .map(([name, part]): [string, (changes: Edit[]) => Buffer] => [
        name,
        (changes) => zip({ ...parts, [name]: damaged(Buffer.from(part), changes) }),
      ]),
  ])('%s', (_name, file) =>
    fc.assert(
      fc.asyncProperty(edits, kinds, async (changes, kind) => {
        const { rows: read, errors } = await preview(file(changes), { kind });
        expect(read.length + errors.length).toBeGreaterThan(0);
        for (const { code } of errors) expect(ISSUE_CODES).toHaveProperty(code);
      }),
      RUNS,
    ),
  );
});
