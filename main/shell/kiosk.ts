import { type BrowserWindow, type Input, Menu, powerSaveBlocker } from 'electron';
import type { KioskState } from '../../device/contracts/kiosk.js';
import { feed, type Surface } from '../../device/contracts/surface.js';
import { keepPageAlive } from './kiosk-watchdog.js';
import { log } from './log.js';
import { openWindow } from './window.js';

/** A scanner needs letters, digits, Shift and Enter, and nobody needs more than Tab and arrows. */
function isShortcut({ control, alt, meta, key }: Input): boolean {
  return control || alt || meta || /^(F\d+|Browser.*|ContextMenu|Zoom.*)$/.test(key);
}

function lock(window: BrowserWindow): void {
  const contents = window.webContents;
  contents.on('before-input-event', (event, input) => {
    if (isShortcut(input)) event.preventDefault();
  });
  void contents.setVisualZoomLevelLimits(1, 1);

  const awake = powerSaveBlocker.start('prevent-display-sleep');
  window
    // The PIN ends the process, as do a signal and the system's shutdown, without asking the window.
    .on('close', (event) => event.preventDefault())
    .on('closed', () => powerSaveBlocker.stop(awake))
    .on('minimize', () => window.restore())
    .on('leave-full-screen', () => window.setKiosk(true))
    // A scanner types into whichever window has the focus.
    .on('blur', () => window.focus());
}

/** Opens the kiosk, locked to the whole screen. The demo gets a window that closes like any other. */
export function openKioskWindow(surface: Surface): BrowserWindow {
  const { samples, branding } = surface.state() as KioskState;
  const locked = samples === null;
  Menu.setApplicationMenu(null);
  const window = openWindow(surface, {
    permissions: ['media'],
    options: {
      width: 1280,
      height: 800,
      kiosk: locked,
      frame: !locked,
      backgroundColor: branding.colour,
      webPreferences: {
        devTools: false,
        disableDialogs: true,
        backgroundThrottling: false,
        navigateOnDragDrop: false,
      },
    },
  });
  if (locked) lock(window);
  keepPageAlive(window.webContents);
  feed(surface as Surface<KioskState>, ({ standing }) => log?.watch('kiosk', { standing }));
  return window;
}
