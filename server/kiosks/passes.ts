// A pass shows that someone has just signed in at a kiosk, so that the kiosk need not keep their
// code and the server need not keep a record. It serves to propose a tie, and for nothing else.
import { timingSafeEqual } from 'node:crypto';
import { encodeJson } from '../../protocol/bytes.js';
import { SoPaLError } from '../../protocol/errors.js';
import type { Store } from '../db/store.js';

const PASS_MS = 3_600_000;

function passFor({ secret }: Store, kiosk: string, person: number, expiresAt: number): string {
  const mac = secret.key('kiosk pass', encodeJson([kiosk, person, expiresAt]));
  return `${person}.${expiresAt}.${mac.toString('base64url')}`;
}

export function issuePass(store: Store, kiosk: string, person: number): string {
  return passFor(store, kiosk, person, Math.round(store.now()) + PASS_MS);
}

/** Whose pass it is. @throws {SoPaLError} `bad-pass` if it is false, old or another kiosk's. */
export function readPass(store: Store, kiosk: string, pass: string): number {
  const [person = 0, expiresAt = 0] = pass.split('.', 2).map(Number);
  const given = Buffer.from(pass);
  const genuine = Buffer.from(passFor(store, kiosk, person, expiresAt));
  if (given.length === genuine.length && timingSafeEqual(given, genuine)) {
    if (expiresAt > store.now()) return person;
  }
  throw new SoPaLError('bad-pass', 'that sign-in is too old: sign in again');
}
