import { randomBytes, scrypt, timingSafeEqual } from 'node:crypto';
import { promisify } from 'node:util';
import Conf from 'conf';
import { z } from 'zod';
import { type JsonStore, STORE_OPTIONS } from '../../device/app/settings.js';
import { Allowance } from '../../protocol/allowance.js';
import { fromBase64Url, toBase64Url } from '../../protocol/bytes.js';
import { SoPaLError } from '../../protocol/errors.js';
import { type KioskSetup, kioskSetupSchema } from '../../protocol/kiosk-api.js';

const storedSchema = kioskSetupSchema.extend({
  version: z.literal(1),
  pin: z.object({ salt: z.string(), hash: z.string().length(43) }),
});

function hashPin(pin: string, salt: string): Promise<Buffer> {
  return promisify<string, string, number, Buffer>(scrypt)(pin, salt, 32);
}

/** The event's look and the PIN's hash, kept in `kiosk.json` for starts with the server away. */
export class StoredSetup {
  /** `undefined` until the server has first answered. */
  value: z.infer<typeof storedSchema> | undefined;
  readonly #open: () => JsonStore;
  readonly #tries = new Allowance(5, 1 / 30);

  constructor(profileDir: string) {
    this.#open = () => new Conf({ ...STORE_OPTIONS, cwd: profileDir, configName: 'kiosk' });
    try {
      this.value = storedSchema.parse(this.#open().store);
    } catch {
      // It is only a copy, and the server will send another.
    }
  }

  async replace({ pin, ...rest }: KioskSetup): Promise<void> {
    const salt = toBase64Url(randomBytes(16));
    const hash = toBase64Url(await hashPin(pin, salt));
    this.value = { ...rest, version: 1, pin: { salt, hash } };
    try {
      this.#open().store = this.value;
    } catch {
      // A kiosk on a full or read-only disk works from memory.
    }
  }

  /**
   * A kiosk that has never heard from its server has no PIN and no visitors, and takes any.
   * @throws {SoPaLError} `wrong-pin` or `rate-limited`.
   */
  async checkPin(pin: string): Promise<void> {
    if (!this.value) return;
    if (!this.#tries.take(performance.now())) {
      throw new SoPaLError('rate-limited', 'too many wrong PINs: wait half a minute');
    }
    const { salt, hash } = this.value.pin;
    if (!timingSafeEqual(await hashPin(pin, salt), fromBase64Url(hash))) {
      throw new SoPaLError('wrong-pin', 'that is not the PIN');
    }
  }
}
