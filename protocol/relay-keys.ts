import { z } from 'zod';
import { toBase64Url } from './bytes.js';
import type { GroupSecret } from './capabilities.js';
import type { EpochSchedule } from './epochs.js';
import { issuedEpochs } from './epochs.js';
import { derive, isSignedBy, SigningKey } from './primitives.js';
import type { Ticket } from './relay-messages.js';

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

const MAX_KEYS = 20_000;

/** Public keys alone, so a relay that has them learns no secret. */
export const keyFileSchema = z.object({
  version: z.literal(1),
  /** Where later keys are to be had. */
  server: z
    .object({ urls: z.array(z.url({ protocol: /^https$/ })).min(1), pin: z.string().nullable() })
    .optional(),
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
