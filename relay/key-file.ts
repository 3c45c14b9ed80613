// The file by which an operator tells a relay whom to admit.
import { readFileSync } from 'node:fs';
import { decodeJson, toBase64Url } from '../protocol/bytes.js';
import { SoPaLError, wrapError } from '../protocol/errors.js';
import { type KeyFile, keyFileSchema } from '../protocol/relay-keys.js';

export interface ServedKeys {
  serves(publicKey: Buffer): boolean;
  /** When they run out, in milliseconds. */
  until: number;
}

export function servedKeys(keys: KeyFile['keys'], now: () => number = Date.now): ServedKeys {
  const ends = new Map(keys.map(({ key, end }) => [key, end * 1000]));
  return {
    serves: (publicKey) => (ends.get(toBase64Url(publicKey)) ?? 0) > now(),
    until: keys.reduce((last, { end }) => Math.max(last, end * 1000), 0),
  };
}

/** @throws {SoPaLError} `unreadable` or `bad-keys`. */
export function readKeyFile(path: string): KeyFile {
  let bytes: Buffer;
  try {
    bytes = readFileSync(path);
  } catch (error) {
    throw wrapError('unreadable', `cannot read ${path}`, error);
  }
  // A shell on Windows may have saved it as UTF-16, or with a byte order mark.
  const text = new TextDecoder(bytes[0] === 0xff ? 'utf-16le' : 'utf-8').decode(bytes);
  const file = decodeJson(Buffer.from(text), keyFileSchema);
  if (!file) throw new SoPaLError('bad-keys', `${path} is not what admin relay-keys writes`);
  return file;
}
