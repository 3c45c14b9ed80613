import { randomBytes } from 'node:crypto';
import { toBase64Url } from '../../protocol/bytes.js';
import type { GroupSecret } from '../../protocol/capabilities.js';
import { sha256 } from '../../protocol/ciphers.js';

export function newToken(): string {
  return toBase64Url(randomBytes(32));
}

/** How a token is stored. It is random, so a plain hash is enough. */
export function hashToken(token: string): string {
  return toBase64Url(sha256(token));
}

/** How something guessable is stored: `email:ada@example.com`, or `id:` and a person's ID. */
export function hashIdentifier(secret: GroupSecret, identifier: string): string {
  return secret.key('identifier', Buffer.from(identifier)).toString('base64url', 0, 18);
}

export function hashEmail(secret: GroupSecret, address: string): string {
  return hashIdentifier(secret, `email:${address}`);
}

export function hashId(secret: GroupSecret, id: string): string {
  return hashIdentifier(secret, `id:${id}`);
}
