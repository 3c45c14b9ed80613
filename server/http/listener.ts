import { once } from 'node:events';
import { createServer as createPlainServer, type Server } from 'node:http';
import { createServer } from 'node:https';
import type { Server as NetServer } from 'node:net';
import type { TLSSocket } from 'node:tls';
import { wrapError } from '../../protocol/errors.js';
import type { Limits } from './limits.js';

/** Room for a hall full of devices that connect in the same moment. */
const BACKLOG = 4096;

export function createListener(
  plain: boolean,
  { stepMs }: Limits,
  chooseProtocol?: (socket: TLSSocket, offered: string[]) => string | undefined,
): Server {
  const options = { connectionsCheckingInterval: stepMs / 10 };
  // A proxy must be the one to close an idle connection, or it may send on one that is closing.
  if (plain) return createPlainServer({ ...options, keepAliveTimeout: 75_000 });
  const alpn = chooseProtocol && {
    ALPNCallback(this: TLSSocket, { protocols }: { protocols: string[] }) {
      return chooseProtocol(this, protocols);
    },
  };
  return createServer({ ...options, ...alpn, handshakeTimeout: stepMs });
}

/** `::` is every address, of IPv4 alone on a system without IPv6. @throws {SoPaLError} `cannot-listen`. */
export async function listen(server: NetServer, port: number, host: string): Promise<void> {
  server.listen({ port, host: host === '::' ? undefined : host, backlog: BACKLOG });
  await once(server, 'listening').catch((error: unknown) => {
    const where = host === '::' ? `port ${port}` : `${host}:${port}`;
    throw wrapError('cannot-listen', `cannot listen on ${where}`, error);
  });
}
