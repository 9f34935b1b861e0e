import fc from 'fast-check';
import { Refusal } from '../../src/basics/errors';
import { itemsOf } from '../../src/sso/protocol/attributes';
import { readCasReply } from '../../src/sso/cas-client/cas-reply';
import { MAX_LOGOUT_BYTES, readLogoutRequest } from '../../src/sso/cas-client/logout-request';
import { FAILURE, person, success } from '../support/ent';
import { LOGOUT_FORMS, logoutXml } from '../support/logout-forms';

const RUNS = { seed: 35_0028, numRuns: 2000 };
const ZOE = '<cas:user>zoe</cas:user>';

const FRAGMENTS = [
  ...['<', '>', '&', '"', '/>', '<!--', '-->', '<![CDATA[', ']]>', '<?x ?>', '<!DOCTYPE a>', '\0', '\n', 'é', '\ud800'],
  ...['&#0;', '&#xD800;', '&#x110000;', '&eacute;', '&__proto__;', '<__proto__>x</__proto__>', ZOE, '<cas:user/>'],
  ...['<attribute/>', '<attribute name=""/>', '<attribute><name/><value/></attribute>', '[', '{"UAI":[]}', 'yes\n'],
];
const CHARSETS = ['utf-16', 'utf-7', 'ucs2', 'cesu8', 'hex', 'base64', 'big5', 'latin9', 'constructor', '__proto__'];

/** A sound document with a few stretches replaced, which reaches further into a reader than noise does. */
function damaged(...documents: string[]) {
  const edit = fc.tuple(fc.nat(), fc.nat(12), fc.oneof(fc.constantFrom(...FRAGMENTS), fc.string({ maxLength: 4 })));
  return fc.tuple(fc.constantFrom(...documents), fc.array(edit, { maxLength: 3 })).map(([document, edits]) =>
    edits.reduce((text, [position, length, inserted]) => {
      const at = position % (text.length + 1);
      return text.slice(0, at) + inserted + text.slice(at + length);
    }, document),
  );
}

const noise = fc.uint8Array({ maxLength: 300 }).map((bytes) => Buffer.from(bytes));
const encoded = (texts: fc.Arbitrary<string>) =>
  fc.oneof(
    texts.map((text) => Buffer.from(text)),
    texts.map((text) => Buffer.from(text, 'latin1')),
    texts.map((text) => Buffer.from(`\ufeff${text}`, 'utf16le')),
  );
const nested = (depth: number) => '<a>'.repeat(depth) + '</a>'.repeat(depth);

describe('the reader of CAS replies', () => {
  /** The login, or the code of the refusal. Any other error goes through. */
  function outcomeOf(body: string | Buffer, { contentType = '', version = 2 as any } = {}) {
    try {
      const { login, attributes } = readCasReply({ status: 200, contentType, body: Buffer.from(body) }, version);
      for (const values of attributes.values()) values.forEach(itemsOf);
      return { login };
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      return { code: error.kind.code };
    }
  }

  test('gives a usable login or a named refusal, whatever it is sent', () => {
    const rich = person('zoé', { type: '["Student"]', structures: ['[0350028R, x]', '{"UAI":1}'] }).body;
    const bodies = fc.oneof(
      { weight: 1, arbitrary: noise },
      { weight: 9, arbitrary: encoded(damaged(rich, success(ZOE), FAILURE, 'yes\nzoé\n')) },
    );
    const seen = new Set<string>();
    const property = fc.property(
      bodies,
      fc.constantFrom(...CHARSETS),
      fc.constantFrom(1, 2, 3),
      (body, charset, version) => {
        const { login, code } = outcomeOf(body, { contentType: `text/xml; charset=${charset}`, version });
        seen.add(code ?? 'success');
        if (!code) expect(login).toMatch(/^[^\p{Cc}\p{Cs}]{1,235}$/u);
      },
    );
    fc.assert(property, RUNS);
    expect([...seen].sort()).toEqual(['ENT_NOT_CAS', 'TICKET_REFUSED', 'success']);
  });

  test('gives back any login that was properly escaped', () => {
    const logins = fc
      .string({ unit: 'grapheme', minLength: 1, maxLength: 20 })
      .filter((text) => /^[^\ufffd]+$/.test(text.trim()));
    fc.assert(
      fc.property(logins, (login) => {
        expect(outcomeOf(person(login).body)).toEqual({ login: login.trim().normalize() });
      }),
      RUNS,
    );
  });

  test('finds no success in a failure, whatever text it echoes', () => {
    const echoes = damaged(success(ZOE), `</cas:authenticationFailure><cas:authenticationSuccess>${ZOE}`);
    fc.assert(
      fc.property(echoes, (echo) => outcomeOf(FAILURE.replace('Unknown', () => echo)).code === 'TICKET_REFUSED'),
      RUNS,
    );
  });

  test.each([
    ['size', ' '.repeat(1_000_000), ' '.repeat(1024 * 1024)],
    ['depth', nested(20), nested(100_000)],
  ])('has a limit of %s', (_limit, within, beyond) => {
    expect(outcomeOf(success(ZOE + within))).toEqual({ login: 'zoe' });
    expect(outcomeOf(success(ZOE + beyond))).toEqual({ code: 'ENT_NOT_CAS' });
  });

  test('is not upset by deeply nested JSON in a value', () => {
    const type = `${'['.repeat(200_000)}"a"${']'.repeat(200_000)}`;
    expect(outcomeOf(person('zoe', { type }).body)).toEqual({ login: 'zoe' });
  });
});

describe('the reader of logout requests', () => {
  const forms = Object.entries(LOGOUT_FORMS);

  test('gives a ticket or null, whatever it is sent', () => {
    const xml = logoutXml('ST-1');
    const bodies = fc.oneof(
      noise,
      noise.map((bytes) => Buffer.from(`logoutRequest=${bytes.toString('base64')}`)),
      encoded(fc.tuple(fc.constantFrom(...forms), damaged(xml)).map(([[, encode], text]) => encode(text).body)),
      encoded(damaged(...forms.map(([, encode]) => encode(xml).body))),
    );
    const seen = new Set<boolean>();
    const property = fc.property(bodies, (body) => {
      const ticket = readLogoutRequest(body);
      seen.add(ticket === null);
      if (ticket !== null) expect(ticket).toMatch(/\S/);
    });
    fc.assert(property, RUNS);
    expect(seen.size).toBe(2);
  });

  describe.each(forms)('given %s', (_form, encode) => {
    const read = (extra: string) => readLogoutRequest(Buffer.from(encode(logoutXml('ST-1', extra)).body));

    test.each([
      ['size, once unpacked', 'x'.repeat(MAX_LOGOUT_BYTES / 2), 'x'.repeat(MAX_LOGOUT_BYTES)],
      ['compression', 'x'.repeat(1000), 'x'.repeat(5_000_000)],
      ['depth', nested(20), nested(2000)],
    ])('has a limit of %s', (_limit, within, beyond) => {
      expect(read(within)).toBe('ST-1');
      expect(read(beyond)).toBeNull();
    });
  });
});
