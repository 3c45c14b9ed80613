import { makeTicket } from '../../protocol/relay-keys.js';
import { PIECE_BYTES } from '../../protocol/relay-messages.js';

export const GROUP_KEY = Buffer.alloc(32, 7);
export const NONCE = Buffer.alloc(32, 1);
export const TICKET = makeTicket(GROUP_KEY, NONCE, 'room');

/** One valid message of each kind. */
export const RELAY_SAMPLES = [
  { kind: 'challenge', nonce: NONCE },
  { kind: 'join', tickets: [TICKET, TICKET] },
  { kind: 'welcome', peers: [1, 2, 3] },
  { kind: 'open', peer: 1 },
  { kind: 'close', peer: 1 },
  { kind: 'left', peer: 1 },
  { kind: 'piece', peer: 1, bytes: Buffer.alloc(PIECE_BYTES) },
  { kind: 'frame', peer: 1, bytes: Buffer.alloc(34, 1) },
];
