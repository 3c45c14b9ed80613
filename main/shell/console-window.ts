import { randomUUID } from 'node:crypto';
import { BrowserWindow, session } from 'electron';
import { pinOf } from '../../protocol/ciphers.js';
import { confine } from './window.js';

/** Chromium's verdicts on a certificate. */
const TRUST = 0;
const REFUSE = -2;

let open: BrowserWindow | undefined;

/** Shows the operator's console of the hosted group, trusting its pinned certificate alone. */
export function openConsole(url: string, pin: string | null): void {
  if (!open || open.isDestroyed()) {
    // A session remembers its verdicts, and the next group hosted here may have another pin.
    const own = session.fromPartition(`console-${randomUUID()}`);
    own.setCertificateVerifyProc(({ certificate }, decide) =>
      decide(pinOf(certificate.data) === pin ? TRUST : REFUSE),
    );
    open = new BrowserWindow({
      width: 1100,
      height: 780,
      autoHideMenuBar: true,
      webPreferences: { session: own, sandbox: true, spellcheck: false },
    });
    confine(open.webContents, new URL(url).origin, ['clipboard-sanitized-write']);
    const window = open;
    window.loadURL(url).catch(() => window.isDestroyed() || window.close());
  }
  open.show();
}
