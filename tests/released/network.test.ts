import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { Device } from '../../device/device.js';
import { LocalNetwork } from '../../main/network/local-network.js';
import { newServiceType } from '../network/members.js';
import { closing } from '../support/cleanup.js';
import { joinAs } from '../support/clients.js';
import { eventually } from '../support/devices.js';
import { saved } from '../support/files.js';
import { startGroup } from '../support/group.js';
import { BOTH_WAYS, current, released } from './builds.js';

const kindsOf = (run) => run.events().map(({ event }) => event);

async function nearby(build, group, id, ...more) {
  const { profileDir } = await build.joinAs(group, id);
  return build.start(['nearby', '--json', '--interface', 'lo', '--profile', profileDir, ...more]);
}

test('in a room of both releases the idle stay, and the frozen are gone in 30 s', async () => {
  const group = await startGroup('a-b b-c c-d d-e e-f');
  const builds = { a: released, b: current, c: released, d: current, e: current, f: current };
  const runs = [];
  for (const [id, build] of Object.entries(builds)) runs.push(await nearby(build, group, id));
  const listed = (run) => new Set(run.events().map(({ peer }) => peer)).size - 1;
  await eventually(() => expect(runs.map(listed)).toEqual(Array(6).fill(5)));
  await sleep(10_000);
  const [frozen, others] = [runs.slice(0, 2), runs.slice(2)];
  for (const { child } of frozen) child.kill('SIGSTOP');
  await sleep(30_000);
  const gone = others.map((run) => kindsOf(run).filter((kind) => kind === 'gone').length);
  for (const { child } of frozen) child.kill('SIGCONT');
  expect(gone).toEqual([2, 2, 2, 2]);
});

test.each(BOTH_WAYS)(
  "a $one.name relay takes today's key file, and a $other.name device",
  async ({ one, other }) => {
    const group = await startGroup('a-b');
    const keys = saved(await current.run('admin', 'relay-keys', '--data', group.dataDir));
    const relay = one.start(['relay', '--keys', keys, '--host', '127.0.0.1', '--port', '0']);
    const [, url] = await relay.waitFor(/listening on (\S+)\n/);
    const options = { interfaces: ['lo'], serviceType: newServiceType(), relay: { url } };
    const b = closing(await Device.start(LocalNetwork.start, await joinAs(group, 'b'), options));
    await nearby(other, group, 'a', '--relay', url);
    await eventually(() => expect(b.peers.list()).toMatchObject([{ name: 'a', length: 1 }]));
  },
);
