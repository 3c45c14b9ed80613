import { plainAddress, siteOf } from '../../protocol/addresses.js';
import { Allowance } from '../../protocol/allowance.js';
import { SoPaLError } from '../../protocol/errors.js';
import type { DeviceRow } from '../db/schema.js';
import { Cache } from '../graph/cache.js';

const MIB = 1024 * 1024;

export const DEFAULT_LIMITS = {
  /** Requests by one device, at once and then each second. A download counts once more per MiB. */
  deviceBurst: 2000,
  devicePerSecond: 50,
  /** Wrong tokens from one address, at once and then each second. */
  failureBurst: 100,
  failuresPerSecond: 1,
  /** Connections on which no device has yet shown its token. */
  strangers: 4096,
  /** For a TLS handshake, for a request's head, and for each `stepBytes` of its body. */
  stepMs: 10_000,
  stepBytes: 8192,
  /** How long an answer may lie unread. */
  unreadMs: 30_000,
  /** Once the first in line for a download has waited this long, newcomers are refused. */
  queueMs: 500,
  /** Downloads made and not yet taken, by one device and by all. */
  unsentPerDevice: 32 * MIB,
  unsent: 256 * MIB,
};
export type Limits = typeof DEFAULT_LIMITS;

/** A kiosk asks for all of its visitors. */
const KIOSK_SHARE = 10;
const TRACKED = 50_000;

/**
 * Counts what each device asks for, and what each address gets wrong. Requests as such are never
 * counted by address, since a whole conference may share one. Counts are this instance's own.
 */
export class RateLimits {
  readonly #limits: Limits;
  readonly #devices = new Cache<string, Allowance>(TRACKED);
  readonly #sites = new Cache<string, Allowance>(TRACKED);

  constructor(limits: Limits) {
    this.#limits = limits;
  }

  /** @throws {SoPaLError} `rate-limited`. */
  admit(device: DeviceRow): void {
    if (this.#allowanceOf(device).take(performance.now())) return;
    throw new SoPaLError('rate-limited', 'this device asks too often: try again shortly');
  }

  /** Counts a download against the device that has had it. */
  charge(device: DeviceRow, bytes: number): void {
    this.#allowanceOf(device).charge(bytes / MIB);
  }

  /**
   * Counts a wrong token, and returns the error to throw: `failure`, or `rate-limited` after too
   * many. A right token never comes here, so no neighbour's failures can lock it out.
   */
  refusal(address: string | undefined, failure: SoPaLError): SoPaLError {
    const { failureBurst, failuresPerSecond } = this.#limits;
    const site = siteOf(plainAddress(address));
    const allowance = allowanceIn(this.#sites, site, failureBurst, failuresPerSecond);
    if (allowance.take(performance.now())) return failure;
    return new SoPaLError('rate-limited', 'too many wrong tokens have come from this network');
  }

  #allowanceOf({ id, kind }: DeviceRow): Allowance {
    const share = kind === 'kiosk' ? KIOSK_SHARE : 1;
    const { deviceBurst, devicePerSecond } = this.#limits;
    return allowanceIn(this.#devices, id, share * deviceBurst, share * devicePerSecond);
  }
}

function allowanceIn(
  cache: Cache<string, Allowance>,
  key: string,
  burst: number,
  perSecond: number,
): Allowance {
  const known = cache.get(key);
  if (known) return known;
  const allowance = new Allowance(burst, perSecond);
  cache.keep(key, allowance);
  return allowance;
}
