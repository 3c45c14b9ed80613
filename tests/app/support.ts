// Runs the app's surface in this process, as the browser view does, kept to loopback.
import { expect, vi } from 'vitest';
import { perform } from '../../device/contracts/surface.js';
import { App } from '../../main/app/app.js';
import { browserPlatform } from '../../main/view/browser-platform.js';
import { closing, tempDir } from '../support/cleanup.js';
import { joinAs } from '../support/clients.js';

export const patiently = { timeout: 30_000 };

/** The app, with `act` to call an action as the page would, and `find` to wait for a peer. */
export async function startApp(profileDir = tempDir(), platform = {}) {
  const app = await App.start({
    profileDir,
    network: { interfaces: ['lo'] },
    platform: { ...browserPlatform, ...platform },
  });
  const member = () => app.state().member;
  return Object.assign(closing(app), {
    profileDir,
    member,
    async act(name, input) {
      const { ok, value, code, message } = await perform(app, name, input);
      if (!ok) throw Object.assign(new Error(message), { code });
      return value;
    },
    find: (wanted) =>
      vi.waitFor(() => {
        expect(member().peers).toContainEqual(expect.objectContaining(wanted));
        return member().peers.find((peer) => expect.objectContaining(wanted).asymmetricMatch(peer));
      }, patiently),
  });
}

/** The app on a profile that has joined outside it, as on the command line. */
export async function appOf(group, id, platform = {}) {
  return startApp((await joinAs(group, id, { sealer: platform.sealer })).profileDir, platform);
}

export async function restart(app, platform = {}) {
  await app.close();
  return startApp(app.profileDir, platform);
}

/** Stands in for the system's key store. */
export const sealer = {
  name: 'sample keyring',
  seal: (plain) => Buffer.from(plain.map((byte) => ~byte)),
  unseal: (sealed) => sealer.seal(sealed),
};
