import { SoPaLClient } from '../../client/index.js';
import { createInvites } from '../../server/group/invites.js';
import { tempDir } from './cleanup.js';

/** A new device of a person in a group from `startGroup`. It has its `profileDir` on it. */
export async function joinAs(group, id, options = {}) {
  const [invite] = await createInvites(group.store, [id]);
  const profileDir = options.profileDir ?? tempDir();
  const client = await SoPaLClient.join(invite, { ...options, profileDir });
  return Object.assign(client, { profileDir });
}

/** Carries `first` from `a` to `b`, then every reply. Each calls the other "peer". Returns all messages. */
export function carry(a, b, first) {
  const messages = [];
  for (let message = first; message; ) {
    const receiver = messages.push(message) % 2 === 1 ? b : a;
    message = receiver.handleSoPaLMessage('peer', message).reply;
  }
  return messages;
}

/** Runs a discovery through the library, and returns both results. */
export function discover(a, b) {
  carry(a, b, a.startSoPaLSession('peer'));
  return [a.getResult('peer'), b.getResult('peer')];
}
