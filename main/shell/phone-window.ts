import { randomUUID } from 'node:crypto';
import { BrowserWindow, screen, session } from 'electron';
import { confine } from './window.js';

const SIZE = { width: 375, height: 720 };

/** Shows the demo's phone at the edge of the screen, beside the app's window. */
export function openPhone(url: string): void {
  const { x, y, width, height } = screen.getPrimaryDisplay().workArea;
  const window = new BrowserWindow({
    ...SIZE,
    x: x + width - SIZE.width,
    y: y + Math.max(0, Math.round((height - SIZE.height) / 2)),
    useContentSize: true,
    autoHideMenuBar: true,
    webPreferences: { session: session.fromPartition(`phone-${randomUUID()}`), sandbox: true },
  });
  confine(window.webContents, new URL(url).origin, ['clipboard-sanitized-write']);
  window.loadURL(url).catch(() => window.isDestroyed() || window.close());
}
