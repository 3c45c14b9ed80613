import { createCipheriv, randomBytes } from 'node:crypto';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { paddedCount } from '../../protocol/bundle.js';
import { buildFilter, probeFilter } from '../../protocol/filter.js';
import { findProven, prove } from '../../protocol/proofs.js';
import { withCode } from '../support/errors.js';

const indicesOf = (selection) =>
  [...selection].filter((_, at) => at % 2 === 0).sort((a, b) => a - b);
const range = (from, count) => Array.from({ length: count }, (_, i) => from + i);
const [tokenKey, proofKey] = [randomBytes(16), randomBytes(16)];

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
  const { all } = buildFilter(item, tokenKey);
  expect(prove(item, all, proofKey)).toEqual(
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
      const { filter, all } = buildFilter(ours, tokenKey);
      const hits = probeFilter(theirs, tokenKey, filter, ours.length / 16);
      const matches = findProven(ours, all, proofKey, prove(theirs, hits, proofKey), 30_000);
      expect(indicesOf(matches)).toEqual(range(64 + onlyOurs, both));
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
  const everything = () => buildFilter(items, tokenKey).all;
  expect(
    findProven(items, everything(), proofKey, prove(items, everything(), tokenKey), 64),
  ).toHaveLength(0);
  const guesses = prove(items, everything(), proofKey).map(
    (byte, i) => byte ^ Number(i % 16 === 15),
  );
  expect(findProven(items, everything(), proofKey, guesses, 64)).toHaveLength(0);
});

test('a proof that is sent twice counts once', () => {
  const items = randomBytes(16 * 64);
  const { all } = buildFilter(items, tokenKey);
  const proof = prove(items, all.subarray(0, 2), proofKey);
  expect(indicesOf(findProven(items, all, proofKey, Buffer.concat([proof, proof]), 64))).toEqual([
    0,
  ]);
});

test('an overfull filter is refused, whether it is full all over or in places', () => {
  const items = randomBytes(16 * 10_000);
  const probe = (filter) => () => probeFilter(items, tokenKey, filter, 64);
  expect(probe(Buffer.alloc(96, 0xff))).toThrow(withCode('overfull-filter'));
  expect(probe(Buffer.alloc(96).fill(0xff, 0, 48))).toThrow(withCode('overfull-filter'));
  expect(probe(Buffer.alloc(88))).toThrow(withCode('malformed'));
});

test('too many proofs, or half of one, are refused', () => {
  const find = (size) => () =>
    findProven(randomBytes(16), Int32Array.of(0, 0), proofKey, Buffer.alloc(size), 2);
  expect(find(48)).toThrow(withCode('too-large'));
  expect(find(24)).toThrow(withCode('truncated'));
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
