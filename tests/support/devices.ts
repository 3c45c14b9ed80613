import { randomBytes } from 'node:crypto';
import { vi } from 'vitest';
import { Device } from '../../device/device.js';
import { LocalNetwork } from '../../main/network/local-network.js';
import { closing } from './cleanup.js';
import { joinAs } from './clients.js';

/** Retries `check` until it stops throwing, for as long as a loaded machine may need. */
export function eventually(check) {
  return vi.waitFor(check, { timeout: 45_000, interval: 25 });
}

/** A device on loopback for each ID, once each lists all the others. Other tests' do not see them. */
export async function startDevices(group, ids, options = {}) {
  const network = { interfaces: ['lo'], serviceType: `test-${randomBytes(4).toString('hex')}` };
  const devices = [];
  for (const id of ids) {
    devices.push(
      closing(
        await Device.start(LocalNetwork.start, await joinAs(group, id), { ...network, ...options }),
      ),
    );
  }
  await eventually(() => {
    for (const a of devices) for (const b of devices) if (a !== b) seenBy(a, b);
  });
  return devices;
}

/** How `viewer` lists `other`. It throws if it does not. */
export function seenBy(viewer, other) {
  const peer = viewer.peers.list().find(({ id }) => id === other.state.id);
  if (!peer)
    throw new Error(`${viewer.client.status.me.id} does not list ${other.client.status.me.id}`);
  return peer;
}
