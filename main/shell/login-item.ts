import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { app } from 'electron';
import { wrapError } from '../../protocol/errors.js';

/** What must follow the executable to start this app: nothing once it is packaged. */
export function ownArguments(): string[] {
  return app.isPackaged ? [] : [app.getAppPath()];
}

/** One argument of an `Exec` line, by the Desktop Entry Specification's two layers of escapes. */
function quoted(argument: string): string {
  const inner = argument.replace(/["`$\\]/g, '\\$&');
  return `"${inner.replaceAll('\\', '\\\\').replaceAll('\n', '\\n').replaceAll('%', '%%')}"`;
}

/** Electron has no call for this on Linux, where desktops read an autostart folder. */
function setAutostart(wanted: boolean, args: string[]): void {
  const folder = join(app.getPath('appData'), 'autostart');
  const file = join(folder, 'social-pal.desktop');
  if (!wanted) {
    rmSync(file, { force: true });
    return;
  }
  const command = [process.env.APPIMAGE ?? process.execPath, ...args].map(quoted).join(' ');
  mkdirSync(folder, { recursive: true });
  writeFileSync(file, `[Desktop Entry]\nType=Application\nName=Social PaL\nExec=${command}\n`);
}

/** Makes the app start with `options` when the user logs in, or no longer. */
export function setLoginItem(wanted: boolean, options: string[]): void {
  const args = [...ownArguments(), ...options, '--hidden'];
  try {
    if (process.platform === 'linux') setAutostart(wanted, args);
    else app.setLoginItemSettings({ openAtLogin: wanted, args });
  } catch (error) {
    throw wrapError('cannot-write', 'cannot change what starts at login', error);
  }
}
