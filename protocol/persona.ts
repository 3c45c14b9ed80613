import type { Bundle } from './bundle.js';
import { toBase64Url } from './bytes.js';
import type { Introduction } from './credential.js';
import type { SigningKey } from './primitives.js';

export const DEFAULT_SHOW_NAME_WITHIN = 2;

/** Someone that a device answers for. A laptop has one; a kiosk has one for each visitor. */
export interface Persona {
  /** A 32-bit number, unique on the device. */
  readonly id: number;
  readonly bundle: Bundle;
  /** The key that the bundle's credential names. */
  readonly deviceKey: SigningKey;
  /** `Infinity` shows the name to every member, with or without a path. */
  readonly showNameWithin: number;
  /** Whether someone is looking at the results. Two personas meet only if one of them is. */
  readonly seeking: boolean;
  /** When a visitor chose to stay findable at a kiosk, in milliseconds. */
  readonly checkedInAt?: number;
}

/** How much an introduction says. */
export type Showing = 'name' | 'name and ID';

export function introduce(persona: Persona, context: Uint8Array, showing: Showing): Introduction {
  const { credential, nameCredential } = persona.bundle.header;
  return {
    // A bundle from a server of release 0.1.0 has no way to show the name alone.
    credential: (showing === 'name' ? nameCredential : null) ?? credential ?? '',
    signature: toBase64Url(persona.deviceKey.sign('introduction', context)),
    checkedInAt: persona.checkedInAt,
  };
}
