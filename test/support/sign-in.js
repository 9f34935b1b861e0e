const { decodeHTML } = require('entities');
const { eventually } = require('./system');

const ZOE = ['zoe.legoff', 'Le Goff', 'Zoé', '6e A'];
const NOAH = ['noah.petit', 'Petit', 'Noah', '5e B'];

/** The first name that the application learns at the end of a trip or, if it learns none, where the trip stopped. */
async function arrival(site, trip) {
  const { ticket, code, name } = await trip;
  if (!ticket) return code ?? name;
  const identity = await site.redeem(ticket);
  return identity.prenom ?? identity;
}

/** What an application does to have a browser signed in. The result has a `ticket` only if there is a session. */
const askForTicket = (visitor, service = visitor.site.serviceUrl) =>
  visitor.open(`/cas/login?service=${encodeURIComponent(service)}`);

/** Clicks the link and stops at the ENT: returns the service URL that it was given. */
async function leaveForEnt(visitor, origin = 'ent') {
  const { headers } = await visitor.send(visitor.site.link(origin));
  return new URL(headers.location).searchParams.get('service');
}

/** Another browser that holds the cookies that this one has now. */
const copyOf = (visitor) => Object.assign(visitor.site.visitor(), { cookies: new Map(visitor.cookies) });

/** Where the link that shows this text leads. */
function linkOf(page, text) {
  const link = [...page.html.matchAll(/<a\b[^>]*\shref="([^"]*)"[^>]*>(.*?)<\/a>/gs)].find(([, , shown]) =>
    shown.includes(text),
  );
  if (!link) throw new Error(`no link "${text}" on page ${page.name}: ${page.text}`);
  return decodeHTML(link[1]);
}

const logLineOf = (server, page) =>
  eventually(() => server.logs().find(({ requestId }) => requestId === page.headers['x-request-id']));

module.exports = { ZOE, NOAH, arrival, askForTicket, leaveForEnt, copyOf, linkOf, logLineOf };
