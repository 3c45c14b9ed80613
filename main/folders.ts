import { homedir } from 'node:os';
import { join } from 'node:path';

/** The same folder as Electron's `userData`, so that the command and the desktop app share it. */
function applicationData(): string {
  const { APPDATA, XDG_CONFIG_HOME } = process.env;
  const base =
    process.platform === 'win32'
      ? APPDATA || join(homedir(), 'AppData', 'Roaming')
      : process.platform === 'darwin'
        ? join(homedir(), 'Library', 'Application Support')
        : XDG_CONFIG_HOME || join(homedir(), '.config');
  return join(base, 'Social PaL');
}

export function defaultProfileDir(): string {
  return join(applicationData(), 'profile');
}

export function defaultDataDir(): string {
  return join(applicationData(), 'server');
}
