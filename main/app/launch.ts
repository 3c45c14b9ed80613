import type { Surface } from '../../device/contracts/surface.js';
import { startKiosk } from '../kiosk/surface.js';
import type { AppOptions } from './actions/context.js';
import { App } from './app.js';

export interface LaunchOptions extends AppOptions {
  /** How long a kiosk waits for an idle visitor. */
  idleSeconds?: number;
  /** The link of the place to put a kiosk in. */
  place?: string;
}

/** The app, and the kiosk that takes its place once the profile turns out to be a kiosk's. */
export interface Launched {
  app: App;
  /** Never settles for a member's profile. */
  kiosk: Promise<Surface>;
  close(): Promise<void>;
}

export async function launch(options: LaunchOptions): Promise<Launched> {
  const { profileDir, platform, idleSeconds, quit } = options;
  const app = await App.start(options);
  const { life } = app;
  const kiosk = new Promise<void>((resolve) => {
    const check = (): void => void (life.isKiosk && resolve());
    life.on('change', check);
    check();
  }).then(() => {
    return startKiosk({
      profileDir,
      sealer: platform.sealer,
      ...life.home?.network,
      idleSeconds,
      place: options.place,
      quit,
    });
  });
  return {
    app,
    kiosk,
    async close() {
      await app.close();
      if (life.isKiosk) await (await kiosk.catch(() => undefined))?.close();
    },
  };
}
