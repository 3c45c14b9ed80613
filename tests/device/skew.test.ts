import { expect, test } from 'vitest';
import { receiveOffers, Shares } from '../../client/shares.js';
import { Peers } from '../../device/peers.js';
import { joinAs } from '../support/clients.js';
import { startGroup } from '../support/group.js';
import { personaFrom } from '../support/intruder.js';
import { linkUp } from '../support/personas.js';

const HOUR = 3_600_000;

test.each([2, 1, -2])(
  'an offer lasts its hour for a taker whose clock is %i h off',
  async (hours) => {
    const group = await startGroup('ada-bob');
    const time = Date.now();
    const { membership: owner } = await joinAs(group, 'ada', { now: () => time });
    const { membership: taker } = await joinAs(group, 'bob');
    const shares = new Shares(owner);
    shares.add({ kind: 'note', title: 'Door', text: '4711' });
    const { sides, flush } = linkUp([personaFrom(owner)], [personaFrom(taker)]);
    flush();
    const [given] = sides[0].met;
    given.send({ type: 'offers', offers: shares.offersFor(given) });
    flush();

    let now = time + hours * HOUR;
    const peers = new Peers({ now: () => now }, new Shares(taker));
    const handle = { id: 'ada', alias: 'Ada' };
    peers.met(handle, sides[1].met[0]);
    peers.receive(handle, sides[1].notes[0]);
    now += HOUR - 1;
    expect(peers.list()[0].offers).toMatchObject([{ title: 'Door', expiresAt: now + 1 }]);
    now += 1;
    expect(peers.list()[0].offers).toEqual([]);
  },
);

test('an offer from release 0.1.0 is shown even if it seems to have ended', () => {
  const ends = (expiresAt) => receiveOffers([{ id: 'x', expiresAt }], 5 * HOUR)[0].expiresAt;
  expect([ends(4 * HOUR), ends(5 * HOUR), ends(7 * HOUR)]).toEqual([6 * HOUR, 6 * HOUR, 7 * HOUR]);
});
