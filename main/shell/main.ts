// Electron's entry.
import './node-18.js';
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { dialog, app as electron, session } from 'electron';
import { codeOf, messageOf, SoPaLError, wrapError } from '../../protocol/errors.js';
import { useSystemProxy } from '../../system/proxy.js';
import { launch } from '../app/launch.js';
import { defaultProfileDir } from '../folders.js';
import { printable } from '../terminal-text.js';
import { type Arguments, linkIn, parseArguments, USAGE } from './arguments.js';
import { moveIn } from './desktop.js';
import { desktopPlatform } from './desktop-platform.js';
import { openKioskWindow } from './kiosk.js';
import { log, startLog } from './log.js';
import { APP_ID } from './login-files.js';
import { ownArguments } from './login-item.js';
import { openPhone } from './phone-window.js';
import { registerPageScheme } from './window.js';

const GOODBYE_MS = 8000;
/** A machine that nobody watches must get to start the app again. */
const ERROR_BOX_MS = 60_000;

/** What must be closed before the process ends. */
let closeAll = async (): Promise<void> => {};

let exiting = false;

function complain(error: unknown): void {
  console.error(`social-pal: ${printable(messageOf(error))}`);
  log?.error('error', error);
}

async function exit(code: number): Promise<void> {
  if (exiting) return;
  exiting = true;
  log?.write('stop', { code });
  setTimeout(() => electron.exit(code), GOODBYE_MS);
  await closeAll().catch(complain);
  electron.exit(code);
}

async function fail(error: unknown): Promise<void> {
  complain(error);
  // Someone who started the app from its icon, by a link or at login sees no standard error.
  if (electron.isPackaged && !process.stderr.isTTY) {
    await electron.whenReady();
    const box = { message: 'Social PaL can’t start', detail: messageOf(error) };
    await Promise.race([dialog.showMessageBox({ type: 'error', ...box }), delay(ERROR_BOX_MS)]);
  }
  await exit(codeOf(error) === 'bad-argument' ? 2 : 1);
}

function quit(): void {
  void exit(0);
}

/** Gives Chromium a folder of its own for each profile. Its single-instance lock is kept there. */
function claimFolder({ demo, profileDir }: Arguments): boolean {
  const folder = demo
    ? mkdtempSync(join(tmpdir(), 'social-pal-window-'))
    : join(profileDir, 'window');
  try {
    mkdirSync(folder, { recursive: true, mode: 0o700 });
  } catch (error) {
    throw wrapError('cannot-write', `cannot use the folder ${profileDir}`, error);
  }
  if (demo)
    process.once('exit', () => rmSync(folder, { recursive: true, force: true, maxRetries: 3 }));
  electron.setPath('userData', folder);
  return demo !== undefined || electron.requestSingleInstanceLock();
}

/** Keeps the links and second starts that come before the window, and then passes them on. */
function listenForCalls(): (answer: (link: string | undefined) => void) => void {
  let early = linkIn(process.argv);
  let answer = (link: string | undefined): void => {
    early = link ?? early;
  };
  electron.on('second-instance', (_event, argv) => answer(linkIn(argv)));
  electron.on('open-url', (_event, url) => answer(url));
  electron.on('activate', () => answer(undefined));
  return (ready) => {
    answer = ready;
    if (early) answer(early);
  };
}

async function runKioskDemo({ demo, idleSeconds }: Arguments): Promise<void> {
  const { startKioskDemo } = await import('../kiosk/demo.js');
  const surface = await startKioskDemo({ file: demo?.file, idleSeconds, quit });
  closeAll = () => surface.close();
  openKioskWindow(surface);
}

async function runApp(args: Arguments, onCall: ReturnType<typeof listenForCalls>): Promise<void> {
  const demo = args.demo && (await (await import('../demo/demo.js')).startDemo(args.demo));
  for (const line of demo?.table ?? []) console.log(printable(line));
  const platform = await desktopPlatform(args);
  const { app, kiosk, close } = await launch({ ...args, platform, demo, quit });
  const sizeFile = platform.openStore(electron.getPath('userData'), 'size');
  const desktop = app.life.isKiosk ? undefined : moveIn(app, sizeFile, args.hidden);
  if (demo?.phoneUrl) openPhone(demo.phoneUrl);
  closeAll = () => {
    desktop?.close();
    return close();
  };

  onCall((link) => {
    if (app.life.isKiosk) return;
    desktop?.show();
    try {
      if (link) app.follow(link);
    } catch (error) {
      void dialog.showMessageBox({
        type: 'warning',
        message: 'This link can’t be used',
        detail: messageOf(error),
      });
    }
  });
  // The system starts the app without options, so links can only ever reach the default profile.
  if (!demo && args.profileDir === defaultProfileDir()) {
    electron.setAsDefaultProtocolClient('socialpal', process.execPath, ownArguments());
  }

  const surface = await kiosk;
  openKioskWindow(surface);
  desktop?.close();
}

/** An AppImage's own script turns the sandbox off, unasked, where the system blocks it. */
function insistOnSandbox(): void {
  const isOff = electron.commandLine.hasSwitch('no-sandbox');
  if (!isOff || !process.env.APPIMAGE || !electron.isPackaged || process.getuid?.() === 0) return;
  throw new SoPaLError(
    'no-sandbox',
    'this system blocks the sandbox of an AppImage: install the deb package instead',
  );
}

async function main(): Promise<void> {
  const args = parseArguments(process.argv.slice(1));
  if (args.help) console.log(USAGE);
  if (args.help || !claimFolder(args)) return electron.exit(0);
  startLog();
  insistOnSandbox();
  // Windows would otherwise take the window and its shortcut for two programs.
  if (process.platform === 'win32') electron.setAppUserModelId(APP_ID);
  const onCall = listenForCalls();
  registerPageScheme();
  await electron.whenReady();
  useSystemProxy((url) => session.defaultSession.resolveProxy(url));
  await (args.demo?.kiosk ? runKioskDemo(args) : runApp(args, onCall));
}

// Left alone, Electron would put up a dialog and wait behind it.
process.on('uncaughtException', complain).on('unhandledRejection', complain);
process.on('SIGINT', quit).on('SIGTERM', quit);
// Each session's spelling checker would fetch its dictionaries from Google, with a window or without.
electron.on('session-created', (made) => {
  made.setSpellCheckerLanguages([]);
  made.setSpellCheckerEnabled(false);
});
electron.on('window-all-closed', quit);
electron.on('before-quit', (event) => {
  event.preventDefault();
  quit();
});
main().catch(fail);
