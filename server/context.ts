import type { Logger } from 'pino';
import { codeOf } from '../protocol/errors.js';
import type { App, AppFactory, Core } from './apps/app.js';
import { Capabilities } from './apps/capabilities.js';
import { APPS } from './apps/index.js';
import { LastSeen } from './group/last-seen.js';
import type { Connections } from './http/connections.js';
import { Downloads } from './http/downloads.js';
import { type Limits, RateLimits } from './http/limits.js';
import { Replica } from './replica.js';
import { SignIn } from './sign-in/sign-in.js';

/** What every group of routes is given. */
export interface Context extends Core {
  capabilities: Capabilities;
  apps: App[];
  signIn: SignIn;
  connections: Connections;
  rates: RateLimits;
  downloads: Downloads;
  lastSeen: LastSeen;
  /** Never give it a name, an ID, a token or a body. */
  log: Logger;
  /** Aborted when the server stops. */
  stopped: AbortSignal;
}

interface Parts extends Pick<Context, 'store' | 'log' | 'connections' | 'stopped'> {
  limits: Limits;
  apps?: AppFactory[];
}

/** Registers the apps, reads the group into memory, and follows its changes until `stopped`. */
export async function createContext({
  limits,
  apps: more = APPS,
  ...parts
}: Parts): Promise<Context> {
  const { store, connections, log } = parts;
  const core: Core = { store, replica: new Replica(store) };
  const capabilities = new Capabilities(core);
  const apps = [capabilities, capabilities.signedSets, ...more.map((create) => create(core))];
  await core.replica.load(apps);
  const rates = new RateLimits(limits);
  const downloads = new Downloads(limits, rates, connections);
  const context = {
    ...parts,
    ...core,
    capabilities,
    apps,
    rates,
    downloads,
    signIn: new SignIn(store, log),
    lastSeen: new LastSeen(store),
  };
  follow(context);
  return context;
}

/** Applies others' writes as they happen, so that no request has to wait for that. */
function follow({ store, replica, log, stopped }: Context): void {
  let failing = false;
  const report = (error?: unknown): void => {
    if (failing === (error !== undefined) || stopped.aborted) return;
    failing = !failing;
    if (failing) log.error({ code: codeOf(error) }, 'cannot follow the database');
    else log.info('following the database again');
  };
  const stop = store.database.watch(() => replica.catchUp().then(report, report));
  stopped.addEventListener('abort', stop);
}
