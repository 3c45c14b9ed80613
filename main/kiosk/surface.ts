import { z } from 'zod';
import { nothing } from '../../device/app/actions/inputs.js';
import {
  type KioskActions,
  type KioskState,
  type Samples,
  STAY_MINUTES,
} from '../../device/contracts/kiosk.js';
import { action, type Handlers, type Surface } from '../../device/contracts/surface.js';
import { Kiosk, type KioskOptions } from './kiosk.js';

export interface KioskSurfaceOptions extends KioskOptions {
  /** Called once staff have given the PIN. */
  quit?: () => void;
  samples?: Samples;
}

/** Starts a kiosk's profile, for Electron's window or the browser view. Throws as `Kiosk.start`. */
export async function startKiosk(options: KioskSurfaceOptions): Promise<Surface<KioskState>> {
  const { quit, samples = null } = options;
  const kiosk = await Kiosk.start(options);
  const typed = z.string().max(1000);
  const actions: Handlers<KioskActions> = {
    signIn: action(z.object({ code: typed, keys: typed.optional() }), ({ code, keys }) =>
      kiosk.signIn(code, keys),
    ),
    showPhoneLink: action(nothing, () => void kiosk.signInByPhone()),
    hidePhoneLink: action(nothing, () => kiosk.cancelSignIn()),
    touch: action(nothing, () => kiosk.touch()),
    done: action(nothing, () => kiosk.done()),
    stayFindable: action(z.object({ minutes: z.literal(STAY_MINUTES).nullable() }), ({ minutes }) =>
      kiosk.stayFindable(minutes),
    ),
    startPairing: action(nothing, () => kiosk.startPairing()),
    endPairing: action(nothing, () => kiosk.endPairing()),
    proposeTie: action(nothing, () => void kiosk.proposeTie()),
    leave: action(z.object({ pin: typed }), async ({ pin }) => {
      await kiosk.setup.checkPin(pin);
      // The page gets its answer first.
      setImmediate(() => quit?.());
    }),
  };
  return {
    page: 'kiosk',
    actions,
    state: () => ({ ...kiosk.state, samples }),
    subscribe(listener) {
      kiosk.on('change', listener);
      return () => void kiosk.off('change', listener);
    },
    close: () => kiosk.close(),
  };
}
