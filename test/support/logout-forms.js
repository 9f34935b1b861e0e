const { deflateRawSync, deflateSync } = require('node:zlib');

const FORM = { 'content-type': 'application/x-www-form-urlencoded' };
const field = (value) => ({ headers: FORM, body: String(new URLSearchParams({ logoutRequest: value })) });

const logoutXml = (ticket, extra = '') =>
  '<samlp:LogoutRequest xmlns:samlp="urn:oasis:names:tc:SAML:2.0:protocol" ID="LR-1" Version="2.0">' +
  `<saml:NameID>@NOT_USED@</saml:NameID>${extra}<samlp:SessionIndex>${ticket}</samlp:SessionIndex></samlp:LogoutRequest>`;

/** The ways in which ENTs post a single logout: from its XML to `{ headers, body }`. */
const LOGOUT_FORMS = {
  'bare XML with no content type': (xml) => ({ headers: {}, body: xml }),
  'bare XML labelled as a form': (xml) => ({ headers: FORM, body: xml }),
  'a form field': field,
  'a form field in base64': (xml) => field(Buffer.from(xml).toString('base64')),
  'a form field in base64 of zlib': (xml) => field(deflateSync(xml).toString('base64')),
  'a form field in base64 of raw deflate': (xml) => field(deflateRawSync(xml).toString('base64')),
};

module.exports = { logoutXml, LOGOUT_FORMS };
