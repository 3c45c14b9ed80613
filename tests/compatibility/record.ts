// Keeps what this version stores and offers, for later versions to be tested against.
// Run it once for each release: npx tsx tests/compatibility/record.ts
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { SoPaLClient } from '../../client/index.js';
import { Membership } from '../../client/membership.js';
import { nodePlatform } from '../../client/node/platform.js';
import { App } from '../../main/app/app.js';
import { Kiosk } from '../../main/kiosk/kiosk.js';
import { browserPlatform } from '../../main/view/browser-platform.js';
import manifest from '../../package.json' with { type: 'json' };
import { backUp } from '../../server/backup/backup.js';
import { createInvites, createKioskInvite } from '../../server/group/invites.js';
import { updateSettings } from '../../server/group/settings.js';
import { importFile } from '../../server/import/import-file.js';
import { badgesFor } from '../../server/kiosks/badges.js';
import { updateEvent } from '../../server/kiosks/event.js';
import { startServer } from '../../server/server.js';
import { listInterface } from './interface.js';

const dir = join(import.meta.dirname, '../releases', manifest.version);
const scratch = mkdtempSync(join(tmpdir(), 'social-pal-release-'));
mkdirSync(dir, { recursive: false });

const network = { interfaces: ['lo'] };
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

const kioskInvite = await createKioskInvite(store, 'Sample hall');
await Membership.join(kioskInvite, nodePlatform({ profileDir: join(dir, 'kiosk') }));
await store.write((writer) => updateEvent(writer, { name: 'Sample event', pin: '2468' }));
await (await Kiosk.start({ profileDir: join(dir, 'kiosk'), ...network })).close();
const [{ code }] = await badgesFor(store, ['grace@example.com']);

const app = await App.start({ profileDir: join(dir, 'ada'), platform: browserPlatform, network });
await app.session.change({ theme: 'dark', showNameWithin: 3 });
const secret = { kind: 'note', title: 'Sample note', text: 'Sample text' } as const;
app.session.history.kept.taken.push({ id: 'sample', title: secret.title, from: 'Dee', secret });
await app.session.history.save();
await app.close();
await backUp({ dataDir: join(dir, 'data') }, join(dir, 'group.backup'));

writeFileSync(join(dir, 'interface.txt'), `${listInterface(ada, server.context).join('\n')}\n`);
writeFileSync(
  join(dir, 'facts.json'),
  `${JSON.stringify({ recordedAt, unusedInvite, code }, null, 2)}\n`,
);
await server.close();
rmSync(scratch, { recursive: true });
