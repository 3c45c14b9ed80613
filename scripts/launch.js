// Opens the app or the demo in its window, or else in the browser view. Arguments are passed on.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { constants } from 'node:os';
import { resolve } from 'node:path';

const root = resolve(import.meta.dirname, '..');
const [command = 'app', ...args] = process.argv.slice(2);

/** What Electron says on Linux when it cannot start at all, and what that means. */
/** @type {[RegExp, string][]} */
const OBSTACLES = [
  [/FATAL.*(sandbox|zygote_host|credentials\.cc)/i, "This system blocks Electron's sandbox"],
  [/error while loading shared libraries/, 'This system lacks a library that Electron needs'],
  [/Missing X server|platform failed to initialize/, 'The display cannot be opened'],
];

/** @type {import('node:child_process').ChildProcess | undefined} */
let child;

/** @returns {string | undefined} Electron's binary, which its package downloads on first use. */
function findElectron() {
  const { status } = spawnSync(process.execPath, ['-e', "require('electron')"], {
    cwd: root,
    stdio: ['ignore', 2, 2],
    timeout: 300_000,
  });
  const path = status === 0 ? createRequire(import.meta.url)('electron') : '';
  return existsSync(path) ? path : undefined;
}

/** @returns {string[]} */
function windowArguments() {
  // Chromium refuses to run its sandbox as root. For anyone else it stays on.
  const flags = process.getuid?.() === 0 ? ['--no-sandbox'] : [];
  if (command !== 'demo') return [root, ...flags, ...args];
  const file = args.find((arg, i) => !arg.startsWith('-') && args[i - 1] !== '--idle');
  const demo = file === undefined ? '--demo' : `--demo=${file}`;
  return [root, ...flags, demo, ...args.filter((arg) => arg !== file)];
}

/**
 * Runs a program to its end, and takes its exit code as ours.
 * @param {string} program @param {string[]} words @param {'inherit' | 'pipe'} stderr
 * @returns {Promise<string>} With `pipe`, the start of what it wrote to standard error.
 */
async function run(program, words, stderr) {
  if (!child) {
    // Ctrl-C reaches the child from the terminal; passing it on as well would count as a second.
    process.on('SIGINT', () => process.stdin.isTTY || child?.kill('SIGINT'));
    process.on('SIGTERM', () => child?.kill('SIGTERM'));
  }
  // npm runs scripts in the package's folder, but a path among the arguments is from the user's.
  const cwd = process.env.INIT_CWD;
  child = spawn(program, words, { stdio: ['inherit', 'inherit', stderr], cwd });
  let said = '';
  child.stderr?.on('data', (bytes) => {
    process.stderr.write(bytes);
    if (said.length < 10_000) said += bytes;
  });
  // A browser that the app has opened may hold the pipe for hours.
  child.once('exit', () => setTimeout(() => child?.stderr?.destroy(), 1000).unref());
  const [code, signal] = await once(child, 'close');
  process.exitCode = signal ? 128 + constants.signals[/** @type {'SIGINT'} */ (signal)] : code;
  return said;
}

/** @returns {Promise<string | undefined>} Why there could be no window, if there was none. */
async function runInWindow() {
  const isLinux = process.platform === 'linux';
  if (isLinux && !process.env.DISPLAY && !process.env.WAYLAND_DISPLAY) return 'There is no display';
  const electron = findElectron();
  if (!electron) return "Electron's binary is not to be had";
  const said = await run(electron, windowArguments(), isLinux ? 'pipe' : 'inherit');
  return process.exitCode ? OBSTACLES.find(([sign]) => sign.test(said))?.[1] : undefined;
}

const wantsText = args.some((arg) => ['--json', '--help', '-h'].includes(arg));
const obstacle = wantsText ? undefined : await runInWindow();
if (obstacle) console.error(`${obstacle}, so this runs in the browser view instead of a window.`);
if (wantsText || obstacle) {
  await run(process.execPath, [resolve(root, 'dist/cli.js'), command, ...args], 'inherit');
}
