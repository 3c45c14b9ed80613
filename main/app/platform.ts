import type { Sealer } from '../../client/profile.js';
import type { JsonStore } from '../../device/app/settings.js';
import type { AppState } from '../../device/contracts/app.js';
import type { LaunchServer } from './supervisor.js';

/** What differs between the desktop app and the browser view. */
export interface Platform {
  shell: AppState['shell'];
  /** The system's key store, if there is one. */
  sealer?: Sealer;
  /** Opens `name.json` in `dir`. */
  openStore(dir: string, name: string): JsonStore;
  launchServer: LaunchServer;
  /** Without this and the next, the page opens the address itself. */
  openBrowser?(url: string): unknown;
  openConsole?(url: string, pin: string | null): void;
  setLoginItem?(wanted: boolean): void;
  openLog?(): Promise<void>;
}
