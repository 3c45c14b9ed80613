import { once } from 'node:events';
import { createServer } from 'node:https';
import type { AddressInfo } from 'node:net';
import { type Logger, pino } from 'pino';
import { wrapError } from '../protocol/errors.js';
import { pinOf, type ServerAddress } from '../protocol/invite.js';
import type { MaxLength } from '../protocol/limits.js';
import { type AppFactory, type Context, createContext } from './context.js';
import { certificateOf, DEFAULT_PORT, publishAddress, urlsOf } from './group/address.js';
import { updateSettings } from './group/settings.js';
import { createRoutes } from './http/routes.js';
import { Store, type StoreOptions } from './store.js';

export interface ServerOptions extends Omit<StoreOptions, 'create'> {
  host?: string;
  /** 0 picks a free one. */
  port?: number;
  /** Stored, so it holds for later starts too. */
  maxLength?: MaxLength;
  apps?: AppFactory[];
  log?: Logger;
}

export interface RunningServer {
  url: string;
  port: number;
  address: ServerAddress;
  store: Store;
  context: Context;
  close(): Promise<void>;
}

/** Starts a group's server, and the group itself if the folder has none. */
export async function startServer(options: ServerOptions): Promise<RunningServer> {
  const { host = '0.0.0.0', port: wanted = DEFAULT_PORT, maxLength } = options;
  // The port comes first, so that one in use leaves the data as it was.
  const https = createServer();
  await once(https.listen(wanted, host), 'listening').catch((error: unknown) => {
    throw wrapError('cannot-listen', `cannot listen on ${host}:${wanted}`, error);
  });
  let store: Store | undefined;
  const close = async (): Promise<void> => {
    https.close();
    https.closeAllConnections();
    await store?.close();
  };

  try {
    store = await Store.open({ ...options, create: true });
    if (maxLength) await store.write((writer) => updateSettings(writer, { maxLength }));
    const context = await createContext(
      store,
      options.log ?? pino({ enabled: false }),
      options.apps,
    );
    const certificate = await certificateOf(store);
    const { port } = https.address() as AddressInfo;
    const address = { urls: urlsOf(host, port), pin: pinOf(certificate.cert) };
    await publishAddress(store, address);
    https.on('request', createRoutes(context)).setSecureContext(certificate);
    return { url: address.urls[0]!, port, address, store, context, close };
  } catch (error) {
    await close();
    throw error;
  }
}
