// What a device and a relay say to each other: one kind byte, then a body. Peers are known by
// numbers that the relay gives out. It swaps the addressee's for the sender's as it forwards.
import { SoPaLError } from './errors.js';

/** The WebSocket subprotocol, which carries the version. */
export const RELAY_PROTOCOL = 'social-pal-relay.1';
export const NONCE_BYTES = 32;
/** A longer frame of the channel is sent in several pieces. */
export const PIECE_BYTES = 64 * 1024;
export const MAX_MESSAGE_BYTES = 5 + PIECE_BYTES;
export const MAX_TICKETS = 4;
export const MAX_ROOM_SIZE = 500;
const TICKET_BYTES = 128;

/** Why a relay turns a device away, as WebSocket close codes. */
export const REFUSALS = { 'not-member': 4001, full: 4002 } as const;

export interface Ticket {
  key: Buffer;
  room: Buffer;
  signature: Buffer;
}

export type PeerMessage =
  | { kind: 'open' | 'close' | 'left'; peer: number }
  /** `piece` is followed by more of the same frame; `frame` ends it. */
  | { kind: 'piece' | 'frame'; peer: number; bytes: Uint8Array };

export type RelayMessage =
  | { kind: 'challenge'; nonce: Buffer }
  | { kind: 'join'; tickets: Ticket[] }
  /** Those already in the room. The newcomer opens a channel to each. */
  | { kind: 'welcome'; peers: number[] }
  /** Sent back as it is, for a browser, which cannot ping. */
  | { kind: 'echo' }
  | PeerMessage;

const KINDS = [
  'challenge',
  'join',
  'welcome',
  'open',
  'close',
  'left',
  'piece',
  'frame',
  'echo',
] as const;

export function encodeRelayMessage(message: RelayMessage): Buffer {
  return Buffer.concat([Uint8Array.of(KINDS.indexOf(message.kind)), ...bodyOf(message)]);
}

function bodyOf(message: RelayMessage): Uint8Array[] {
  switch (message.kind) {
    case 'challenge':
      return [message.nonce];
    case 'join':
      return message.tickets.flatMap(({ key, room, signature }) => [key, room, signature]);
    case 'echo':
      return [];
    case 'welcome':
      return message.peers.map(encodePeer);
    case 'piece':
    case 'frame':
      return [encodePeer(message.peer), message.bytes];
    default:
      return [encodePeer(message.peer)];
  }
}

function encodePeer(peer: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32BE(peer);
  return bytes;
}

/**
 * The result shares memory with `bytes`.
 * @throws {SoPaLError} `malformed` for anything that `encodeRelayMessage` would not write.
 */
export function decodeRelayMessage(bytes: Buffer): RelayMessage {
  const kind = KINDS[bytes[0] ?? -1];
  const body = bytes.subarray(1);
  expect(kind !== undefined && bytes.length <= MAX_MESSAGE_BYTES);
  switch (kind) {
    case 'challenge':
      expect(body.length === NONCE_BYTES);
      return { kind, nonce: body };
    case 'join':
      expect(body.length > 0 && body.length <= MAX_TICKETS * TICKET_BYTES);
      return { kind, tickets: split(body, TICKET_BYTES).map(decodeTicket) };
    case 'echo':
      expect(body.length === 0);
      return { kind };
    case 'welcome':
      return { kind, peers: split(body, 4).map((peer) => peer.readUInt32BE()) };
    case 'piece':
    case 'frame':
      expect(kind === 'piece' ? body.length === 4 + PIECE_BYTES : body.length >= 4);
      return { kind, peer: body.readUInt32BE(), bytes: body.subarray(4) };
    default:
      expect(body.length === 4);
      return { kind, peer: body.readUInt32BE() };
  }
}

function decodeTicket(bytes: Buffer): Ticket {
  return {
    key: bytes.subarray(0, 32),
    room: bytes.subarray(32, 64),
    signature: bytes.subarray(64),
  };
}

function split(body: Buffer, size: number): Buffer[] {
  expect(body.length % size === 0);
  return Array.from({ length: body.length / size }, (_, i) =>
    body.subarray(i * size, (i + 1) * size),
  );
}

function expect(condition: boolean): asserts condition {
  if (!condition) throw new SoPaLError('malformed', 'a message of the relay is malformed');
}
