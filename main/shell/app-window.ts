import { type BrowserWindow, Menu, nativeTheme, screen } from 'electron';
import { z } from 'zod';
import type { JsonStore } from '../../device/app/settings.js';
import type { App } from '../app/app.js';
import { appIcon } from './icons.js';
import { openWindow } from './window.js';

const LEAST = { width: 480, height: 480 };
const sizeSchema = z.object({
  width: z.int().min(LEAST.width).catch(1040),
  height: z.int().min(LEAST.height).catch(720),
  maximised: z.boolean().catch(false),
});

function rememberSize(window: BrowserWindow, file: JsonStore): void {
  window.on('close', () => {
    const { width, height } = window.getNormalBounds();
    try {
      file.store = { width, height, maximised: window.isMaximized() };
    } catch {
      // On a full disk the window must still close.
    }
  });
}

/** Electron has no menu for text unless one is made, and an invite has to be pasted. */
function offerEditing(window: BrowserWindow): void {
  window.webContents.on('context-menu', (_event, { isEditable, selectionText }) => {
    if (!isEditable && !selectionText) return;
    const roles = isEditable
      ? (['cut', 'copy', 'paste', 'selectAll'] as const)
      : (['copy'] as const);
    Menu.buildFromTemplate(roles.map((role) => ({ role }))).popup({ window });
  });
}

/** Opens the app's window, not yet shown, at the size that it last had. */
export function openAppWindow(app: App, file: JsonStore): BrowserWindow {
  const { width, height, maximised } = sizeSchema.parse(file.store);
  const room = screen.getPrimaryDisplay().workAreaSize;
  const window = openWindow(app, {
    permissions: ['clipboard-sanitized-write'],
    options: {
      title: 'Social PaL',
      icon: appIcon(256),
      show: false,
      width: Math.min(width, room.width),
      height: Math.min(height, room.height),
      minWidth: LEAST.width,
      minHeight: LEAST.height,
      autoHideMenuBar: true,
      backgroundColor: nativeTheme.shouldUseDarkColors ? '#111716' : '#f5f6f4',
    },
  });
  if (maximised) window.once('show', () => window.maximize());
  rememberSize(window, file);
  offerEditing(window);
  window.webContents.on('render-process-gone', (_event, { reason }) => {
    if (reason !== 'clean-exit' && reason !== 'launch-failed') window.reload();
  });
  return window;
}
