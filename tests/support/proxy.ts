import { once } from 'node:events';
import { createServer } from 'node:http';
import { connect } from 'node:net';
import { onTestFinished } from 'vitest';

export async function listening(server) {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  return server.address().port;
}

/** A proxy to which every name is this computer. tests/lan/company.test.ts has a real one. */
export async function startProxy(login = undefined) {
  const asked = [];
  const server = createServer().on('connect', ({ url, headers }, socket) => {
    asked.push(url);
    socket.on('error', () => {});
    if (login && headers['proxy-authorization'] !== `Basic ${btoa(login)}`) {
      return socket.end('HTTP/1.1 407 No\r\n\r\n');
    }
    const onward = connect(Number(url.split(':').at(-1)), '127.0.0.1', () => {
      socket.write('HTTP/1.1 200 OK\r\n\r\n');
      socket.pipe(onward).pipe(socket);
    }).on('error', () => socket.end('HTTP/1.1 503 No\r\n\r\n'));
  });
  return { asked, address: `127.0.0.1:${await listening(server)}` };
}
