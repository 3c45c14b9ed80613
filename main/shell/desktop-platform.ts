import { shell } from 'electron';
import ElectronStore from 'electron-store';
import { STORE_OPTIONS } from '../../device/app/settings.js';
import type { Platform } from '../app/platform.js';
import type { Arguments } from './arguments.js';
import { openConsole } from './console-window.js';
import { keyStore } from './key-store.js';
import { launchServer } from './launch-server.js';
import { openLog } from './log.js';
import { setLoginItem } from './login-item.js';

/** Call it once Electron is ready. */
export async function desktopPlatform({ profileDir, network, demo }: Arguments): Promise<Platform> {
  const { interfaces = [] } = network;
  const options = ['--profile', profileDir, ...interfaces.flatMap((name) => ['--interface', name])];
  return {
    shell: 'desktop',
    sealer: demo ? undefined : await keyStore(),
    openStore: (cwd, name) => new ElectronStore({ cwd, name, ...STORE_OPTIONS }),
    launchServer,
    openBrowser: (url) => shell.openExternal(url),
    openConsole,
    openLog,
    setLoginItem: (wanted) => setLoginItem(wanted, options),
  };
}
