// What each release stored must still open, and what it offered must still be there.
// The keys and tokens under tests/releases/ are sample data, of a group that exists nowhere else.
import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { SoPaLClient } from '../../client/index.js';
import { Membership } from '../../client/membership.js';
import { nodePlatform } from '../../client/node/platform.js';
import { History } from '../../device/app/history.js';
import { Home } from '../../main/app/home.js';
import { StoredSetup } from '../../main/kiosk/stored-setup.js';
import { Uplink } from '../../main/kiosk/uplink.js';
import { browserPlatform } from '../../main/view/browser-platform.js';
import { formatLink, parseInvite } from '../../protocol/invite.js';
import { restore } from '../../server/backup/restore.js';
import { listTies } from '../../server/group/ties.js';
import { badgesFor } from '../../server/kiosks/badges.js';
import { tempDir } from '../support/cleanup.js';
import { discover } from '../support/clients.js';
import { startGroup } from '../support/group.js';
import { root } from '../support/needs.js';
import { listInterface } from './interface.js';

const releases = join(root, 'tests/releases');

async function reopen(version) {
  const dir = tempDir();
  cpSync(join(releases, version), dir, { recursive: true });
  const facts = JSON.parse(readFileSync(join(dir, 'facts.json'), 'utf8'));
  const now = () => facts.recordedAt + 60_000;
  const group = await startGroup('', { dataDir: join(dir, 'data'), databaseUrl: undefined, now });
  const [ada, dee] = await Promise.all(
    ['ada', 'dee'].map((name) => SoPaLClient.open({ profileDir: join(dir, name), now })),
  );
  return { dir, facts, now, group, ada, dee };
}

describe.each(readdirSync(releases))('release %s', (version) => {
  test('its profiles measure as they did', async () => {
    const { ada, dee } = await reopen(version);
    expect(discover(ada, dee)[0]).toEqual({
      outcome: 'path',
      length: 2,
      common: ['Cy'],
      via: 1,
      name: 'Dee',
    });
    expect(ada.account.cards().mine.desk).toBe('4.12');
  });

  test('its data folder serves its devices and its invites, and new bundles match old ones', async () => {
    const { group, ada, dee, facts, now } = await reopen(version);
    expect(
      (await listTies(group.store.read)).map((tie) => tie.join().replaceAll('@example.com', '')),
    ).toEqual(['ada,cy', 'ada,grace', 'cy,dee', 'cy,grace']);
    ada.membership.api.prefer(group.url);
    expect(await ada.account.overview()).toMatchObject({
      name: 'Ada',
      devices: [{ name: 'Sample laptop' }],
    });

    const invite = formatLink({ ...parseInvite(facts.unusedInvite), urls: [group.url] });
    const cy = await SoPaLClient.join(invite, { profileDir: tempDir(), now });
    expect(cy.status.group).toMatchObject({ name: 'Sample data', maxLength: 6 });
    expect(cy.account.cards().ties).toMatchObject([
      { id: 'ada@example.com', card: { desk: '4.12' } },
    ]);
    expect(discover(cy, dee).map(({ length }) => length)).toEqual([1, 1]);
  });

  test('its kiosk knows its event and its PIN, and its badges sign people in', async () => {
    const { dir, facts, group, now } = await reopen(version);
    const profileDir = join(dir, 'kiosk');
    const setup = new StoredSetup(profileDir);
    expect(setup.value.branding.name).toBe('Sample event');
    await setup.checkPin('2468');
    const membership = await Membership.open(nodePlatform({ profileDir, now }));
    membership.api.prefer(group.url);
    const uplink = new Uplink(membership, setup, () => undefined);
    expect((await uplink.signIn(facts.code)).me.name).toBe('Grace');
    uplink.stop();
    expect(await badgesFor(group.store, ['grace@example.com'])).toMatchObject([
      { code: facts.code },
    ]);
  });

  test("the app's settings and history open", async () => {
    const { dir, ada } = await reopen(version);
    const home = new Home({ profileDir: join(dir, 'ada'), platform: browserPlatform });
    expect(home.settings.values).toMatchObject({ theme: 'dark', showNameWithin: 3 });
    const { kept } = await History.open(home.open('history'), ada.membership.enrolment.device);
    expect(kept.taken).toMatchObject([{ from: 'Dee', secret: { text: 'Sample text' } }]);
  });

  test('its backup restores', async () => {
    const backup = join(releases, version, 'group.backup');
    expect((await restore({ dataDir: tempDir() }, backup)).counts).toMatchObject({
      people: 4,
      devices: 3,
      ties: 4,
    });
  });

  test('its exports, commands, options and routes are all there', async () => {
    const { dir, group, ada } = await reopen(version);
    const released = readFileSync(join(dir, 'interface.txt'), 'utf8').trim().split(/\r?\n/);
    const current = listInterface(ada, group.context);
    expect(released.filter((line) => !current.includes(line))).toEqual([]);
    expect(released).toEqual(
      expect.arrayContaining(['export client.getResult', 'route POST /v1/join']),
    );
  });
});
