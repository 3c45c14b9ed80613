import Conf from 'conf';
import { STORE_OPTIONS } from '../../device/app/settings.js';
import type { Platform } from '../app/platform.js';
import { serveInProcess } from '../app/supervisor.js';

/** Plain Node has no key store, tray or second process. */
export const browserPlatform: Platform = {
  shell: 'browser',
  openStore: (cwd, configName) => new Conf({ cwd, configName, ...STORE_OPTIONS }),
  launchServer: serveInProcess,
};
