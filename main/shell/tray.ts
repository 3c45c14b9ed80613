import { app as electron, Menu, Tray } from 'electron';
import type { AppState } from '../../device/contracts/app.js';
import { counted } from '../../device/wording.js';
import { appIcon, trayIcon } from './icons.js';

export interface TrayActions {
  show(): void;
  setPaused(paused: boolean): void;
}

function summaryOf({ member }: AppState, count: number): string {
  if (!member) return 'Not in a group';
  if (member.paused) return 'Paused';
  return count === 0 ? 'Nobody nearby' : `${counted(count, 'person', 'people')} nearby`;
}

/** The icon in the tray, with the number of people nearby. */
export class AppTray {
  readonly #icon = appIcon(64);
  readonly #tray = new Tray(trayIcon(this.#icon, 0));
  #summary = '';

  constructor(private readonly actions: TrayActions) {
    this.#tray.on('click', actions.show);
  }

  update(state: AppState): void {
    const { member } = state;
    const count = member?.peers.filter(({ length }) => length !== 0).length ?? 0;
    const summary = summaryOf(state, count);
    if (summary === this.#summary) return;
    this.#summary = summary;
    this.#tray.setImage(trayIcon(this.#icon, count));
    this.#tray.setToolTip(`Social PaL: ${summary}`);
    this.#tray.setContextMenu(
      Menu.buildFromTemplate([
        { label: summary, enabled: false },
        { label: 'Open Social PaL', click: this.actions.show },
        {
          label: member?.paused ? 'Resume' : 'Pause',
          visible: member !== null,
          click: () => this.actions.setPaused(!member?.paused),
        },
        { type: 'separator' },
        { label: 'Quit', click: () => electron.quit() },
      ]),
    );
  }

  close(): void {
    this.#tray.destroy();
  }
}
