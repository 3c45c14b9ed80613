import { randomBytes } from 'node:crypto';
import { rmSync } from 'node:fs';
import { mkdtemp } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { SoPaLClient } from '../../client/node/client.js';
import type { NetworkSettings } from '../../device/neighbourhood.js';
import type { Person } from '../../protocol/bundle.js';
import { readMeta } from '../../server/db/meta.js';
import { createInvites } from '../../server/group/invites.js';
import { updateSettings } from '../../server/group/settings.js';
import { importFile } from '../../server/import/import-file.js';
import { type RunningServer, startServer } from '../../server/server.js';
import { pickCast } from './cast.js';
import { addSampleOffice } from './sample-office.js';

/** A real server in a temporary folder, with the people of a file or of the sample office. */
export interface DemoGroup {
  dir: string;
  server: RunningServer;
  /** "Me" first, then people at every length. */
  cast: Person[];
  /** Keeps devices to loopback, and apart from any other demo. */
  network: NetworkSettings;
  /** Enrols a new device for each person. */
  enrol(people: Person[]): Promise<SoPaLClient[]>;
  close(): Promise<void>;
}

export async function startDemoGroup(file: string | undefined): Promise<DemoGroup> {
  const dir = await mkdtemp(join(tmpdir(), 'social-pal-demo-'));
  const removeDir = (): void => rmSync(dir, { recursive: true, force: true, maxRetries: 3 });
  process.once('exit', removeDir);
  let server: RunningServer | undefined;
  const close = async (): Promise<void> => {
    await server?.close();
    process.off('exit', removeDir);
    removeDir();
  };

  try {
    server = await startServer({ dataDir: join(dir, 'server'), host: '127.0.0.1', port: 0 });
    const { store, context } = server;
    const name = file === undefined ? 'Sample office (sample data)' : `Demo of ${basename(file)}`;
    await (file === undefined ? addSampleOffice(store) : importFile(store, file));
    const { maxLength } = await store.write((writer) =>
      updateSettings(writer, { name: name.slice(0, 100) }),
    );
    await context.replica.catchUp();
    const size = (await readMeta<number>(store.read, 'nextPerson')) ?? 0;
    const cast = await context.replica.names(pickCast(context.replica.graph, size, maxLength));

    const enrol = async (people: Person[]): Promise<SoPaLClient[]> => {
      const invites = await createInvites(
        store,
        people.map(({ id }) => id),
      );
      return Promise.all(
        invites.map(async (invite) => {
          const profileDir = await mkdtemp(join(dir, 'device-'));
          return SoPaLClient.join(invite, { profileDir, deviceName: 'Demo laptop' });
        }),
      );
    };
    const network = { interfaces: ['lo'], serviceType: `sopal-${randomBytes(4).toString('hex')}` };
    return { dir, server, cast, network, enrol, close };
  } catch (error) {
    await close();
    throw error;
  }
}
