import iconv from 'iconv-lite';
import { Refusal } from '../../src/basics/errors';
import { valuesOf } from '../../src/sso/protocol/attributes';
import { readCasReply } from '../../src/sso/cas-client/cas-reply';
import { readProfile } from '../../src/sso/origins/person';
import { attributeNamesOf } from '../../src/sso/origins/origin-settings';
import { FAILURE, success } from '../support/ent';

const ZOE = '<cas:user>zoe</cas:user>';
const [RENNES, PARIS] = ['0350028R', '0750654D'];

function read(body: string | Buffer, { status = 200, contentType = 'text/xml', version = 2 as any } = {}) {
  return readCasReply({ status, contentType, body: Buffer.from(body) }, version);
}

function refusalOf(...reply: Parameters<typeof read>): Refusal {
  let login;
  try {
    ({ login } = read(...reply));
  } catch (error) {
    if (error instanceof Refusal) return error;
    throw error;
  }
  throw new Error(`accepted as ${login}`);
}

/** The person in a success, as an origin with no settings understands it. */
function understand(inside: string) {
  const origin = { id: 'ent', name: 'ENT', enabled: true, caseSensitive: false, settings: { casUrl: '' } };
  const { login, attributes } = read(success(inside));
  const fields = Object.entries(attributeNamesOf(origin.settings)).map(([field, names]) => [
    field,
    valuesOf(attributes, names),
  ]);
  const { person, role } = readProfile(origin, login, { ...Object.fromEntries(fields), attributes });
  return { ...person, role };
}

const named = (name: string, value: string) => `<cas:attribute name="${name}" value="${value}"/>`;

describe('shapes of a success', () => {
  test.each([
    ['nothing but the user', ZOE, { login: 'zoe', role: null, uais: [] }],
    [
      "Edifice's format for Labomep",
      `<cas:user>4f1c</cas:user><uid>77</uid><structures>${PARIS}</structures><structures>${RENNES}</structures>
       <classes>6e A</classes><classes>5e B</classes><profile>National_1</profile>
       <nom>Le Goff</nom><prenom>Zoé</prenom><email>zoe@example.org</email>`,
      {
        login: '4f1c',
        role: 'pupil',
        uais: [PARIS, RENNES],
        className: '6e A',
        lastName: 'Le Goff',
        firstName: 'Zoé',
        email: 'zoe@example.org',
      },
    ],
    [
      'the same before 2017',
      `${ZOE}<structures><structure>${PARIS}</structure><structure>${RENNES}</structure></structures>`,
      { uais: [PARIS, RENNES] },
    ],
    [
      "Edifice's default, with JSON as text",
      `${ZOE}<cas:attributes><cas:userAttributes><type>["Teacher"]</type><lastName>Martin</lastName>
       <firstName>Claire</firstName><structureNodes>[{"name":"Essais, Rennes","UAI":"${RENNES}"},{"UAI":null},null]</structureNodes>
       </cas:userAttributes></cas:attributes>`,
      { role: 'teacher', lastName: 'Martin', firstName: 'Claire', uais: [RENNES] },
    ],
    [
      "Edifice's generic format",
      `${ZOE}<cas:attributes><cas:userAttributes><profile>Relative</profile></cas:userAttributes></cas:attributes>`,
      { role: 'other' },
    ],
    [
      'children of attributes',
      `${ZOE}<cas:attributes><cas:ENTPersonProfils>National_ELV</cas:ENTPersonProfils>
       <cas:ENTPersonStructRattachRNE>${RENNES}</cas:ENTPersonStructRattachRNE>
       <cas:ENTEleveClasses>cn=3166$2 PMA1,ou=groups,dc=ent</cas:ENTEleveClasses></cas:attributes>`,
      { role: 'pupil', uais: [RENNES], className: '2 PMA1' },
    ],
    [
      'name and value as XML attributes',
      ZOE + named('categories', 'National_ENS') + named('ESCOUAI', RENNES) + named('ESCOUAICourant', PARIS),
      { role: 'teacher', uais: [PARIS, RENNES] },
    ],
    [
      'name and value as child elements',
      `${ZOE}<cas:attributes><cas:attribute><cas:name>ENTPersonProfil</cas:name>
       <cas:value>National_2</cas:value><cas:value>National_3</cas:value></cas:attribute></cas:attributes>`,
      { role: 'teacher' },
    ],
    [
      'bracketed lists',
      ZOE + named('profile', '[National_2, National_3]') + named('structures', `[${RENNES}, ${PARIS}]`),
      { role: 'teacher', uais: [RENNES, PARIS] },
    ],
    ['a bracketed class that reads as a number', ZOE + named('classes', '[3E1, 4E2]'), { className: '3E1' }],
    [
      'bracketed names',
      ZOE + named('nom', '[Le Goff]') + named('prenom', '[Zoé]') + named('mail', '[zoe@example.org]'),
      { lastName: 'Le Goff', firstName: 'Zoé', email: 'zoe@example.org' },
    ],
    ['an empty list of roles', ZOE + named('profile', '[]'), { role: null }],
    [
      'a value repeated in two styles',
      `${ZOE}<cas:attributes><cas:structures>${RENNES}</cas:structures></cas:attributes>${named('structures', RENNES)}`,
      { uais: [RENNES] },
    ],
    [
      "EOLE's sections",
      '<cas:user><cas:user>zoe</cas:user><cas:nom>Le Goff</cas:nom></cas:user><cas:ent><cas:profile>National_1</cas:profile></cas:ent>',
      { login: 'zoe', lastName: 'Le Goff', role: 'pupil' },
    ],
    [
      "a `nom` in a section before the person's",
      '<etab><nom>Collège</nom></etab><user><user>zoe</user><nom>Le Goff</nom></user>',
      { lastName: 'Le Goff' },
    ],
    ['a section named after its items', `${ZOE}<profiles><profile>Relative</profile></profiles>`, { role: 'other' }],
    ['names in another case', `${ZOE}<PROFILE>student</PROFILE>`, { role: 'pupil' }],
    ['a school that is no UAI', `${ZOE}<structures>0350028A</structures>`, { uais: [] }],
    ['an attribute named user', `${ZOE}<cas:attributes><cas:user>root</cas:user></cas:attributes>`, { login: 'zoe' }],
  ])('%s', (_shape, inside, expected) => {
    expect(understand(inside)).toMatchObject(expected);
  });
});

describe('the login', () => {
  const as = (login: string) => success(`<cas:user>${login}</cas:user>`);
  const declared = (encoding: string) => `<?xml version="1.0" encoding="${encoding}"?>`;

  test.each<[string, string | Buffer, string, string?]>([
    ['in UTF-8 with a byte order mark', `\ufeff${as('zoé')}`, 'zoé'],
    ['in undeclared Latin-1', Buffer.from(as('zoé'), 'latin1'), 'zoé'],
    ['in Latin-1 declared as UTF-8', Buffer.from(declared('UTF-8') + as('zoé'), 'latin1'), 'zoé'],
    ['in UTF-8 declared as Latin-1', declared('ISO-8859-1') + as('zoé'), 'zoé'],
    ['in declared Latin-9', iconv.encode(declared('ISO-8859-15') + as('cœur'), 'latin9'), 'cœur'],
    ['in the charset of the header', iconv.encode(as('cœur'), 'latin9'), 'cœur', 'text/xml; charset="ISO-8859-15"'],
    ['in UTF-16', Buffer.from(`\ufeff${as('zoé')}`, 'utf16le'), 'zoé'],
    ['after blank lines and a declaration', `\r\n\n ${declared('UTF-8')}${as('zoe')}`, 'zoe'],
    ['with an HTML entity', as('zo&eacute;'), 'zoé'],
    ['served as SOAP', as('zoe'), 'zoe', 'application/soap+xml'],
    ['without a prefix', as('zoe').replaceAll('cas:', ''), 'zoe'],
    ['in CDATA', as('<![CDATA[a<b]]>'), 'a<b'],
    ['trimmed and composed, its case kept', as('\n  ZOe\u0301 '), 'ZOé'],
    ['beside a slip', success('<cas:user>a&amp;<![CDATA[&]]>&#xe9;&#233;&eacute;</cas:user><a>&</a>'), 'a&&ééé'],
    ['as text, never as a number', as('007e1'), '007e1'],
    ['whole, across a comment', as('claire<!-- -->.bis'), 'claire.bis'],
    ['at its greatest length', as('é'.repeat(235)), 'é'.repeat(235)],
  ])('is read %s', (_how, body, login, contentType = 'text/xml') => {
    expect(read(body, { contentType }).login).toBe(login);
  });

  test.each(['yes\nzoe\n', 'yes\r\nzoe\r\n', 'yes\nzoe'])('is read from the CAS 1 reply %j', (body) => {
    expect(read(body, { version: 1 }).login).toBe('zoe');
  });
});

describe('TICKET_REFUSED', () => {
  test.each<[string, string, object?]>([
    ['a failure', FAILURE],
    ['a failure under an error status', FAILURE, { status: 401 }],
    ['a failure that echoes a bare ampersand', FAILURE.replace('Unknown', 'login.php?origin=ent&application=x')],
    ['a failure that echoes a success', FAILURE.replace('Unknown', success(ZOE))],
    [
      'a failure beside a success',
      FAILURE.replace('</cas:serviceResponse>', `<cas:authenticationSuccess>${ZOE}</cas:authenticationSuccess>$&`),
    ],
    ['"no" in CAS 1', 'no\n\n', { version: 1 }],
  ])('%s', (_what, body, options = {}) => {
    expect(refusalOf(body, options).kind.code).toBe('TICKET_REFUSED');
  });

  test("gives the ENT's code, and never a ticket that it quotes", () => {
    expect(refusalOf(FAILURE.replace('Unknown', 'ST-42')).message).toBe('the ENT answered INVALID_TICKET');
    expect(refusalOf(FAILURE.replace('INVALID_TICKET', 'ST-42')).message).not.toContain('ST-42');
  });
});

describe('ENT_NOT_CAS', () => {
  const inUtf16 = (text: string) => Buffer.from(`\ufeff${text}`, 'utf16le');

  test.each<[string, string | Buffer, object?]>([
    ['an empty body', ' \n'],
    ['an HTML page', '<!DOCTYPE html><html><body>Maintenance<br></body></html>'],
    ['a success inside another document', `<html>${success(ZOE)}</html>`],
    ['a success under an error status', success(ZOE), { status: 500 }],
    ['a success under a redirect', success(ZOE), { status: 302 }],
    ['a success cut short', success(ZOE).slice(0, -5)],
    ['a success in a comment', `<serviceResponse><!-- ${success(ZOE)} --></serviceResponse>`],
    ['two documents', success(ZOE) + success(ZOE)],
    ['two successes', success(`${ZOE}</cas:authenticationSuccess><cas:authenticationSuccess>${ZOE}`)],
    ['two users', success(`${ZOE}<cas:user>noah</cas:user>`)],
    ['no user', success('<cas:attributes><cas:user>zoe</cas:user></cas:attributes>')],
    ['a blank user', success('<cas:user> </cas:user>')],
    ['markup in the user', success('<cas:user>zoe<b/>x</cas:user>')],
    ['a line break in the user', success('<cas:user>zoe&#10;noah</cas:user>')],
    ['half a character in the user', inUtf16(success('<cas:user>z\ud800oe</cas:user>'))],
    ['a user that is too long', success(`<cas:user>${'a'.repeat(236)}</cas:user>`)],
    ['an unknown entity', success('<cas:user>&constructor;</cas:user>')],
    ['a bare ampersand in the user', success('<cas:user>zoe&noah</cas:user>')],
    ['a control character after the user', success('<cas:user>zoe\v</cas:user>')],
    ['a reference to one', success('<cas:user>zoe&#0;</cas:user>')],
    ['a control character in a tag', success('<cas:user\u0001>zoe</cas:user>')],
    ['two users and a slip', success(`${ZOE}<a>&</a><cas:user>noah</cas:user>;`)],
    ['a slip in a reply cut short', success(`${ZOE}<a>&</a>`).slice(0, -5)],
    ['a DTD', `<!DOCTYPE r [<!ENTITY who "zoe">]>${success(ZOE)}`],
    ['a CAS 1 reply to a CAS 2 request', 'yes\nzoe\n'],
    ['a CAS 2 reply to a CAS 1 request', success(ZOE), { version: 1 }],
    ['"yes" alone', 'yes\n', { version: 1 }],
    ['"yes" and two logins', 'yes\nzoe\nnoah\n', { version: 1 }],
  ])('%s', (_what, body, options = {}) => {
    expect(refusalOf(body, options).kind.code).toBe('ENT_NOT_CAS');
  });
});
