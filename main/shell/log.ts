import { join } from 'node:path';
import { app as electron, shell } from 'electron';
import type { AppState } from '../../device/contracts/app.js';
import { codeOf, SoPaLError } from '../../protocol/errors.js';
import { LogFile } from '../../system/log-file.js';
import type { App } from '../app/app.js';

/** `undefined` until the app has a folder to itself. */
export let log: LogFile | undefined;

export function startLog(): void {
  const file = new LogFile(join(electron.getPath('userData'), 'social-pal.log'));
  log = file;
  file.write('start', {
    version: electron.getVersion(),
    electron: process.versions.electron,
    system: `${process.platform}-${process.arch}-${process.getSystemVersion().split('+')[0]}`,
  });
  electron.on('render-process-gone', (_event, _contents, { reason, exitCode }) =>
    file.write('page-gone', { reason, exitCode }),
  );
  electron.on('child-process-gone', (_event, { type, reason, exitCode }) =>
    file.write('process-gone', { type, reason, exitCode }),
  );
}

/** Notes how the app fares. Nothing here says who was near, or how many. */
export function logState({ life }: App, { member }: AppState): void {
  const sync = life.session?.device.state.sync;
  log?.watch('trouble', { code: codeOf(life.trouble) });
  log?.watch('sync', { cause: sync?.cause, clock: sync?.clock && 'wrong' });
  log?.watch('group', { standing: member?.standing, keyStore: member?.keyStore });
  log?.watch('network', { online: member?.online, paused: member?.paused });
  log?.watch('relay', { state: member?.relay.state, cause: member?.relay.cause });
  log?.watch('hosting', { status: member?.hosting?.status });
}

/** Opens the log in whatever the system reads text with. @throws {SoPaLError} `cannot-open`. */
export async function openLog(): Promise<void> {
  const { path } = log!;
  if (await shell.openPath(path)) {
    throw new SoPaLError('cannot-open', `no program here opens the log, which is ${path}`);
  }
}
