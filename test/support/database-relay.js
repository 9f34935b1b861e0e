const net = require('node:net');
const { listen } = require('./system');

/** A relay to a database on loopback. Set `port` to move new connections, or `silence` to lose one's next answers. */
async function startDatabaseRelay(port) {
  const relay = { port, silence: null };
  const server = net.createServer((client) => {
    const database = net.connect(relay.port, '127.0.0.1');
    let silent = false;
    client.on('data', (bytes) => {
      if (relay.silence?.test(bytes.toString('latin1'))) [silent, relay.silence] = [true, null];
      database.write(bytes);
    });
    database.on('data', (bytes) => silent || client.write(bytes));
    client.on('error', () => {}).on('close', () => database.destroy());
    database.on('error', () => {}).on('close', () => client.destroy());
  });
  return Object.assign(relay, { url: `mysql://connector@127.0.0.1:${await listen(server)}` });
}

module.exports = { startDatabaseRelay };
