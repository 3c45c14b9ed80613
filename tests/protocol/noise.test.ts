import { randomBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Handshake } from '../../protocol/noise.js';
import { openRecords, sealRecords } from '../../protocol/wire.js';
import { withCode } from '../support/errors.js';
import { needData } from '../support/needs.js';
import { playVector } from './noise-vectors.js';

function channel(prologues = ['same', 'same']) {
  const initiator = new Handshake('initiator', Buffer.from(prologues[0]));
  const responder = new Handshake('responder', Buffer.from(prologues[1]));
  responder.read(initiator.write());
  initiator.read(responder.write());
  const { sender } = initiator.split();
  const { receiver } = responder.split();
  return {
    seal: (body) => sealRecords(sender, Buffer.alloc(0), [{ type: 7, run: 9, body }]),
    open: (frame) => openRecords(receiver, frame),
  };
}

test('the channel reproduces the published Noise vectors', (context) => {
  const file = needData(context, 'noise/nn-25519-aesgcm-sha256.json');
  const { vectors } = JSON.parse(readFileSync(file, 'utf8'));
  expect(vectors).toHaveLength(3);
  for (const vector of vectors) {
    const { messages, hashes } = playVector(vector);
    expect(messages).toEqual(vector.messages);
    expect(hashes).toEqual(Array(2).fill(vector.handshake_hash ?? hashes[0]));
  }
});

test('another prologue fails the handshake', () => {
  expect(() => channel(['version 1', 'version 2'])).toThrow(withCode('tampered'));
});

test('a key of low order is refused', () => {
  const responder = new Handshake('responder', Buffer.alloc(0));
  responder.read(Buffer.alloc(32));
  expect(() => responder.write()).toThrow(withCode('malformed'));
});

test.each([0, 1, 65_509, 65_510, 65_511, 131_029, 400_000])(
  'a record of %i bytes arrives whole',
  (size) => {
    const { seal, open } = channel();
    const body = randomBytes(size);
    const frame = seal(body);
    expect(frame.length).toBe(size + 9 + 16 * Math.ceil((size + 9) / 65_519));
    const [record, ...more] = open(frame);
    expect([record.type, record.run, record.body.equals(body), more]).toEqual([7, 9, true, []]);
  },
);

test('a changed, repeated, reordered or shortened frame is refused', () => {
  const attacks = {
    changed: ({ seal, open }) =>
      open(seal(Buffer.alloc(8)).map((byte, i) => byte ^ Number(i === 3))),
    repeated: ({ seal, open }) => {
      const frame = seal(Buffer.alloc(8));
      open(frame);
      open(frame);
    },
    reordered: ({ seal, open }) => open([seal(Buffer.alloc(8)), seal(Buffer.alloc(8))][1]),
  };
  for (const attack of Object.values(attacks)) {
    expect(() => attack(channel())).toThrow(withCode('tampered'));
  }
  const { seal, open } = channel();
  expect(() => open(seal(Buffer.alloc(100_000)).subarray(0, 65_535))).toThrow(
    withCode('truncated'),
  );
});
