// Opens the app or the demo in its window, or else in the browser view. Arguments are passed on.
import { spawn, spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { constants } from 'node:os';
import { resolve } from 'node:path';

const root = resolve(import.meta.dirname, '..');
const [command = 'app', ...args] = process.argv.slice(2);

/** @returns {string | undefined} Electron's binary, which its package downloads on first use. */
function findElectron() {
  const script = "console.log(require('electron'))";
  const { stdout } = spawnSync(process.execPath, ['-e', script], { cwd: root, timeout: 300_000 });
  const path = String(stdout).trim().split('\n').at(-1) ?? '';
  return existsSync(path) ? path : undefined;
}

/** @returns {[string, string[]]} */
function choose() {
  /** @type {[string, string[]]} */
  const inTerminal = [process.execPath, [resolve(root, 'dist/cli.js'), command, ...args]];
  if (args.some((arg) => ['--json', '--help', '-h'].includes(arg))) return inTerminal;

  const { DISPLAY, WAYLAND_DISPLAY } = process.env;
  const hasDisplay = process.platform !== 'linux' || DISPLAY || WAYLAND_DISPLAY;
  const electron = hasDisplay && findElectron();
  if (!electron) {
    const lack = hasDisplay ? "Electron's binary is not to be had" : 'There is no display';
    console.error(`${lack}, so this runs in the browser view instead of a window.`);
    return inTerminal;
  }
  // Chromium refuses to run its sandbox as root.
  const flags = process.getuid?.() === 0 ? ['--no-sandbox'] : [];
  if (command !== 'demo') return [electron, [root, ...flags, ...args]];
  const file = args.find((arg, i) => !arg.startsWith('-') && args[i - 1] !== '--idle');
  const demo = file === undefined ? '--demo' : `--demo=${file}`;
  return [electron, [root, ...flags, demo, ...args.filter((arg) => arg !== file)]];
}

// npm runs scripts in the package's folder, but a path among the arguments is from the user's.
const child = spawn(...choose(), { stdio: 'inherit', cwd: process.env.INIT_CWD });
// Ctrl-C reaches the child from the terminal; passing it on as well would count as a second.
process.on('SIGINT', () => process.stdin.isTTY || child.kill('SIGINT'));
process.on('SIGTERM', () => child.kill('SIGTERM'));
child.on('exit', (code, signal) => process.exit(signal ? 128 + constants.signals[signal] : code));
