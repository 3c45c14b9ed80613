import { once, setMaxListeners } from 'node:events';
import { createServer as createPlainServer, type RequestListener, type Server } from 'node:http';
import { createServer, Server as SecureServer } from 'node:https';
import { type AddressInfo, Server as NetServer } from 'node:net';
import type { Router } from 'express';
import { type Logger, pino } from 'pino';
import { codeOf, wrapError } from '../protocol/errors.js';
import type { ServerAddress } from '../protocol/invite.js';
import type { MaxLength } from '../protocol/limits.js';
import { accountRoutes } from './account/routes.js';
import type { App, AppFactory } from './apps/app.js';
import { Capabilities } from './apps/capabilities.js';
import { contactCards } from './apps/cards.js';
import { appRoutes } from './apps/routes.js';
import { consoleRoutes } from './console/routes.js';
import { plainSettings } from './console/settings.js';
import { contactRoutes } from './contacts/routes.js';
import type { Store, StoreOptions } from './db/store.js';
import { certificateOf, DEFAULT_PORT, publishAddress, urlsOf } from './group/address.js';
import { readSettings, updateSettings } from './group/settings.js';
import { Connections } from './http/connections.js';
import { type Context, createContext, follow } from './http/context.js';
import { addressFor, checkExposure, type Exposure } from './http/exposure.js';
import { DEFAULT_LIMITS, type Limits } from './http/limits.js';
import { answerStarting } from './http/monitoring.js';
import { among } from './http/networks.js';
import { createRoutes, type Networks } from './http/routes.js';
import { kioskRoutes } from './kiosks/routes.js';
import { openGroup } from './open.js';
import { pageRoutes } from './phones/page.js';
import { keepFitted } from './reach/fit.js';
import { BrowserFlow } from './sign-in/browser-flow.js';
import { signInRoutes } from './sign-in/routes.js';
import { SignIn } from './sign-in/sign-in.js';

/** Room for a hall full of devices that connect in the same moment. */
const BACKLOG = 4096;

export interface ServerOptions extends Omit<StoreOptions, 'create'>, Exposure, Networks {
  host?: string;
  /** 0 picks a free one. */
  port?: number;
  /** Stored, so it holds for later starts too. */
  maxLength?: MaxLength | 'auto';
  /** The apps besides capability distribution. By default, those that we ship. */
  apps?: AppFactory[];
  limits?: Partial<Limits>;
  log?: Logger;
}

export interface RunningServer {
  /** Where it listens. Devices are sent to `address`. */
  url: string;
  port: number;
  address: ServerAddress;
  store: Store;
  context: Context & Features;
  /** Takes no new connection, and gives the requests under way `graceMs` to finish. */
  close(graceMs?: number): Promise<void>;
}

/** The apps that a server runs besides capability distribution. */
const APPS: AppFactory[] = [contactCards];

interface Features {
  capabilities: Capabilities;
  apps: App[];
  signIn: SignIn;
  browser: BrowserFlow;
  routers: Router[];
}

/** Reads the group into memory, and starts every feature. */
async function startFeatures(context: Context, more = APPS): Promise<Features> {
  const capabilities = new Capabilities(context);
  const apps = [capabilities, capabilities.signedSets, ...more.map((create) => create(context))];
  await context.replica.load([...apps, capabilities.renewals]);
  follow(context);
  void keepFitted(context);
  const signIn = new SignIn(context.store, context.log);
  const browser = new BrowserFlow(signIn);
  const routers = [
    appRoutes(context, apps),
    accountRoutes(context, apps),
    signInRoutes(context, signIn, browser),
    contactRoutes(context),
    kioskRoutes(context, capabilities, browser),
    consoleRoutes(context),
    pageRoutes(context),
  ];
  return { capabilities, apps, signIn, browser, routers };
}

function createListener(plain: boolean, { stepMs }: Limits): Server {
  const options = { connectionsCheckingInterval: stepMs / 10 };
  // A proxy must be the one to close an idle connection, or it may send on one that is closing.
  if (plain) return createPlainServer({ ...options, keepAliveTimeout: 75_000 });
  return createServer({ ...options, handshakeTimeout: stepMs });
}

/** Starts a group's server, and the group itself if the database has none. */
export async function startServer(options: ServerOptions): Promise<RunningServer> {
  const { host = '0.0.0.0', port: wanted = DEFAULT_PORT, plainHttp = false, maxLength } = options;
  const { log = pino({ enabled: false }), apps } = options;
  checkExposure(options);
  among([...(options.trustProxy ?? []), ...(options.metricsFrom ?? [])]);
  const limits = { ...DEFAULT_LIMITS, ...options.limits };
  const connections = new Connections(limits);
  const listener = createListener(plainHttp, limits);
  let answer: RequestListener = answerStarting;
  connections.watch(listener);
  listener.on('request', (request, response) => answer(request, response));
  // The port comes first, so that one in use leaves the data as it was.
  await once(listener.listen(wanted, host, BACKLOG), 'listening').catch((error: unknown) => {
    throw wrapError('cannot-listen', `cannot listen on ${host}:${wanted}`, error);
  });
  listener.on('error', (error) => log.error({ code: codeOf(error) }, 'cannot accept a connection'));

  const stopping = new AbortController();
  setMaxListeners(0, stopping.signal);
  let store: Store | undefined;
  let context: (Context & Features) | undefined;
  let closed: Promise<void> | undefined;
  const stop = async (graceMs: number): Promise<void> => {
    // HTTP's own `close` would also cut answers that are made but not yet sent.
    NetServer.prototype.close.call(listener);
    await connections.drain(graceMs);
    listener.close();
    stopping.abort();
    await context?.signIn.close();
    await context?.lastSeen.close();
    await store?.close();
  };
  const close = (graceMs = 0): Promise<void> => (closed ??= stop(graceMs));

  try {
    store = await openGroup({ ...options, create: true });
    if (listener instanceof SecureServer) {
      listener.setSecureContext(options.tls ?? (await certificateOf(store)));
    }
    if (maxLength && maxLength !== plainSettings(await readSettings(store.read)).maxLength) {
      await store.write((writer) => updateSettings(writer, { maxLength }));
    }
    const { port } = listener.address() as AddressInfo;
    const own = urlsOf(host, port);
    const address = await addressFor(store, options, own);
    await publishAddress(store, address);
    const core = createContext({ store, log, connections, stopped: stopping.signal }, limits);
    context = { ...core, ...(await startFeatures(core, apps)) };
    answer = createRoutes(context, context.routers, options);
    const url = plainHttp ? own[0]!.replace('https', 'http') : own[0]!;
    return { url, port, address, store, context, close };
  } catch (error) {
    await close();
    throw error;
  }
}
