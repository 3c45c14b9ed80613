// The ring of watchers, on a clock that the test turns. tests/lan/crowd.test.ts has real sockets.
import { createHash } from 'node:crypto';
import { expect, test } from 'vitest';
import { Heartbeat } from '../../device/network/heartbeat.js';
import { Watch } from '../../device/network/watch.js';

/** A room in which `linked(a, b)` says who can reach whom, and nothing is lost or late. */
function roomOf(size, linked = (_a, _b) => true) {
  const room = { pings: 0, asides: 0, devices: [], run };
  for (let at = 0; at < size; at++) {
    const kept = new Map();
    const presence = createHash('md5').update(String(at)).digest('hex');
    room.devices.push({ at, presence, kept, watch: new Watch(kept), gone: false });
  }
  for (const a of room.devices) {
    for (const b of room.devices) if (a !== b && linked(a.at, b.at)) connect(a, b);
  }

  function connect(a, b) {
    const reach = () => !b.gone && b.kept.get(a.presence);
    const ping = (regular) => {
      room.pings++;
      const far = reach()?.wire?.heartbeat;
      if (!far) return;
      far.heard();
      if (regular) far.expectMore();
      heartbeat.heard();
    };
    const heartbeat = new Heartbeat(ping, () => {
      a.kept.delete(b.presence);
      a.watch.lose(connection);
    });
    const sendAside = (aside) => {
      room.asides++;
      if (reach()) b.watch.hear(reach(), aside);
    };
    const link = { ownPresence: a.presence, peerIsCurrent: true, sendAside };
    const connection = { presence: b.presence, link, wire: { heartbeat } };
    a.kept.set(b.presence, connection);
  }

  function run(seconds, eachSecond = () => {}) {
    for (let second = 0; second < seconds; second++) {
      eachSecond();
      for (const { kept, watch, gone } of room.devices) {
        if (gone) continue;
        for (const { wire } of kept.values()) wire.heartbeat.tick();
        watch.tick();
      }
    }
  }

  run(12);
  room.pings = 0;
  return room;
}

const ringOf = ({ devices }) => devices.toSorted((a, b) => (a.presence < b.presence ? -1 : 1));

function ghostsIn({ devices }) {
  const gone = devices.filter((device) => device.gone);
  const stayed = devices.filter((device) => !device.gone);
  return stayed.flatMap(({ kept }) => gone.filter(({ presence }) => kept.has(presence))).length;
}

test.each([2, 12, 100])(
  'a settled room of %i has about 14 pings a minute for each device',
  (size) => {
    const room = roomOf(size);
    room.run(60);
    expect(room.pings / size).toBeLessThan(16);
    expect([room.asides, room.devices.every(({ kept }) => kept.size === size - 1)]).toEqual([
      0,
      true,
    ]);
  },
);

test.each([1, 10, 40, 79])('%i of 80 who vanish together are off every list in 28 s', (count) => {
  const room = roomOf(80);
  for (const device of room.devices.slice(0, count)) device.gone = true;
  room.run(28);
  expect(ghostsIn(room)).toBe(0);
});

// The ring, with the wave in which each device vanishes. A dot stays.
test.each([
  ['two neighbours are left', `..${'1'.repeat(118)}`],
  ['a few are left', `..${'1'.repeat(18)}.1.${'1'.repeat(22)}.1111`],
  ['a row is longer than one device may tell of', '.'.repeat(40) + '1'.repeat(20)],
  ['the first wave has used up the doubts', '1.1211.1112111.11121.111111.1121122.1111111.11'],
  ['one of a row has just been checked', '2112..2221221122212.2212222122.2121222'],
])('each wave is off every list in 28 s where %s', (_, waves) => {
  const room = roomOf(waves.length);
  const ring = ringOf(room);
  for (const wave of '12') {
    for (const [place, device] of ring.entries()) device.gone ||= waves[place] === wave;
    for (let second = 0; second < 28 && ghostsIn(room) > 0; second++) room.run(1);
    expect(ghostsIn(room)).toBe(0);
  }
});

test.each([
  ['half cannot be called', (a, b) => a % 2 === 0 || b % 2 === 0],
  ['all have called one by its address', (a, b) => a === 0 || b === 0],
])('whoever vanishes is off every list in 28 s where %s', (_, linked) => {
  for (let leaver = 0; leaver < 20; leaver++) {
    const room = roomOf(20, linked);
    room.devices[leaver].gone = true;
    room.run(28);
    expect(ghostsIn(room)).toBe(0);
  }
});

test('false doubts drop nobody, cost little, and do not drown a true one', () => {
  const room = roomOf(30);
  const [liar, leaver] = room.devices;
  const everyone = room.devices.map(({ presence }) => Buffer.from(presence, 'hex'));
  const lie = () => {
    everyone.push(everyone.shift());
    for (const { link } of liar.kept.values()) {
      for (const kind of [0, 1]) link.sendAside(Buffer.concat([Buffer.of(kind), ...everyone]));
    }
  };
  room.run(30, lie);
  room.pings = 0;
  room.run(60, lie);
  expect(room.pings / 30).toBeLessThan(30);
  expect(room.devices.every(({ kept }) => kept.size === 29)).toBe(true);
  leaver.gone = true;
  room.run(28, lie);
  expect(ghostsIn(room)).toBe(0);
});

test.for([1, 2, 3])('a row of %i goes in 28 s although its watcher keeps quiet', (count) => {
  for (let phase = 0; phase < 8; phase++) {
    const room = roomOf(20);
    const [liar, ...rest] = ringOf(room);
    const doubt = Buffer.from(`00${rest[count - 1].presence}`, 'hex');
    room.run(phase);
    // Checking a false doubt must not end the watch that the next in the ring keeps.
    for (const { link } of liar.kept.values()) {
      link.sendAside(doubt);
      link.sendAside = () => {};
    }
    room.run(phase % 4);
    for (const device of rest.slice(0, count)) device.gone = true;
    room.run(28);
    expect(ghostsIn(room)).toBe(0);
  }
});
