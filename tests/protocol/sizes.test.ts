// What the sizes of frames show, and how much of them is held.
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { expect, test } from 'vitest';
import { Link } from '../../protocol/link.js';
import { RecordType } from '../../protocol/wire.js';
import { eventually } from '../support/devices.js';
import { startGroup } from '../support/group.js';
import { Intruder } from '../support/intruder.js';
import { linkUp, personaOf } from '../support/personas.js';

const LONG = 'bartholomew.featherstonehaugh@example.com';
const names = { me: 'Al', [LONG]: 'Bartholomew Featherstonehaugh-Cholmondeley III' };
const TIES = `me-${LONG} ${LONG}-two me-a a-two me-b b-two a-other two-three three-four four-five`;

/** Who sent each frame, and its size. */
function traffic({ inFlight, flush }) {
  const frames = [];
  for (; inFlight.length > 0; flush(1)) frames.push([inFlight[0].to, inFlight[0].frame.length]);
  return frames;
}

test('frames are the same at lengths 1 to 4 and with no path, whatever the matches and names', async () => {
  const group = await startGroup(TIES, { names });
  const me = await personaOf(group, 'me');
  const seen = [];
  for (const id of [LONG, 'two', 'other', 'three', 'four', 'five']) {
    const link = linkUp([me], [await personaOf(group, id)]);
    seen.push({ frames: traffic(link), ...link.sides[0].met[0].finding });
  }
  expect(seen.map(({ length, via }) => [length, via])).toEqual([
    [1, 0],
    [2, 3],
    [2, 1],
    [3, 3],
    [4, 1],
    [null, 0],
  ]);
  for (const { frames } of seen) expect(frames).toEqual(seen[0].frames);
});

test('a name that is shown later has one size too', async () => {
  const group = await startGroup(TIES, { names });
  const five = await personaOf(group, 'five');
  const frames = [];
  for (const id of ['me', LONG]) {
    const link = linkUp([await personaOf(group, id)], [five]);
    link.flush();
    const [meeting] = link.sides[0].met;
    meeting.send({ type: 'reveal', introduction: meeting.introduction('name and ID') });
    frames.push(traffic(link));
  }
  expect(frames[0]).toEqual(frames[1]);
});

test('a run that waits holds nothing of the frame that it came in', async () => {
  setFlagsFromString('--expose-gc');
  const collect = runInNewContext('gc');
  const held = () => collect() ?? process.memoryUsage().arrayBuffers / 2 ** 20;
  const group = await startGroup(TIES);
  const [me, peer] = [await personaOf(group, 'me'), await personaOf(group, 'four')];
  const inbox = [];
  const groupKeys = () => me.bundle.groupKeys(Date.now());
  const send = (frame) => inbox.push(frame);
  const link = new Link({ role: 'responder', now: Date.now, groupKeys, send });
  link.attach([me], { met() {} });

  // Each run's filter arrives beside 4 MiB of nothing, and its response never does.
  const ballast = { type: RecordType.note, run: 0, body: Buffer.alloc(4 * 2 ** 20) };
  const personas = Array.from({ length: 16 }, (_, id) => ({ ...peer, id }));
  const intruder = new Intruder(personas, {
    rewrite: (record) => (record.type === RecordType.filter ? [record, ballast] : [record]),
    heeds: ({ type }) => type !== RecordType.challenge,
  });
  const before = held();
  while (intruder.outbox.length > 0) {
    link.receive(intruder.outbox.shift());
    for (const frame of inbox.splice(0)) intruder.receive(frame);
  }
  expect(intruder.count(RecordType.challenge)).toBe(16);
  await eventually(() => expect(held() - before).toBeLessThan(16));
  expect(link.state).toBe('member');
});
