import type { Logger } from 'pino';
import { codeOf } from '../../protocol/errors.js';
import type { Store } from '../db/store.js';
import { Replica } from '../graph/replica.js';
import { LastSeen } from '../group/last-seen.js';
import type { Connections } from './connections.js';
import { Downloads } from './downloads.js';
import { Health } from './health.js';
import type { Limits } from './limits.js';
import { RateLimits } from './limits.js';
import type { ServedCertificate } from './served-certificate.js';

/** The database, and the graph and settings in memory. */
export interface Core {
  store: Store;
  replica: Replica;
}

/** What every group of routes is given. */
export interface Context extends Core {
  connections: Connections;
  rates: RateLimits;
  downloads: Downloads;
  lastSeen: LastSeen;
  health: Health;
  /** None behind a proxy that ends TLS. */
  certificate?: ServedCertificate;
  /** Never give it a name, an ID, a token or a body. */
  log: Logger;
  /** Aborted when the server stops. */
  stopped: AbortSignal;
}

export function createContext(
  parts: Pick<Context, 'store' | 'log' | 'connections' | 'stopped'>,
  limits: Limits,
): Context {
  const { store, connections } = parts;
  const rates = new RateLimits(limits);
  const downloads = new Downloads(limits, rates, connections);
  const [replica, lastSeen] = [new Replica(store), new LastSeen(store)];
  return { ...parts, rates, downloads, replica, lastSeen, health: new Health(parts.log) };
}

/** Applies others' writes as they happen, so that no request has to wait for that. */
export function follow({ store, replica, log, stopped }: Context): void {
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
