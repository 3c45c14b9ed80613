// Runs a device for each profile, and prints each one's list as it changes. After SIGUSR2 they
// spread doubts about everyone whom they know, twice a second.
import { once } from 'node:events';
import { SoPaLClient } from '../../client/node/client.js';
import { Device } from '../../device/device.js';
import { LocalNetwork } from '../../main/network/local-network.js';

const links = new Set();
const startNetwork = async (options) =>
  (await LocalNetwork.start(options))
    .on('link', (link) => links.add(link))
    .on('unlink', (link) => links.delete(link));

const [present, ...profiles] = process.argv.slice(2);
for (const [started, profileDir] of profiles.entries()) {
  const device = await Device.start(startNetwork, await SoPaLClient.open({ profileDir }));
  const { id } = device.state;
  let last;
  const report = () => {
    const line = JSON.stringify({ id, listed: device.peers.list().map((peer) => peer.id) });
    if (line !== last) console.log(line);
    last = line;
  };
  setInterval(report, 250);
  device.network.on('unlink', () => setImmediate(report));
  // One at a time, as they share a processor.
  while (device.peers.list().length < Number(present) + started) await once(device, 'change');
}

process.on('SIGUSR2', () => {
  setInterval(() => {
    const all = [...links].map(({ presence }) => Buffer.from(presence, 'hex'));
    for (const link of links) {
      for (const kind of [0, 1]) link.sendAside(Buffer.concat([Buffer.of(kind), ...all]));
    }
  }, 500);
});
