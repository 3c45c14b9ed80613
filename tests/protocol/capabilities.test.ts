import { createCipheriv, createHash, createHmac } from 'node:crypto';
import { expect, test } from 'vitest';
import { Bundle, encodeBundle } from '../../protocol/bundle.js';
import { firstUnissued, issuedEpochs, reschedule } from '../../protocol/epochs.js';
import { startGroup } from '../support/group.js';
import { personaOf } from '../support/personas.js';

const star = Array.from({ length: 30 }, (_, i) => `me-f${i} f${i}-g${i}`).join(' ');

function valuesOf({ bundle }, degree, position = 0) {
  const { items, size } = bundle.set(bundle.header.epochs[position].start, degree);
  return Array.from({ length: size }, (_, i) => items.toString('hex', 16 * i, 16 * i + 16));
}

test("hashing one's friends' capabilities finds nothing in one's degree-1 sets", async () => {
  const group = await startGroup(star);
  const me = await personaOf(group, 'me');
  const { epochs, group: about } = me.bundle.header;
  const keys = [
    Buffer.alloc(32),
    ...[epochs[0].groupKey, about.signingKey].map((key) => Buffer.from(key, 'base64url')),
  ];
  const guesses = valuesOf(me, 0).flatMap((hex) => {
    const value = Buffer.from(hex, 'hex');
    return [
      value,
      ...['md5', 'sha1', 'sha256', 'sha512'].map((name) => createHash(name).update(value).digest()),
      ...keys.map((key) => createHmac('sha256', key).update(value).digest()),
      ...keys.map((key) => createCipheriv('aes-128-ecb', key.subarray(0, 16), null).update(value)),
    ].map((guess) => guess.toString('hex', 0, 16));
  });
  const held = valuesOf(me, 1);
  expect(held).toHaveLength(61);
  expect(guesses.filter((guess) => held.includes(guess))).toEqual([]);
});

test('the order of a degree-1 set changes with every download, within near and far', async () => {
  const group = await startGroup(star);
  const [one, other] = [
    valuesOf(await personaOf(group, 'me'), 1),
    valuesOf(await personaOf(group, 'me'), 1),
  ];
  for (const part of [
    [0, 31],
    [31, 61],
  ]) {
    expect(one.slice(...part)).not.toEqual(other.slice(...part));
    expect(one.slice(...part).sort()).toEqual(other.slice(...part).sort());
  }
});

test('no capability is the same in two epochs, two degrees or two groups', async () => {
  const people = [
    await personaOf(await startGroup(star), 'me'),
    await personaOf(await startGroup(star), 'me'),
  ];
  const all = people.flatMap((me) =>
    [0, 1].flatMap((degree) => [0, 1].flatMap((epoch) => valuesOf(me, degree, epoch))),
  );
  expect(new Set(all).size).toBe(2 * 2 * (31 + 61));
});

test('a bundle that is cut short, or from a newer version, is refused', async () => {
  const { header } = (await personaOf(await startGroup('a-b'), 'a')).bundle;
  const whole = encodeBundle(header, [Buffer.alloc(2 * 4 * 16)]);
  expect(new Bundle(whole).degrees).toBe(2);
  for (let size = 0; size < whole.length; size += 7) {
    expect(() => new Bundle(whole.subarray(0, size))).toThrow(
      expect.objectContaining({ code: 'bad-bundle' }),
    );
  }
  expect(() => new Bundle(encodeBundle({ version: 2 }, []))).toThrow(
    expect.objectContaining({ code: 'newer-version' }),
  );
});

test('a new epoch length leaves the issued epochs alone', () => {
  const daily = [{ from: 0, seconds: 86_400 }];
  const now = (10 * 86_400 + 5) * 1000;
  const hourly = reschedule(daily, 3600, now);
  expect(issuedEpochs(hourly, now)).toEqual([
    { start: 864_000, end: 950_400 },
    { start: 950_400, end: 1_036_800 },
  ]);
  expect(firstUnissued(hourly, now)).toBe(1_036_800);
  expect(issuedEpochs(hourly, 1_036_799_000)[1]).toEqual({ start: 1_036_800, end: 1_040_400 });
});
