import { randomBytes } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { mkdtemp } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { SoPaLClient } from '../../client/node/client.js';
import type { NetworkSettings } from '../../device/neighbourhood.js';
import type { Person } from '../../protocol/bundle.js';
import { readMeta } from '../../server/db/meta.js';
import { createInvites } from '../../server/group/invites.js';
import { readSettings, updateSettings } from '../../server/group/settings.js';
import { importFile } from '../../server/import/import-file.js';
import { type RunningServer, startServer } from '../../server/server.js';
import { ownRelay } from '../own-relay.js';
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

export interface GroupOptions {
  /** Whether the longest length is fitted to the graph, as by default it is to a file's. Or it is 4. */
  fitted?: boolean;
  /** Adds the relay, through which a phone meets the others. */
  phone?: boolean;
}

export async function startDemoGroup(
  file: string | undefined,
  { fitted = file !== undefined, phone }: GroupOptions = {},
): Promise<DemoGroup> {
  const dir = mkdtempSync(join(tmpdir(), 'social-pal-demo-'));
  const removeDir = (): void => rmSync(dir, { recursive: true, force: true, maxRetries: 3 });
  process.once('exit', removeDir);
  let server: RunningServer | undefined;
  const close = async (): Promise<void> => {
    await server?.close();
    process.off('exit', removeDir);
    removeDir();
  };

  try {
    server = await startServer({
      dataDir: join(dir, 'server'),
      host: '127.0.0.1',
      port: 0,
      relay: phone ? ownRelay : undefined,
    });
    const { store, context } = server;
    const name = file === undefined ? 'Sample office (sample data)' : `Demo of ${basename(file)}`;
    await (file === undefined ? addSampleOffice(store) : importFile(store, file));
    await store.write((writer) =>
      updateSettings(writer, { name: name.slice(0, 100), maxLength: fitted ? 'auto' : undefined }),
    );
    const { maxLength } = await readSettings(store.read);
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
