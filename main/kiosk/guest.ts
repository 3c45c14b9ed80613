import { randomInt } from 'node:crypto';
import { Bundle, type Person } from '../../protocol/bundle.js';
import { decodeJson, splitParcel } from '../../protocol/bytes.js';
import { SoPaLError } from '../../protocol/errors.js';
import { admissionSchema } from '../../protocol/kiosk-api.js';
import type { Persona } from '../../protocol/persona.js';
import type { SigningKey } from '../../protocol/primitives.js';

/** A person whose bundle the kiosk holds, in memory alone, until `forget`. */
export class Guest {
  /** Random, so that it tells nobody how many came before. 0 would mean a laptop. */
  readonly id = randomInt(1, 2 ** 32);
  readonly bundle: Bundle;
  readonly me: Person;
  readonly pass: string;
  /** A keyed hash of their code, by which a second scan is known even with the server away. */
  mark: string | undefined;
  /** Set while they have chosen to be findable. */
  stay: { from: number; until: number } | undefined;
  /** Their personas at other kiosks that were there before they chose to stay. */
  readonly earlierSelves = new Set<string>();
  readonly #parcel: Buffer;
  readonly #deviceKey: SigningKey;

  /** Takes over the server's answer. @throws {SoPaLError} `bad-reply`, or as `Bundle`. */
  constructor(parcel: Buffer, deviceKey: SigningKey) {
    this.#parcel = parcel;
    this.#deviceKey = deviceKey;
    try {
      const parts = splitParcel(parcel);
      const admission = parts && decodeJson(parts.header, admissionSchema);
      const bundle = parts && new Bundle(parts.attachment);
      if (!admission || !bundle?.header.me) {
        throw new SoPaLError('bad-reply', "the server's answer cannot be read");
      }
      this.bundle = bundle;
      this.me = bundle.header.me;
      this.pass = admission.pass;
    } catch (error) {
      parcel.fill(0);
      throw error;
    }
  }

  get bytes(): number {
    return this.#parcel.length;
  }

  /** Their name goes to direct ties alone, who could tell anyway, unless they are findable. */
  persona(seeking: boolean): Persona {
    return {
      id: this.id,
      bundle: this.bundle,
      deviceKey: this.#deviceKey,
      showNameWithin: this.stay ? Number.POSITIVE_INFINITY : 1,
      checkedInAt: this.stay?.from,
      seeking,
    };
  }

  /** Zeroes their capabilities. No link may be using them. */
  forget(): void {
    this.bundle.wipe();
    this.#parcel.fill(0);
  }
}
