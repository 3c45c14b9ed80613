import { setMaxListeners } from 'node:events';
import type { RequestListener } from 'node:http';
import { Server as SecureServer } from 'node:https';
import { type AddressInfo, Server as NetServer } from 'node:net';
import type { Router } from 'express';
import { type Logger, pino } from 'pino';
import { plainAddress } from '../protocol/addresses.js';
import { codeOf } from '../protocol/errors.js';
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
import { DirectorySchedule } from './directory/schedule.js';
import { certificateOf, DEFAULT_HOST, DEFAULT_PORT } from './group/address.js';
import { isWildcard, urlsOf } from './group/own-addresses.js';
import { Presence, RENEW_MS } from './group/presence.js';
import { readSettings, updateSettings } from './group/settings.js';
import { Connections } from './http/connections.js';
import { type Context, createContext, follow } from './http/context.js';
import { addressFor, checkExposure, domainOf, type Exposure, readTls } from './http/exposure.js';
import { DEFAULT_LIMITS, type Limits } from './http/limits.js';
import { createListener, listen } from './http/listener.js';
import { answerStarting } from './http/monitoring.js';
import { among } from './http/networks.js';
import { createRoutes, type Networks } from './http/routes.js';
import { ServedCertificate } from './http/served-certificate.js';
import { kioskRoutes } from './kiosks/routes.js';
import { openGroup } from './open.js';
import { Acme } from './phones/acme.js';
import { Postman } from './phones/mail/postman.js';
import { type AttachRelay, hostRelay, nameOwnRelay } from './phones/relay.js';
import { phoneRoutes } from './phones/routes.js';
import { keepFitted } from './reach/fit.js';
import { BrowserFlow } from './sign-in/browser-flow.js';
import { signInRoutes } from './sign-in/routes.js';
import { SignIn } from './sign-in/sign-in.js';

const HTTPS_PORT = 443;
/** How often a certificate's files are read again. */
const RELOAD_MS = 3000;

export interface ServerOptions extends Omit<StoreOptions, 'create'>, Exposure, Networks {
  host?: string;
  /** 0 picks a free one. */
  port?: number;
  /** Stored, so it holds for later starts too. */
  maxLength?: MaxLength | 'auto';
  /** The apps besides capability distribution. By default, those that we ship. */
  apps?: AppFactory[];
  /** Also runs a relay, and names it to devices. */
  relay?: AttachRelay;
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
  /** Reads the certificate again now. */
  reload(): void;
  /** Takes no new connection, and gives the requests under way `graceMs` to finish. */
  close(graceMs?: number): Promise<void>;
}

/** The apps that a server runs besides capability distribution. */
const APPS: AppFactory[] = [contactCards];

interface Features {
  capabilities: Capabilities;
  apps: App[];
  signIn: SignIn;
  directory: DirectorySchedule;
  browser: BrowserFlow;
  postman: Postman;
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
  const directory = new DirectorySchedule(context.store, context.log);
  const browser = new BrowserFlow(signIn);
  const postman = new Postman(context);
  const routers = [
    appRoutes(context, apps),
    accountRoutes(context, apps),
    signInRoutes(context, signIn, browser),
    contactRoutes(context),
    kioskRoutes(context, capabilities, browser),
    consoleRoutes({ ...context, postman }),
    phoneRoutes(context, postman),
  ];
  return { capabilities, apps, signIn, directory, browser, postman, routers };
}

/** Keeps up what changes while a server runs: its place in invites, and its certificate. */
function keepUp({ health, certificate, stopped }: Context, tls: Exposure['tls']): () => void {
  const reload = (): void => {
    if (typeof tls === 'function') certificate?.reload(tls);
    certificate?.checkExpiry();
  };
  const timers = [setInterval(reload, RELOAD_MS), setInterval(() => health.refresh(), RENEW_MS)];
  for (const timer of timers) stopped.addEventListener('abort', () => clearInterval(timer));
  return reload;
}

/** Starts a group's server, and the group itself if the database has none. */
export async function startServer(options: ServerOptions): Promise<RunningServer> {
  const { host: given = DEFAULT_HOST, plainHttp = false, maxLength, domain, tls, relay } = options;
  const { log = pino({ enabled: false }), apps } = options;
  const host = plainAddress(given);
  checkExposure(options);
  among([...(options.trustProxy ?? []), ...(options.metricsFrom ?? [])]);
  const limits = { ...DEFAULT_LIMITS, ...options.limits };
  const connections = new Connections(limits);
  const acme = domain ? new Acme(domainOf(domain), host, options.acmeUrl) : undefined;
  const listener = createListener(plainHttp, limits, acme?.chooseProtocol.bind(acme));
  let answer: RequestListener = answerStarting;
  connections.watch(listener);
  listener.on('request', (request, response) => answer(request, response));
  // Phones come to port 443, and devices that joined before there was a name to the usual one.
  const onBothPorts = acme && options.port === undefined && options.publicUrl === undefined;
  const door = new NetServer({ noDelay: true }, (socket) => listener.emit('connection', socket));

  const stopping = new AbortController();
  setMaxListeners(0, stopping.signal);
  let store: Store | undefined;
  let presence: Presence | undefined;
  let context: (Context & Features) | undefined;
  let closed: Promise<void> | undefined;
  const stop = async (graceMs: number): Promise<void> => {
    // HTTP's own `close` would also cut answers that are made but not yet sent.
    for (const server of [listener, door]) NetServer.prototype.close.call(server);
    await connections.drain(graceMs);
    listener.close();
    stopping.abort();
    await context?.signIn.close();
    await context?.directory.close();
    await context?.postman.close();
    await context?.lastSeen.close();
    await presence?.leave();
    await store?.close();
  };
  const close = (graceMs = 0): Promise<void> => (closed ??= stop(graceMs));

  try {
    // The port comes first, so that one in use leaves the data as it was.
    await listen(listener, options.port ?? DEFAULT_PORT, host);
    if (onBothPorts) await listen(door, HTTPS_PORT, host);
    for (const server of [listener, door]) {
      server.on('error', (error) =>
        log.error({ code: codeOf(error) }, 'cannot accept a connection'),
      );
    }
    const { port, address: bound } = listener.address() as AddressInfo;
    const own = (): string[] => urlsOf(isWildcard(bound) ? bound : host, port);

    store = await openGroup({ ...options, create: true });
    const address = await addressFor(store, options, onBothPorts ? HTTPS_PORT : port, own);
    const core = createContext({ store, log, connections, stopped: stopping.signal }, limits);
    if (listener instanceof SecureServer) {
      const first = tls ? readTls(tls) : await certificateOf(store);
      core.certificate = new ServedCertificate(listener, first, address().pin, core);
      await acme?.start(core, core.certificate, !new URL(address().urls[0]!).port);
    }
    if (maxLength && maxLength !== plainSettings(await readSettings(store.read)).maxLength) {
      await store.write((writer) => updateSettings(writer, { maxLength }));
    }
    presence = new Presence(store, address, relay !== undefined);
    await presence.arrive();
    core.health.probe = presence.renew.bind(presence);
    await nameOwnRelay(store, relay !== undefined);

    context = { ...core, ...(await startFeatures(core, apps)) };
    answer = createRoutes(context, context.routers, options);
    if (relay) hostRelay(context, listener, relay, options.trustProxy);
    const reload = keepUp(context, acme ? undefined : tls);
    const url = own()[0]!.replace('https', plainHttp ? 'http' : 'https');
    return { url, port, address: address(), store, context, reload, close };
  } catch (error) {
    await close();
    throw error;
  }
}
