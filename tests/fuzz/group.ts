import { join } from 'node:path';
import { SoPaLClient } from '../../client/index.js';
import { createInvites } from '../../server/group/invites.js';
import { updateSettings } from '../../server/group/settings.js';
import { startServer } from '../../server/server.js';
import { addTies } from '../support/group.js';

/** Each member's true length from `me`. */
export const LENGTHS = { p1: 1, p2: 2, p3: 3, p4: 4, p5: 5, p6: 6, p7: null, apart: null };

/** The memberships of a chain of people, with real bundles from a real server. */
export async function joinChain(folder) {
  const server = await startServer({ host: '127.0.0.1', port: 0, dataDir: join(folder, 'data') });
  await server.store.write((writer) => updateSettings(writer, { maxLength: 6 }));
  const chain = 'me-p1 p1-p2 p2-p3 p3-p4 p4-p5 p5-p6 p6-p7';
  await addTies(server.store, `${chain} me-a a-p1 a-p2 p2-b b-p4 apart-c`);
  const members = {};
  for (const id of ['me', ...Object.keys(LENGTHS)]) {
    const [invite] = await createInvites(server.store, [id]);
    members[id] = (await SoPaLClient.join(invite, { profileDir: join(folder, id) })).membership;
  }
  await server.close();
  return members;
}
