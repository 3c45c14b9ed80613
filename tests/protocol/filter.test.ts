import { createCipheriv, randomBytes } from 'node:crypto';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { paddedCount } from '../../protocol/bundle.js';
import { buildFilter, probeFilter } from '../../protocol/filter.js';
import { findProven, prove, readProofs, shortlist } from '../../protocol/proofs.js';
import { withCode } from '../support/errors.js';

const indicesOf = (selection) =>
  [...selection].filter((_, at) => at % 2 === 0).sort((a, b) => a - b);
const range = (from, count) => Array.from({ length: count }, (_, i) => from + i);
const [tokenKey, proofKey] = [randomBytes(16), randomBytes(16)];

const everything = (items) =>
  Int32Array.from([...buildFilter(items, tokenKey).locators.entries()].flat());
const proofsOf = (items, selection, key = proofKey) => prove(items, selection, () => key);

/** The indices of the items that a challenge proves to the sender of their filter. */
function provenBy(items, challenge) {
  const proofs = readProofs(challenge, 30_000);
  const likely = shortlist(buildFilter(items, tokenKey).locators, proofs);
  return indicesOf(findProven(items, likely, () => proofKey, proofs));
}

function token(key, item) {
  return createCipheriv('aes-128-ecb', key, null)
    .update(item)
    .map((byte, i) => byte ^ item[i]);
}

test('a filter is what a second, slow implementation makes', () => {
  const items = randomBytes(16 * 200);
  const blocks = Math.ceil((200 * 12) / 64);
  const expected = new BigUint64Array(blocks);
  for (let at = 0; at < items.length; at += 16) {
    const bytes = token(tokenKey, items.subarray(at, at + 16));
    const block = Number((BigInt(bytes.readUInt32LE(4)) * BigInt(blocks)) >> 32n);
    for (let k = 0; k < 6; k++) {
      const bit = (bytes.readUInt32LE(8) >>> (5 * k)) & 31;
      expected[block] |= 1n << BigInt(bit + (k < 3 ? 0 : 32));
    }
  }
  expect(buildFilter(items, tokenKey).filter).toEqual(Buffer.from(expected.buffer));
});

test('a proof is the locator, then the last 12 bytes of AES(x) XOR x', () => {
  const item = randomBytes(16);
  expect(proofsOf(item, everything(item))).toEqual(
    Buffer.concat([token(tokenKey, item).subarray(0, 4), token(proofKey, item).subarray(4)]),
  );
});

test('the proofs leave exactly the intersection', () => {
  const count = (most) => fc.integer({ min: 0, max: most });
  fc.assert(
    fc.property(count(3000), count(20_000), count(500), (onlyOurs, onlyTheirs, both) => {
      const shared = randomBytes(16 * both);
      const ours = Buffer.concat([randomBytes(16 * (64 + onlyOurs)), shared]);
      const theirs = Buffer.concat([shared, randomBytes(16 * (64 + onlyTheirs))]);
      const { filter } = buildFilter(ours, tokenKey);
      const hits = probeFilter(theirs, tokenKey, filter, ours.length / 16);
      expect(provenBy(ours, proofsOf(theirs, hits))).toEqual(range(64 + onlyOurs, both));
    }),
    { seed: 1, numRuns: 60 },
  );
});

test('false positives are rare', () => {
  const { filter } = buildFilter(randomBytes(16 * 32_768), tokenKey);
  const hits = probeFilter(randomBytes(16 * 100_000), tokenKey, filter, 32_768);
  expect(hits.length / 2 / 100_000).toBeLessThan(0.02);
});

test('a proof under another key, or a right locator with a guess, proves nothing', () => {
  const items = randomBytes(16 * 64);
  const all = everything(items);
  expect(provenBy(items, proofsOf(items, all, tokenKey))).toEqual([]);
  const guesses = proofsOf(items, all).map((byte, i) => byte ^ Number(i % 16 === 15));
  expect(provenBy(items, guesses)).toEqual([]);
});

test('a proof that is sent twice counts once', () => {
  const items = randomBytes(16 * 64);
  const proof = proofsOf(items, everything(items).subarray(0, 2));
  expect(provenBy(items, Buffer.concat([proof, proof]))).toEqual([0]);
});

test('an overfull filter is refused, whether it is full all over or in places', () => {
  const items = randomBytes(16 * 10_000);
  const probe = (filter) => () => probeFilter(items, tokenKey, filter, 64);
  expect(probe(Buffer.alloc(96, 0xff))).toThrow(withCode('overfull-filter'));
  expect(probe(Buffer.alloc(96).fill(0xff, 0, 48))).toThrow(withCode('overfull-filter'));
  expect(probe(Buffer.alloc(88))).toThrow(withCode('malformed'));
});

test('too many proofs, or half of one, are refused', () => {
  const read = (size) => () => readProofs(Buffer.alloc(size), 2);
  expect(read(48)).toThrow(withCode('too-large'));
  expect(read(24)).toThrow(withCode('truncated'));
});

test('counts are padded to at least 64, and then by an eighth at most', () => {
  expect([0, 1, 64, 65, 72, 73, 1000, 35_000].map(paddedCount)).toEqual([
    64, 64, 64, 72, 72, 80, 1024, 36_864,
  ]);
  fc.assert(
    fc.property(fc.integer({ min: 64, max: 1_000_000 }), (size) => {
      const padded = paddedCount(size);
      return padded >= size && padded <= size * 1.125 && paddedCount(padded) === padded;
    }),
    { seed: 1 },
  );
});
