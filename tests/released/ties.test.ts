// The release's own device, from its source, adds a tie with a current one.
import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Device } from '../../device/device.js';
import { LocalNetwork } from '../../main/network/local-network.js';
import { listTies } from '../../server/group/ties.js';
import { closing } from '../support/cleanup.js';
import { joinAs } from '../support/clients.js';
import { eventually, seenBy } from '../support/devices.js';
import { startGroup } from '../support/group.js';
import { released } from './builds.js';

const { Device: ReleasedDevice } = await import(join(released.dir, 'main/device/device.ts'));

test.each([
  ['current', 'current'],
  ['current', 'released'],
  ['released', 'current'],
  ['released', 'released'],
])('the %s device proposes a tie, and the %s one calls', async (proposer, caller) => {
  const group = await startGroup('ada-bob bob-cy', { names: { ada: 'Ada' } });
  const apart = () => ({
    interfaces: ['lo'],
    serviceType: `test-${randomBytes(4).toString('hex')}`,
  });
  const ada = closing(await Device.start(LocalNetwork.start, await joinAs(group, 'ada'), apart()));
  const cy = closing(await ReleasedDevice.start(await released.joinAs(group, 'cy'), apart()));
  const inOrder = (first) => (first === 'current' ? [ada, cy] : [cy, ada]);
  const [from, to] = inOrder(caller);
  await from.network.connect(`127.0.0.1:${to.network.port}`);
  await eventually(() =>
    expect([seenBy(cy, ada).name, seenBy(ada, cy).name]).toEqual(['Ada', 'cy']),
  );
  expect(seenBy(cy, ada).personId).not.toBe('ada');

  const [one, other] = inOrder(proposer);
  const stages = () => [seenBy(one, other).tie?.stage, seenBy(other, one).tie?.stage];
  one.peers.proposeTie(other.state.id);
  await eventually(() => expect(stages()).toEqual(['asked', 'invited']));
  other.peers.proposeTie(one.state.id);
  await eventually(() => expect(stages()).toEqual(['comparing', 'comparing']));
  one.peers.confirmTie(other.state.id);
  other.peers.confirmTie(one.state.id);
  await eventually(() => expect(stages()).toEqual(['done', 'done']));
  expect(await listTies(group.store.read)).toContainEqual(['ada', 'cy']);
});
