// A discovery over a plain TCP socket. Each side needs a profile from `social-pal join`.
//
//   node tcp-discovery.js listen  PROFILE PORT [HOST]
//   node tcp-discovery.js connect PROFILE PORT [HOST]
import { connect, createServer } from 'node:net';
import { createInterface } from 'node:readline';
import { SoPaLClient } from 'social-pal';

const [mode, profileDir, port, host = '127.0.0.1'] = process.argv.slice(2);
const client = await SoPaLClient.open({ profileDir });

// TCP has no message boundaries, so each message travels as one line of base64.
async function discover(socket, first) {
  const send = (message) => socket.write(`${Buffer.from(message).toString('base64')}\n`);
  if (first) send(first);
  for await (const line of createInterface({ input: socket })) {
    const { reply, done } = client.handleSoPaLMessage('peer', Buffer.from(line, 'base64'));
    if (reply) send(reply);
    if (done) break;
  }
  socket.end();
  console.log(JSON.stringify(client.getResult('peer')));
  client.endSoPaLSession('peer');
}

if (mode === 'connect') {
  await discover(connect(Number(port), host), client.startSoPaLSession('peer'));
} else {
  const server = createServer((socket) => {
    server.close();
    discover(socket);
  });
  server.listen(Number(port), host, () => console.log(`listening on ${server.address().port}`));
}
