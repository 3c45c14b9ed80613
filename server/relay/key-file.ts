// The file by which an operator tells a relay whom to admit. It holds public keys alone, so the
// relay needs no way to the server, and the server never hears from the relay.
import { readFileSync } from 'node:fs';
import { z } from 'zod';
import { decodeJson, toBase64Url } from '../../protocol/bytes.js';
import type { GroupSecret } from '../../protocol/capabilities.js';
import { type EpochSchedule, issuedEpochs } from '../../protocol/epochs.js';
import { SoPaLError, wrapError } from '../../protocol/errors.js';
import { relayPublicKey } from './keys.js';

const MAX_KEYS = 20_000;

const keyFileSchema = z.object({
  version: z.literal(1),
  /** Each epoch's public key, and the second at which the epoch ends. */
  keys: z.array(z.object({ key: z.string().length(43), end: z.int() })).min(1),
});

export type KeyFile = z.infer<typeof keyFileSchema>;

/** The keys of every epoch from `now` to `until`, in milliseconds, and of the one after. */
export function makeKeyFile(
  secret: GroupSecret,
  schedule: EpochSchedule,
  now: number,
  until: number,
): KeyFile {
  const keys: KeyFile['keys'] = [];
  for (let at = now, last = false; !last && keys.length < MAX_KEYS; ) {
    const [{ start, end }] = issuedEpochs(schedule, at);
    keys.push({ key: toBase64Url(relayPublicKey(secret.groupKey(start))), end });
    last = start * 1000 > until;
    at = end * 1000;
  }
  return { version: 1, keys };
}

export interface ServedKeys {
  serves(publicKey: Buffer): boolean;
  /** When the first of the groups runs out of keys, in milliseconds. */
  until: number;
}

/** @throws {SoPaLError} `unreadable`, `bad-keys` or `expired`. */
export function readKeyFiles(paths: string[], now: () => number = Date.now): ServedKeys {
  const ends = new Map<string, number>();
  const lasts = paths.map((path) => {
    const { keys } = readKeyFile(path);
    for (const { key, end } of keys) ends.set(key, end * 1000);
    const last = keys.at(-1)!.end * 1000;
    if (last > now()) return last;
    throw new SoPaLError('expired', `the keys in ${path} have expired: run admin relay-keys again`);
  });
  return {
    serves: (publicKey) => (ends.get(toBase64Url(publicKey)) ?? 0) > now(),
    until: Math.min(...lasts),
  };
}

function readKeyFile(path: string): KeyFile {
  let bytes: Buffer;
  try {
    bytes = readFileSync(path);
  } catch (error) {
    throw wrapError('unreadable', `cannot read ${path}`, error);
  }
  const file = decodeJson(bytes, keyFileSchema);
  if (!file) throw new SoPaLError('bad-keys', `${path} is not what admin relay-keys writes`);
  return file;
}
