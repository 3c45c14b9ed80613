import type { Surface } from '../device/contracts/surface.js';
import { type LaunchOptions, launch } from '../main/app/launch.js';
import { defaultProfileDir } from '../main/folders.js';
import { browserPlatform } from '../main/view/browser-platform.js';
import { serveView } from '../main/view/view-server.js';
import { untilStopped } from './lifetime.js';
import { print } from './output.js';

interface Shown {
  surface: Surface;
  /** A surface that may come to take the first one's place. */
  next?: Promise<Surface>;
  close(): Promise<void>;
}

/** Serves what `start` makes and prints its link, until Ctrl-C or until it calls `quit`. */
async function showInBrowser(start: (quit: () => void) => Promise<Shown>): Promise<void> {
  const over = new AbortController();
  const shown = await start(() => over.abort());
  const announce = (url: string): void => print(`open ${url}`);
  const view = await serveView(shown.surface, { onLink: announce });
  try {
    const stopped = untilStopped(undefined, over.signal);
    announce(view.url);
    await (shown.next
      ? Promise.race([stopped, shown.next.then(view.show).then(() => stopped)])
      : stopped);
  } finally {
    over.abort();
    await view.close();
    await shown.close();
  }
}

/** Shows a profile, or a demo, which it then closes. A profile that does not open is an error. */
export function showApp(options: Partial<LaunchOptions>): Promise<void> {
  return showInBrowser(async (quit) => {
    const { profileDir = defaultProfileDir() } = options;
    const { app, kiosk, close } = await launch({
      ...options,
      profileDir,
      platform: browserPlatform,
      quit,
    });
    if (app.life.isKiosk) return { surface: await kiosk, close };
    if (!app.life.trouble) return { surface: app, next: kiosk, close };
    await close();
    throw app.life.trouble;
  });
}

export function showKioskDemo(file: string | undefined): Promise<void> {
  return showInBrowser(async (quit) => {
    const { startKioskDemo } = await import('../main/kiosk/demo.js');
    const surface = await startKioskDemo({ file, quit });
    return { surface, close: () => surface.close() };
  });
}
