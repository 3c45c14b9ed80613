import { expect, test } from 'vitest';
import { Device } from '../../device/device.js';
import { LocalNetwork } from '../../main/network/local-network.js';
import { closing, tempDir } from '../support/cleanup.js';
import { runCli } from '../support/cli.js';
import { joinAs } from '../support/clients.js';
import { startGroup } from '../support/group.js';

test('the doctor checks a profile without showing its owner, and works without one', async () => {
  const group = await startGroup('lovelace-noyce');
  const { profileDir } = await joinAs(group, 'lovelace');
  const peer = closing(
    await Device.start(LocalNetwork.start, await joinAs(group, 'noyce'), { interfaces: ['lo'] }),
  );
  const arrivals = [];
  peer.peers.on('arrive', (view) => arrivals.push(view));
  const doctor = (...args) => runCli(['doctor', '--interface', 'lo', '--profile', ...args]);
  const [joined, unjoined] = await Promise.all([doctor(profileDir), doctor(tempDir(), '--json')]);

  expect(joined.stdout).toMatch(/ Devices +1 device of your group connected/);
  for (const title of ['Multicast', 'Server', 'Clock', 'Keys']) {
    expect(joined.stdout).toMatch(new RegExp(`^ok +${title} `, 'm'));
  }
  expect(joined.stdout).not.toMatch(/lovelace|noyce/);
  expect(arrivals).toEqual([]);
  expect(unjoined.code).toBe(1);
  expect(JSON.parse(unjoined.stdout).at(-1)).toMatchObject({ id: 'bundle', verdict: 'problem' });
});
