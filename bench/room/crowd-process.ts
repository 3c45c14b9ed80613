// Holds a share of the crowd, since one process may not have enough file descriptors for all.
import type { NetworkSettings } from '../../device/neighbourhood.js';
import { arrive } from './group.js';

export interface Arrival {
  profile: string;
  network: NetworkSettings;
  /** How many devices are there already. */
  present: number;
}

process.on('message', async ({ profile, network, present }: Arrival) => {
  await arrive(profile, network, present);
  process.send?.('arrived');
});
process.on('disconnect', () => process.exit());
