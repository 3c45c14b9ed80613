// The short code that two people compare before adding a tie. The proposer commits to its nonce
// before it sees the other's, so a device in the middle gets one guess in a million.

import { fromBase64Url, toBase64Url } from './bytes.js';
import { randomBytes } from './ciphers.js';
import { derive } from './primitives.js';

export function newNonce(): string {
  return toBase64Url(randomBytes(32));
}

export function commitTo(binding: Buffer, nonce: string): string {
  return toBase64Url(derive(binding, 'tie commitment', fromBase64Url(nonce)));
}

/** Six digits, as `123 456`. */
export function tieCode(binding: Buffer, proposerNonce: string, otherNonce: string): string {
  const bytes = derive(
    binding,
    'tie code',
    fromBase64Url(proposerNonce),
    fromBase64Url(otherNonce),
  );
  const digits = String(bytes.readUIntBE(0, 6) % 1_000_000).padStart(6, '0');
  return `${digits.slice(0, 3)} ${digits.slice(3)}`;
}
