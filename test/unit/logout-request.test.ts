import { deflateSync } from 'node:zlib';
import { readLogoutRequest } from '../../src/sso/cas-client/logout-request';
import { LOGOUT_FORMS, logoutXml } from '../support/logout-forms';

const TICKET = 'ST-1-a+b:node/1';
const read = (body: string) => readLogoutRequest(Buffer.from(body));

describe.each(Object.entries(LOGOUT_FORMS))('as %s', (_form, encode) => {
  test.each([
    ['the usual request', logoutXml(TICKET)],
    ['blank lines and a declaration', `\n\n<?xml version="1.0"?>${logoutXml(`\n ${TICKET}\n`)}`],
    ['no prefixes', `<LogoutRequest><SessionIndex>${TICKET}</SessionIndex></LogoutRequest>`],
  ])('the ticket is read from %s', (_what, xml) => {
    expect(read(encode(xml).body)).toBe(TICKET);
  });

  test.each([
    ['nothing', ''],
    ['a blank ticket', logoutXml(' ')],
    ['no SessionIndex', '<LogoutRequest/>'],
    ['another document', logoutXml(TICKET).replaceAll('LogoutRequest', 'LogoutResponse')],
    ['a request cut short', logoutXml(TICKET).slice(0, -3)],
    ['a DTD', `<!DOCTYPE r [<!ENTITY t "ST-1">]>${logoutXml(TICKET)}`],
  ])('none is read from %s', (_what, xml) => {
    expect(read(encode(xml).body)).toBeNull();
  });
});

test('base64 is read even if its sender did not escape the plus signs', () => {
  const tickets = Array.from({ length: 20 }, (_, serial) => `ST-${serial}`);
  const packed = tickets.map((ticket) => deflateSync(logoutXml(ticket)).toString('base64'));
  expect(packed.join('')).toContain('+');
  expect(packed.map((field) => read(`logoutRequest=${field}`))).toEqual(tickets);
});

test('no other field is read', () => {
  expect(read(`other=${encodeURIComponent(logoutXml(TICKET))}`)).toBeNull();
});
