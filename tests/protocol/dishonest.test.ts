// What a member can and cannot do by breaking the rules inside the channel.
import { randomBytes } from 'node:crypto';
import { expect, test } from 'vitest';
import { encodeIntegers } from '../../protocol/bytes.js';
import { Discovery } from '../../protocol/discovery.js';
import { RecordType } from '../../protocol/wire.js';
import { withCode } from '../support/errors.js';
import { startGroup } from '../support/group.js';
import { personaOf } from '../support/personas.js';

/** Passes records between two sides, each on its own binding, through `tamper(record, sender)`. */
function run(
  personas,
  { bindings = Array(2).fill(randomBytes(32)), tamper = (record) => record } = {},
) {
  const queue = [];
  const sides = personas.map(
    (persona, i) =>
      new Discovery({
        role: i === 0 ? 'initiator' : 'responder',
        persona,
        epoch: persona.bundle.header.epochs[1].start,
        degrees: 2,
        binding: bindings[i],
        run: 1,
        now: Date.now,
        send: (type, body) => queue.push([i, { type, body }]),
      }),
  );
  for (const [from, record] of queue) {
    const { type, body } = tamper(record, from);
    sides[1 - from].receive(type, body);
  }
  return sides.map(({ finding }) => finding);
}

const replacing = (type, body, sender = 1) => ({
  tamper: (record, from) => (from === sender && record.type === type ? { type, body } : record),
});

async function people(...ids) {
  const group = await startGroup('a-b b-c c-d d-e e-f a-x b-x');
  return Promise.all(ids.map((id) => personaOf(group, id)));
}

test("a member in the middle cannot pass on another's length", async () => {
  const friends = await people('a', 'b');
  expect(run(friends).map(({ length }) => length)).toEqual([1, 1]);
  // It has a channel with each, reads every record, and hands it to the other unchanged.
  const relayed = run(friends, { bindings: [randomBytes(32), randomBytes(32)] });
  expect(relayed.map(({ length, credential }) => [length, credential])).toEqual([
    [null, null],
    [null, null],
  ]);
});

test("a member cannot echo the other side's proofs", async () => {
  let challenge;
  const tamper = (record) => {
    if (record.type === RecordType.challenge) challenge = record.body;
    return record.type === RecordType.response ? { ...record, body: challenge } : record;
  };
  const friends = await people('a', 'b');
  expect(() => run(friends, { tamper })).toThrow(withCode('bad-proof'));
});

test.each([
  ['c', 2],
  ['e', 4],
])('%s gets no nearer by claiming a match in its near set', async (id, length) => {
  const [mine] = run(await people('a', id), replacing(RecordType.matched, encodeIntegers(1)));
  expect(mine.length).toBe(length);
});

test('a direct tie that shows no credential counts as length 2', async () => {
  const [mine] = run(await people('a', 'b'), replacing(RecordType.introduction, Buffer.alloc(0)));
  expect([mine.length, mine.credential]).toEqual([2, null]);
});

test("another's credential is useless without their key, and so is an old introduction", async () => {
  const [a, b, x] = await people('a', 'b', 'x');
  expect(() => run([a, { ...b, deviceKey: x.deviceKey }])).toThrow(withCode('bad-credential'));
  let overheard;
  run([x, b], {
    tamper: (record, from) => {
      if (from === 1 && record.type === RecordType.introduction) overheard = record.body;
      return record;
    },
  });
  expect(() => run([a, x], replacing(RecordType.introduction, overheard))).toThrow(
    withCode('bad-credential'),
  );
});

test.each([
  ['too-large', RecordType.size, encodeIntegers(2 ** 21), 1],
  ['malformed', RecordType.size, encodeIntegers(65), 1],
  ['malformed', RecordType.size, Buffer.alloc(3), 1],
  ['overfull-filter', RecordType.filter, Buffer.alloc(96, 0xff), 0],
  ['too-large', RecordType.challenge, Buffer.alloc(16 * 65), 1],
  ['truncated', RecordType.challenge, Buffer.alloc(17), 1],
])('a bad record ends the discovery with %s (type %i)', async (code, type, body, sender) => {
  const friends = await people('a', 'b');
  expect(() => run(friends, replacing(type, body, sender))).toThrow(withCode(code));
});

test('only padded counts are sent, and a name only within the chosen length', async () => {
  const sent = [];
  const tamper = (record) => sent.push(record) && record;
  const [mine, theirs] = run(await people('a', 'd'), { tamper });
  expect([mine.length, mine.common, mine.credential, theirs.credential]).toEqual([
    3,
    [],
    null,
    null,
  ]);
  const bodies = (type) => sent.filter((record) => record.type === type).map(({ body }) => body);
  expect(bodies(RecordType.size)).toEqual(Array(4).fill(encodeIntegers(64)));
  expect(bodies(RecordType.introduction).map(({ length }) => length)).toEqual([0, 0]);
});
