import { join } from 'node:path';
import { Membership } from '../../client/membership.js';
import { nodePlatform } from '../../client/node/platform.js';
import type { KioskState } from '../../device/contracts/kiosk.js';
import type { Surface } from '../../device/contracts/surface.js';
import { Device } from '../../device/device.js';
import { createKioskInvite } from '../../server/group/invites.js';
import { badgesFor } from '../../server/kiosks/badges.js';
import { readKioskPin, updateEvent } from '../../server/kiosks/event.js';
import { startDemoGroup } from '../demo/demo-group.js';
import { LocalNetwork } from '../network/local-network.js';
import { Kiosk, type KioskOptions } from './kiosk.js';
import { type KioskSurfaceOptions, startKiosk } from './surface.js';

export interface KioskDemoOptions extends Pick<KioskSurfaceOptions, 'idleSeconds' | 'quit'> {
  /** An edge list or an org chart. By default, sample data. */
  file?: string;
}

/** How many of the cast have their badge on screen, and how many more have a laptop open. */
const SAMPLE_BADGES = 4;
const LAPTOPS = 2;

/** A small event on loopback: the kiosk shown, another where people have checked in, and laptops. */
export async function startKioskDemo(options: KioskDemoOptions = {}): Promise<Surface<KioskState>> {
  const { file, ...own } = options;
  const group = await startDemoGroup(file);
  const running: { close(): Promise<void> }[] = [];
  const close = async (): Promise<void> => {
    await Promise.all(running.map((part) => part.close()));
    await group.close();
  };

  try {
    const { store } = group.server;
    const enrol = async (name: string): Promise<KioskOptions> => {
      const profileDir = join(group.dir, name);
      await Membership.join(await createKioskInvite(store, name), nodePlatform({ profileDir }));
      return { ...group.network, profileDir };
    };
    if (file === undefined) {
      await store.write((writer) => updateEvent(writer, { name: 'Sample Conference' }));
    }
    const ids = group.cast.map(({ id }) => id);
    const badges = await badgesFor(store, ids);
    const shown = badges.splice(0, Math.min(SAMPLE_BADGES, badges.length));

    for (const client of await group.enrol(badges.splice(0, LAPTOPS))) {
      running.push(await Device.start(LocalNetwork.start, client, group.network));
    }
    const other = await Kiosk.start(await enrol('Coffee bar'));
    running.push(other);
    for (const { code } of badges) {
      await other.signIn(code);
      await other.stayFindable(120);
      other.done();
    }

    const samples = {
      badges: shown.map(({ name, code }) => ({ name, code })),
      pin: await readKioskPin(store),
    };
    const surface = await startKiosk({ ...(await enrol('Main hall')), ...own, samples });
    running.push(surface);
    return { ...surface, close };
  } catch (error) {
    await close();
    throw error;
  }
}
