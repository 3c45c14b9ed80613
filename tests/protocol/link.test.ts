import { expect, test } from 'vitest';
import { withCode } from '../support/errors.js';
import { addTies, startGroup } from '../support/group.js';
import { linkUp, personaOf } from '../support/personas.js';

const CHAIN = 'a-b b-c c-d d-e e-f';
const lengthsOf = ({ met }) =>
  met.map(({ persona, peerPersona, finding }) => [persona.id, peerPersona, finding.length]);

test('one link carries a discovery for each pair in which someone is seeking', async () => {
  const group = await startGroup(CHAIN);
  const at = (id, number, seeking) => personaOf(group, id, { id: number, seeking });
  const { sides, flush } = linkUp(
    [await at('a', 1, true), await at('b', 2, false)],
    [await at('c', 3, false), await at('e', 4, true)],
  );
  flush();
  expect(lengthsOf(sides[0]).sort()).toEqual([
    [1, 3, 2],
    [1, 4, 4],
    [2, 4, 3],
  ]);
  expect(lengthsOf(sides[1]).sort()).toEqual([
    [3, 1, 2],
    [4, 1, 4],
    [4, 2, 3],
  ]);

  sides[1].link.removePersona(4);
  flush();
  expect(sides[0].parted.map(({ peerPersona }) => peerPersona)).toEqual([4, 4]);
});

test('hundreds of personas are measured over one link', async () => {
  const group = await startGroup(CHAIN);
  const waiting = await personaOf(group, 'd', { seeking: false });
  const crowd = Array.from({ length: 700 }, (_, i) => ({ ...waiting, id: i + 1 }));
  const { sides, flush } = linkUp([await personaOf(group, 'a')], crowd);
  flush();
  expect(sides[0].met.map(({ finding }) => finding.length)).toEqual(Array(700).fill(3));
  expect([...sides[0].failed, ...sides[1].failed]).toEqual([]);
});

test.each([0, 1])(
  'a new bundle on side %i is measured afresh, at whatever step it comes',
  async (side) => {
    const group = await startGroup(CHAIN);
    const stale = [await personaOf(group, 'a'), await personaOf(group, 'f')];
    await addTies(group.store, 'a-e f-b');
    const fresh = await personaOf(group, side === 0 ? 'a' : 'f');
    for (let steps = 4; steps < 20; steps++) {
      const { sides, flush } = linkUp([stale[0]], [stale[1]]);
      flush(steps);
      sides[side].link.setPersona(fresh);
      flush();
      expect(sides.map(({ met }) => met.at(-1).finding.length)).toEqual([2, 2]);
    }
  },
);

test('a discovery that stalls fails after 10 s, and is tried again on the same link', async () => {
  const group = await startGroup(CHAIN);
  let now = Date.now();
  const { sides, flush } = linkUp(
    [await personaOf(group, 'a')],
    [await personaOf(group, 'c')],
    () => now,
  );
  flush(6);
  now += 10_001;
  sides[0].link.tick();
  flush();
  expect([sides[0].failed, sides[0].met]).toEqual([['timeout'], []]);
  now += 5_000;
  sides[0].link.tick();
  flush();
  expect(lengthsOf(sides[0])).toEqual([[0, 0, 2]]);
});

test('a link closes when the epoch that was proved is over', async () => {
  const group = await startGroup(CHAIN);
  let now = Date.now();
  const me = await personaOf(group, 'a');
  const { sides, flush } = linkUp([me], [await personaOf(group, 'c')], () => now);
  flush();
  now = me.bundle.expiresAt;
  sides[0].link.tick();
  expect(sides[0].link.state).toBe('closed');
});

test('a stranger is sent the same few bytes, whatever our group and sets', async () => {
  const stranger = await personaOf(await startGroup('x-y'), 'x');
  const big = await startGroup(Array.from({ length: 200 }, (_, i) => ['a', `p${i}`]));
  for (const me of [await personaOf(await startGroup(CHAIN), 'a'), await personaOf(big, 'a')]) {
    const { sides, inFlight, flush } = linkUp([stranger], [me]);
    const sizes = [];
    for (; inFlight.length > 0; flush(1)) sizes.push(inFlight[0].frame.length);
    expect(sizes).toEqual([34, 138, 90]);
    expect(sides.map(({ link }) => [link.state, link.presence])).toEqual(
      Array(2).fill(['stranger', undefined]),
    );
  }
});

test('before the proof of membership a frame may have 1 KiB, and after it 32 MiB', async () => {
  const me = await personaOf(await startGroup(CHAIN), 'a');
  for (const [steps, limit] of [
    [1, 1024],
    [99, 32 * 1024 * 1024],
  ]) {
    for (const [size, code] of [
      [limit, 'tampered'],
      [limit + 1, 'too-large'],
    ]) {
      const { sides, flush } = linkUp([me], [me]);
      flush(steps);
      expect(() => sides[1].link.receive(Buffer.alloc(size, 3))).toThrow(withCode(code));
      expect(sides[1].link.state).toBe('closed');
    }
  }
});

test('a peer of a newer version gets a refusal, and we say why', async () => {
  const me = await personaOf(await startGroup(CHAIN), 'a');
  const { sides, inFlight } = linkUp([me], [me]);
  const opening = inFlight.pop().frame;
  opening[1] = 2;
  expect(() => sides[1].link.receive(opening)).toThrow(withCode('newer-version'));
  expect([...inFlight[0].frame]).toEqual([4, 1]);
});
