// A door that opens only for people within two steps of its owner, over WebSocket.
//
//   node door.js guard OWNER_PROFILE PORT [HOST]
//   node door.js knock VISITOR_PROFILE PORT [HOST]
//
// A measured length is not enough for a door, since capabilities can be copied. So the door offers
// a secret: the library releases it only to a device for which the server vouches.
import { randomUUID } from 'node:crypto';
import { SoPaLClient } from 'social-pal';
import { WebSocket, WebSocketServer } from 'ws';

// A visit is one discovery and one request. Nobody gets to stay in the doorway.
const VISIT_MS = 10_000;

const [mode, profileDir, port, host = '127.0.0.1'] = process.argv.slice(2);
const client = await SoPaLClient.open({ profileDir });

function guard() {
  let share;
  const lock = () => {
    if (share) client.stopSharing(share.id);
    share = client.share({ kind: 'note', title: 'Door', text: 'Come in.' }, { within: 2 });
  };
  lock();
  // The timer also lets the door hear of new ties and of revoked devices.
  setInterval(() => client.updateCapabilities().then(lock, lock), 10 * 60_000);

  const server = new WebSocketServer({ host, port: Number(port), maxPayload: 32 * 2 ** 20 });
  server.on('listening', () => console.log(`listening on ${server.address().port}`));
  server.on('connection', (socket) => {
    const visit = randomUUID();
    const timeOut = setTimeout(() => socket.terminate(), VISIT_MS);
    socket.on('error', () => socket.terminate());
    socket.on('close', () => {
      clearTimeout(timeOut);
      client.endSoPaLSession(visit);
    });
    socket.on('message', (message) => {
      try {
        const { reply } = client.handleSoPaLMessage(visit, message);
        if (reply) socket.send(reply);
      } catch {
        socket.terminate();
      }
      const visitor = client.listShares()[0]?.takenBy[0];
      if (!visitor) return;
      console.log(`opening for ${JSON.stringify(visitor.name)}`);
      lock();
    });
  });
}

function knock() {
  const socket = new WebSocket(`ws://${host}:${port}`);
  const patience = setTimeout(() => finish('The door stays shut.', 1), 5000);
  const finish = (text, code) => {
    console.log(text);
    process.exitCode = code;
    clearTimeout(patience);
    socket.close();
  };
  let asked;
  socket.on('error', ({ message }) => finish(`There is no door: ${message}`, 1));
  socket.on('open', () => socket.send(client.startSoPaLSession('door')));
  socket.on('message', (message) => {
    try {
      const { reply } = client.handleSoPaLMessage('door', message);
      if (reply) socket.send(reply);
      if (asked) return finish(client.getSecret('door', asked.id).text, 0);
      [asked] = client.getOffers('door');
      if (asked) socket.send(client.requestSecret('door', asked.id));
    } catch (error) {
      finish(`The door stays shut: ${error.message}`, 1);
    }
  });
}

if (mode === 'guard') guard();
else knock();
