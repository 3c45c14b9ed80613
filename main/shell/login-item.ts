import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { app } from 'electron';
import { wrapError } from '../../protocol/errors.js';
import { APP_ID, autostartEntry, launchAgent } from './login-files.js';

/** What must follow the executable to start this app: nothing once it is packaged. */
export function ownArguments(): string[] {
  return app.isPackaged ? [] : [app.getAppPath()];
}

function setFile(path: string, text: string | false): void {
  if (text) {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text);
  } else {
    rmSync(path, { force: true });
  }
}

/** Makes the app start with `options` when the user logs in, or no longer. */
export function setLoginItem(wanted: boolean, options: string[]): void {
  const args = [...ownArguments(), ...options, '--hidden'];
  const command = [process.env.APPIMAGE ?? process.execPath, ...args];
  try {
    if (process.platform === 'win32') {
      app.setLoginItemSettings({ openAtLogin: wanted, args });
    } else if (process.platform === 'darwin') {
      // A login item takes no arguments there. Version 0.1.0 may have left one.
      app.setLoginItemSettings({ openAtLogin: false });
      const agent = join(app.getPath('home'), 'Library', 'LaunchAgents', `${APP_ID}.plist`);
      setFile(agent, wanted && launchAgent(command));
    } else {
      const entry = join(app.getPath('appData'), 'autostart', 'social-pal.desktop');
      setFile(entry, wanted && autostartEntry(command));
    }
  } catch (error) {
    throw wrapError('cannot-write', 'cannot change what starts at login', error);
  }
}
