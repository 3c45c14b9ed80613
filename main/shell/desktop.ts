import { app as electron, Menu, Notification, nativeTheme } from 'electron';
import type { Announcement } from '../../device/app/announcer.js';
import type { JsonStore } from '../../device/app/settings.js';
import { feed, perform } from '../../device/contracts/surface.js';
import type { App } from '../app/app.js';
import { openAppWindow } from './app-window.js';
import { logState } from './log.js';
import { AppTray } from './tray.js';

export interface Desktop {
  show(): void;
  /** Takes the window, the tray icon and the menu away. */
  close(): void;
}

function setMenu(): void {
  Menu.setApplicationMenu(
    Menu.buildFromTemplate([
      { role: process.platform === 'darwin' ? 'appMenu' : 'fileMenu' },
      { role: 'editMenu' },
      { label: 'View', submenu: [{ role: 'zoomIn' }, { role: 'zoomOut' }, { role: 'resetZoom' }] },
      { role: 'windowMenu' },
    ]),
  );
}

/** Gives the app its place on the desktop: a window, a tray icon and notifications. */
export function moveIn(app: App, sizeFile: JsonStore, hidden: boolean): Desktop {
  const tray = new AppTray({
    show,
    setPaused: (paused) => perform(app, 'setPaused', { paused }).then(({ ok }) => ok || show()),
  });
  const states = feed(app, (state) => {
    tray.update(state);
    logState(app, state);
    const { theme } = state.settings;
    if (nativeTheme.themeSource !== theme) nativeTheme.themeSource = theme;
  });
  setMenu();
  const window = openAppWindow(app, sizeFile);
  // Under Wayland a window that is not yet shown may never be painted, and so never be ready.
  if (!hidden) {
    void Promise.race([
      new Promise<void>((resolve) => window.once('ready-to-show', resolve)),
      new Promise<void>((resolve) => window.webContents.once('did-finish-load', resolve)),
    ]).then(show);
  }

  function show(): void {
    if (window.isMinimized()) window.restore();
    window.show();
  }

  // A member who closes the window stays findable. Anyone else has nothing to keep running.
  let closing = false;
  window.on('close', (event) => {
    if (closing) return;
    event.preventDefault();
    if (app.life.session && !app.life.demo) window.hide();
    else electron.quit();
  });

  /** The one that is showing. Unless it is held, a click on it is lost. */
  let notification: Notification | undefined;
  function notify({ peer, title, body }: Announcement): void {
    if (window.isFocused() || !Notification.isSupported()) return;
    notification?.close();
    // Linux desktops read markup in the body.
    const text =
      process.platform === 'linux' ? body.replaceAll('<', '‹').replaceAll('>', '›') : body;
    notification = new Notification({ title, body: text, silent: true });
    notification.on('click', () => {
      app.summon(peer);
      show();
    });
    notification.show();
  }
  app.life.on('announce', notify);

  return {
    show,
    close() {
      if (closing) return;
      closing = true;
      app.life.off('announce', notify);
      states.stop();
      tray.close();
      Menu.setApplicationMenu(null);
      if (!window.isDestroyed()) window.close();
    },
  };
}
