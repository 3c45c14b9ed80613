// Starts the real desktop app under Playwright. The benchmarks use this too, hence the types.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { _electron, type ElectronApplication } from 'playwright';
import { packageRoot } from '../../server/http/package-root.js';

const BINARIES: Record<string, string> = {
  darwin: 'Electron.app/Contents/MacOS/Electron',
  win32: 'electron.exe',
};

type Environment = Record<string, string>;

/** Electron's binary. Importing the `electron` package instead would try to download it. */
export function findElectron(): string | undefined {
  const installed = join(packageRoot(), 'node_modules/electron/dist');
  const folder = process.env.ELECTRON_OVERRIDE_DIST_PATH ?? installed;
  const binary = join(folder, BINARIES[process.platform] ?? 'electron');
  return existsSync(binary) ? binary : undefined;
}

/** A display of our own where Xvfb is installed, or else the user's, or else nothing. */
export async function openDisplay(): Promise<{ env: Environment; close(): void } | undefined> {
  const args = ['-displayfd', '1', '-screen', '0', '1920x1920x24', '-nolisten', 'tcp'];
  const server = spawn('Xvfb', args, { stdio: ['ignore', 'pipe', 'ignore'] });
  try {
    await once(server, 'spawn');
  } catch {
    const usable = process.platform !== 'linux' || process.env.DISPLAY;
    return usable ? { env: {}, close() {} } : undefined;
  }
  const [number] = await once(server.stdout, 'data');
  return { env: { DISPLAY: `:${String(number).trim()}` }, close: () => void server.kill() };
}

/** Starts the app from dist/, kept to loopback. */
export function startElectron(
  binary: string,
  args: string[],
  env: Environment,
): Promise<ElectronApplication> {
  return _electron.launch({
    executablePath: binary,
    args: [packageRoot(), '--no-sandbox', '--disable-gpu', '--interface', 'lo', ...args],
    env: { ...(process.env as Environment), ...env },
    timeout: 90_000,
  });
}
