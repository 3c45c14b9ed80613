// Encryption at rest, for client secrets, provider tokens and sign-ins under way.
import { createCipheriv, createDecipheriv, randomBytes } from 'node:crypto';
import { encodeJson, fromBase64Url, toBase64Url } from '../../protocol/bytes.js';
import type { GroupSecret } from '../../protocol/capabilities.js';
import { SoPaLError } from '../../protocol/errors.js';

const NONCE_BYTES = 12;
const TAG_BYTES = 16;

/**
 * The group's secret lies in the same database. This variable adds a part of the key that does
 * not, and a sealed value starts with a mark that says whether it was used.
 */
const OUTER_KEY = 'SOCIAL_PAL_SEALING_KEY';
const MARKS = { inner: 'a', outer: 'b' };

function keyOf(secret: GroupSecret, mark: string): Buffer {
  const outer = mark === MARKS.outer ? (process.env[OUTER_KEY] ?? '') : '';
  return secret.key('sealing', Buffer.from(outer));
}

/** Seals JSON with AES-256-GCM. It opens only for the same `place`, so rows cannot be swapped. */
export function seal(secret: GroupSecret, place: string, value: unknown): string {
  const mark = process.env[OUTER_KEY] ? MARKS.outer : MARKS.inner;
  const nonce = randomBytes(NONCE_BYTES);
  const cipher = createCipheriv('aes-256-gcm', keyOf(secret, mark), nonce);
  cipher.setAAD(Buffer.from(place));
  const parts = [nonce, cipher.update(encodeJson(value)), cipher.final(), cipher.getAuthTag()];
  return mark + toBase64Url(Buffer.concat(parts));
}

/** @throws {SoPaLError} `sealed`. */
export function unseal<T>(secret: GroupSecret, place: string, sealed: string): T {
  const bytes = fromBase64Url(sealed.slice(1));
  try {
    const key = keyOf(secret, sealed.charAt(0));
    const decipher = createDecipheriv('aes-256-gcm', key, bytes.subarray(0, NONCE_BYTES));
    decipher.setAAD(Buffer.from(place)).setAuthTag(bytes.subarray(-TAG_BYTES));
    const plain = decipher.update(bytes.subarray(NONCE_BYTES, -TAG_BYTES));
    return JSON.parse(Buffer.concat([plain, decipher.final()]).toString()) as T;
  } catch {
    const message = `the server cannot open a stored secret: is ${OUTER_KEY} as it was?`;
    throw new SoPaLError('sealed', message);
  }
}
