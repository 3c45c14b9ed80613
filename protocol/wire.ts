// A frame is one message of the transport. Once the channel is up, it holds encrypted records.

import { TAG_BYTES } from './ciphers.js';
import { SoPaLError } from './errors.js';
import { LIMITS, PROTOCOL_VERSION } from './limits.js';
import { type CipherState, NOISE_MESSAGE_BYTES } from './noise.js';

/** A frame's first byte. */
export const FrameKind = { open: 1, accept: 2, sealed: 3, reject: 4 } as const;

export const RecordType = {
  membership: 1,
  hello: 2,
  persona: 3,
  note: 4,
  aside: 5,
  start: 16,
  agree: 17,
  size: 18,
  filter: 19,
  challenge: 20,
  response: 21,
  matched: 22,
  introduction: 23,
  abort: 24,
} as const;

export interface WireRecord {
  type: number;
  /** The discovery that the record belongs to, or 0. */
  run: number;
  body: Buffer;
}

const HEADER_BYTES = 9;
const CHUNK_BYTES = NOISE_MESSAGE_BYTES - TAG_BYTES;
/** Leaves room for the tags and for what precedes the records in a frame. */
const MAX_PLAINTEXT_BYTES = LIMITS.memberFrame - 16 * 1024;

/** Tells the peer no. It names our version, so a peer of another can say what is wrong. */
export function rejectionFrame(): Uint8Array {
  return Uint8Array.of(FrameKind.reject, PROTOCOL_VERSION);
}

/** Removes from `queue` as many records as fit in one frame, and returns them. */
export function takeFrameful(queue: WireRecord[]): WireRecord[] {
  let count = 0;
  let size = 0;
  while (count < Math.min(queue.length, LIMITS.recordsPerFrame)) {
    size += HEADER_BYTES + queue[count]!.body.length;
    if (size > MAX_PLAINTEXT_BYTES && count > 0) break;
    count++;
  }
  return queue.splice(0, count);
}

/** `prefix`, then the records as Noise messages of which all but the last are full. */
export function sealRecords(cipher: CipherState, prefix: Buffer, records: WireRecord[]): Buffer {
  const size = records.reduce((sum, { body }) => sum + HEADER_BYTES + body.length, 0);
  const plaintext = Buffer.allocUnsafe(size);
  let offset = 0;
  for (const { type, run, body } of records) {
    offset = plaintext.writeUInt8(type, offset);
    offset = plaintext.writeUInt32BE(run, offset);
    offset = plaintext.writeUInt32BE(body.length, offset);
    offset += body.copy(plaintext, offset);
  }
  const parts = [prefix];
  for (let start = 0; start < size; start += CHUNK_BYTES) {
    parts.push(...cipher.encrypt(plaintext.subarray(start, start + CHUNK_BYTES)));
  }
  // Frames leave the library, so they get memory of their own: Node's shared pool holds plaintext.
  const frame = Buffer.allocUnsafeSlow(parts.reduce((sum, part) => sum + part.length, 0));
  offset = 0;
  for (const part of parts) offset += part.copy(frame, offset);
  return frame;
}

/** @throws {SoPaLError} `tampered`, `truncated` or `too-large`. */
export function openRecords(cipher: CipherState, sealed: Buffer): WireRecord[] {
  const chunks: Buffer[] = [];
  let start = 0;
  do {
    chunks.push(cipher.decrypt(sealed.subarray(start, start + NOISE_MESSAGE_BYTES)));
    start += NOISE_MESSAGE_BYTES;
  } while (start < sealed.length);
  const plaintext = chunks.length === 1 ? chunks[0]! : Buffer.concat(chunks);

  const records: WireRecord[] = [];
  for (let offset = 0; offset < plaintext.length; ) {
    if (records.length === LIMITS.recordsPerFrame) {
      throw new SoPaLError('too-large', 'a message holds too many records');
    }
    const bodyAt = offset + HEADER_BYTES;
    const end = bodyAt > plaintext.length ? bodyAt : bodyAt + plaintext.readUInt32BE(offset + 5);
    if (end > plaintext.length) throw new SoPaLError('truncated', 'a message ends inside a record');
    const body = plaintext.subarray(bodyAt, end);
    records.push({ type: plaintext[offset]!, run: plaintext.readUInt32BE(offset + 1), body });
    offset = end;
  }
  return records;
}

export function unexpected(what: string): SoPaLError {
  return new SoPaLError('unexpected-message', `the peer sent ${what} out of turn`);
}
