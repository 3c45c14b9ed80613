// Starts the real desktop app under Playwright, on a display of its own where Xvfb is installed.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { _electron } from 'playwright';
import { onTestFinished } from 'vitest';
import { tempDir } from './cleanup.js';
import { findProgram, root } from './needs.js';

const BINARIES = { darwin: 'Electron.app/Contents/MacOS/Electron', win32: 'electron.exe' };

/** Electron's binary. Importing the `electron` package instead would try to download it. */
export function findElectron() {
  const folder =
    process.env.ELECTRON_OVERRIDE_DIST_PATH ?? join(root, 'node_modules/electron/dist');
  const binary = join(folder, BINARIES[process.platform] ?? 'electron');
  return existsSync(binary) ? binary : undefined;
}

export function needElectron(context) {
  return findElectron() ?? context.skip("Electron's binary is not installed");
}

/** A display and the environment that selects it, or nothing if there can be none. */
export async function openDisplay() {
  const xvfb = findProgram('Xvfb');
  if (!xvfb) {
    const usable = process.platform !== 'linux' || process.env.DISPLAY;
    return usable ? { env: {}, close() {} } : undefined;
  }
  const args = ['-displayfd', '1', '-screen', '0', '1920x1920x24', '-nolisten', 'tcp'];
  const server = spawn(xvfb, args, { stdio: ['ignore', 'pipe', 'ignore'] });
  const [number] = await once(server.stdout, 'data');
  return { env: { DISPLAY: `:${String(number).trim()}` }, close: () => void server.kill() };
}

/** Starts the app from dist/, kept to loopback, with `home` for its configuration folder. */
export function startElectron(binary, args, { home, env }) {
  return _electron.launch({
    executablePath: binary,
    args: [root, '--no-sandbox', '--disable-gpu', '--interface', 'lo', ...args],
    env: { ...process.env, XDG_CONFIG_HOME: home, ...env },
    timeout: 90_000,
  });
}

/**
 * Starts the app for one test, or skips the test with the reason.
 * Returns Playwright's `app` and the first window's `page`. Both end with the test.
 */
export async function launchApp(context, args, env = {}) {
  const binary = needElectron(context);
  const display = (await openDisplay()) ?? context.skip('there is no display and no Xvfb');
  onTestFinished(() => display.close());
  const app = await startElectron(binary, args, {
    home: tempDir(),
    env: { ...display.env, ...env },
  });
  const child = app.process();
  onTestFinished(async () => {
    const stuck = setTimeout(() => child.kill('SIGKILL'), 15_000);
    await app.close().catch(() => {});
    clearTimeout(stuck);
  });
  const page = await app.firstWindow({ timeout: 90_000 });
  page.setDefaultTimeout(60_000);
  return { app, page };
}
