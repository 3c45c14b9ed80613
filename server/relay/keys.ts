import { derive, isSignedBy, SigningKey } from '../../protocol/primitives.js';
import type { Ticket } from './messages.js';

function signingKey(groupKey: Uint8Array): SigningKey {
  return new SigningKey(derive(groupKey, 'relay key'));
}

/** The public half of the key that all members share in one epoch. It opens nothing. */
export function relayPublicKey(groupKey: Uint8Array): Buffer {
  return signingKey(groupKey).publicKey;
}

/**
 * Answers a relay's nonce for one epoch. Every member would give the very same bytes. The room
 * code is hidden under the group key; without one, the room is all zeros: "by my address".
 */
export function makeTicket(groupKey: Uint8Array, nonce: Uint8Array, code?: string): Ticket {
  const typed = code?.normalize('NFKC').trim().toLowerCase();
  const room = typed ? derive(groupKey, 'relay room', Buffer.from(typed)) : Buffer.alloc(32);
  const signer = signingKey(groupKey);
  return { key: signer.publicKey, room, signature: signer.sign('relay ticket', nonce, room) };
}

export function isValidTicket({ key, room, signature }: Ticket, nonce: Uint8Array): boolean {
  return isSignedBy(key, signature, 'relay ticket', nonce, room);
}
