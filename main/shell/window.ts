import { join } from 'node:path';
import {
  BrowserWindow,
  type BrowserWindowConstructorOptions,
  type IpcMainEvent,
  type IpcMainInvokeEvent,
  protocol,
  type Session,
  session,
  type WebContents,
} from 'electron';
import {
  type Feed,
  feed,
  type Outcome,
  perform,
  type Surface,
} from '../../device/contracts/surface.js';
import { CHANNELS } from '../../preload/bridge.js';
import { packageRoot } from '../../server/http/package-root.js';
import { pageFile } from '../view/page-files.js';
import { log } from './log.js';

/** Pages come from a scheme of our own, as the packaged app gives `file:` no privileges. */
const SCHEME = 'app';
const REFUSED: Outcome = { ok: false, code: 'refused', message: 'this page may not ask for that' };

export interface WindowOptions {
  options?: BrowserWindowConstructorOptions;
  /** Electron's names for what the page may use, such as `media`. All else is denied. */
  permissions?: string[];
}

/** Must be called before Electron is ready. */
export function registerPageScheme(): void {
  protocol.registerSchemesAsPrivileged([
    { scheme: SCHEME, privileges: { standard: true, secure: true } },
  ]);
}

/** Keeps a page at `origin`, with no pop-ups, no embedded views and only `permissions`. */
export function confine(contents: WebContents, origin: string, permissions: string[]): void {
  const stay = (event: { preventDefault(): void }, url: string): void => {
    if (!url.startsWith(`${origin}/`)) event.preventDefault();
  };
  contents.on('will-navigate', stay);
  contents.on('will-redirect', stay);
  contents.on('will-attach-webview', (event) => event.preventDefault());
  contents.setWindowOpenHandler(() => ({ action: 'deny' }));
  contents.session.setPermissionCheckHandler((_asker, wanted) => permissions.includes(wanted));
  contents.session.setPermissionRequestHandler((_asker, wanted, decide) =>
    decide(permissions.includes(wanted)),
  );
}

/** A session for one page. It is held in memory alone, so it leaves nothing on disk. */
function sessionFor(page: string): Session {
  const own = session.fromPartition(page);
  if (!own.protocol.isProtocolHandled(SCHEME)) {
    own.protocol.handle(SCHEME, async (request) => {
      const { body, ...rest } = await pageFile(page, new URL(request.url).pathname.slice(1));
      return new Response(body, rest);
    });
  }
  return own;
}

/** Answers the window's own top frame while it shows our page, and nobody else. */
function bridge(window: BrowserWindow, surface: Surface, origin: string): void {
  const contents = window.webContents;
  const trusted = ({ senderFrame }: IpcMainEvent | IpcMainInvokeEvent): boolean =>
    senderFrame === contents.mainFrame && senderFrame.url.startsWith(`${origin}/`);

  let states: Feed | undefined;
  const stop = (): void => {
    states?.stop();
    states = undefined;
  };
  const start = (): void => {
    stop();
    states = feed(surface, (state) => contents.send(CHANNELS.state, state));
  };

  contents.ipc.on(CHANNELS.describe, (event) => {
    event.returnValue = trusted(event) ? Object.keys(surface.actions) : [];
  });
  contents.ipc.on(CHANNELS.watch, (event) => {
    if (trusted(event)) start();
  });
  contents.ipc.handle(CHANNELS.act, async (event, name: unknown, input: unknown) => {
    if (!trusted(event)) return REFUSED;
    const outcome = await perform(surface, name, input);
    if (!outcome.ok) log?.write('failed', { action: String(name), code: outcome.code });
    states?.flush();
    return outcome;
  });
  // A hidden window is sent nothing, so that it costs nothing.
  window.on('hide', stop).on('show', start).on('closed', stop);
  contents.on('render-process-gone', stop).on('destroyed', stop);
}

/** Opens a surface's page in a sandboxed window. */
export function openWindow(surface: Surface, wanted: WindowOptions = {}): BrowserWindow {
  const { options = {}, permissions = [] } = wanted;
  const origin = `${SCHEME}://${surface.page}`;
  const window = new BrowserWindow({
    ...options,
    webPreferences: {
      ...options.webPreferences,
      session: sessionFor(surface.page),
      preload: join(packageRoot(), 'dist', 'electron', 'preload.cjs'),
      sandbox: true,
      contextIsolation: true,
      nodeIntegration: false,
      spellcheck: false,
    },
  });
  confine(window.webContents, origin, permissions);
  bridge(window, surface, origin);
  // Loading fails only when the window is closed first.
  window.loadURL(`${origin}/`).catch(() => {});
  return window;
}
