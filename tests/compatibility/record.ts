// Keeps what this version stores and offers, for later versions to be tested against.
// Run it once for each release: npx tsx tests/compatibility/record.ts
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { SoPaLClient } from '../../client/index.js';
import manifest from '../../package.json' with { type: 'json' };
import { createInvites } from '../../server/group/invites.js';
import { updateSettings } from '../../server/group/settings.js';
import { importFile } from '../../server/import/import-file.js';
import { startServer } from '../../server/server.js';
import { listInterface } from './interface.js';

const dir = join(import.meta.dirname, '../releases', manifest.version);
const scratch = mkdtempSync(join(tmpdir(), 'social-pal-release-'));
mkdirSync(dir, { recursive: false });

const recordedAt = Date.now();
const server = await startServer({ dataDir: join(dir, 'data'), host: '127.0.0.1', port: 0 });
const { store } = server;
const file = join(scratch, 'org-chart.csv');
writeFileSync(
  file,
  `Name,Email,Manager Email
Ada,ada@example.com,grace@example.com
Grace,grace@example.com,
Cy,cy@example.com,grace@example.com
Dee,dee@example.com,cy@example.com`,
);
await importFile(store, file);
await store.write((writer) => updateSettings(writer, { name: 'Sample data', maxLength: 6 }));
const ids = ['ada', 'dee', 'cy'].map((name) => `${name}@example.com`);
const [first, second, unusedInvite] = await createInvites(store, ids);
const deviceName = 'Sample laptop';
const ada = await SoPaLClient.join(first, { profileDir: join(dir, 'ada'), deviceName });
await SoPaLClient.join(second, { profileDir: join(dir, 'dee'), deviceName });
await ada.account.setCard({ desk: '4.12', phone: '', workingOn: 'Sample work' });

writeFileSync(join(dir, 'interface.txt'), `${listInterface(ada, server.context).join('\n')}\n`);
writeFileSync(
  join(dir, 'facts.json'),
  `${JSON.stringify({ recordedAt, unusedInvite }, null, 2)}\n`,
);
await server.close();
rmSync(scratch, { recursive: true });
