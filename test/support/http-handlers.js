// Tests stop and kill processes, so a peer may go away in the middle of any request. That must not fail the suite.
const http = require('node:http');
const { text } = require('node:stream/consumers');

/** Calls `handle(body, response)` for each request that arrives whole. */
const withBody = (handle) => (request, response) =>
  text(request).then(
    (body) => handle(body, response),
    () => response.destroy(),
  );

/** A reverse proxy to the loopback port that `nextPort` returns. */
const forwardTo = (nextPort) => (request, response) => {
  const { url: path, method, headers } = request;
  const target = { host: '127.0.0.1', port: nextPort(), path, method, headers, agent: false };
  const upstream = http.request(target, (reply) => reply.pipe(response.writeHead(reply.statusCode, reply.headers)));
  request.pipe(upstream.on('error', () => response.destroy()));
};

module.exports = { withBody, forwardTo };
