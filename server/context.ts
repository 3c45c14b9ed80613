import type { Logger } from 'pino';
import type { App, Core } from './apps/app.js';
import { Capabilities } from './apps/capabilities.js';
import { APPS } from './apps/index.js';
import { Replica } from './replica.js';
import type { Store } from './store.js';

/** What every group of routes is given. */
export interface Context extends Core {
  capabilities: Capabilities;
  apps: App[];
  /** Never give it a name, an ID, a token or a body. */
  log: Logger;
}

export type AppFactory = (core: Core) => App;

/** Registers the apps, and reads the group into memory. */
export async function createContext(
  store: Store,
  log: Logger,
  more: AppFactory[] = APPS,
): Promise<Context> {
  const core: Core = { store, replica: new Replica(store) };
  const capabilities = new Capabilities(core);
  const apps = [capabilities, capabilities.signedSets, ...more.map((create) => create(core))];
  await core.replica.load(apps);
  return { ...core, capabilities, apps, log };
}
