// The file by which an operator tells a relay whom to admit.
import { readFileSync } from 'node:fs';
import { decodeJson, toBase64Url } from '../protocol/bytes.js';
import { SoPaLError, wrapError } from '../protocol/errors.js';
import type { KeyFile } from '../protocol/relay-keys.js';
import { keyFileSchema } from '../protocol/relay-keys.js';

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
