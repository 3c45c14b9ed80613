import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Device } from '../../device/device.js';
import { LocalNetwork } from '../../main/network/local-network.js';
import { ownRelay } from '../../main/own-relay.js';
import { parseRoomLink } from '../../protocol/room-link.js';
import { makePlace } from '../../server/phones/places.js';
import { newServiceType, until } from '../network/members.js';
import { closing, tempDir } from '../support/cleanup.js';
import { runCli, startCli } from '../support/cli.js';
import { joinAs } from '../support/clients.js';
import { saved } from '../support/files.js';
import { startGroup } from '../support/group.js';

const keysOf = async ({ dataDir }) =>
  (await runCli(['admin', 'relay-keys', '--days', '3', '--data', dataDir])).stdout;

test('a relay serves the group of its key file, follows that file, and stores and logs nothing', async () => {
  const [first, second] = [await startGroup('ada-bob'), await startGroup('cy-di')];
  const home = tempDir();
  const keys = join(home, 'keys.json');
  writeFileSync(keys, await keysOf(first));
  const args = ['relay', '--keys', keys, '--host', '127.0.0.1', '--port', '0'];
  const relay = startCli(args, { cwd: home, env: { ...process.env, HOME: home } });
  const [banner, url] = await relay.waitFor(/^listening on (\S+)\n/);
  const start = async (group, id) => {
    const options = { interfaces: ['lo'], serviceType: newServiceType(), relay: { url } };
    return closing(await Device.start(LocalNetwork.start, await joinAs(group, id), options));
  };
  const [ada, , cy] = [
    await start(first, 'ada'),
    await start(first, 'bob'),
    await start(second, 'cy'),
  ];
  await until(() => {
    expect(ada.peers.list()).toMatchObject([{ name: 'bob', length: 1 }]);
    expect(cy.network.status.relay.cause).toBe('not-member');
  });

  writeFileSync(keys, await keysOf(second));
  await until(() => {
    cy.network.recheck();
    expect(ada.network.status.relay.cause).toBe('not-member');
  });
  await until(() => expect(cy.network.status.relay.state).toBe('connected'));
  const { code, stdout, stderr } = await relay.stop();
  expect([code, stdout, readdirSync(home)]).toEqual([0, banner, ['keys.json']]);
  expect(stderr).not.toContain('127.0.0.1');
});

test('a relay must be told whom to serve', async () => {
  const unsaid = await runCli(['relay', '--host', '127.0.0.1']);
  expect([unsaid.code, unsaid.stderr]).toEqual([2, 'error: give --keys, or --any-group\n']);
  const missing = await runCli(['relay', '--host', '127.0.0.1', '--keys', join(tempDir(), 'none')]);
  expect([missing.code, missing.stderr]).toEqual([
    1,
    expect.stringMatching(/^.*no such file.*\n$/),
  ]);
});

test('a relay whose file has run out gets keys from the server, and says so when it cannot', async () => {
  const group = await startGroup('ada-bob');
  const stale = { ...JSON.parse(await keysOf(group)), keys: [{ key: 'A'.repeat(43), end: 1 }] };
  const args = [
    'relay',
    '--keys',
    saved(JSON.stringify(stale)),
    '--host',
    '::ffff:127.0.0.1',
    '--port',
    '0',
  ];
  const [, url] = await startCli(args).waitFor(/^listening on (ws:\/\/127\S+)\n/);
  const options = { interfaces: ['lo'], serviceType: newServiceType(), relay: { url } };
  const ada = closing(await Device.start(LocalNetwork.start, await joinAs(group, 'ada'), options));
  await until(() => expect(ada.network.status.relay.state).toBe('connected'));

  await group.close();
  const { code, stderr } = await runCli(args);
  expect(code).toBe(1);
  expect(stderr).toMatch(/cannot renew the keys: cannot reach the server.*\n.*have expired/);
});

test('`nearby --place` meets those in the place, and refuses a damaged link', async () => {
  const group = await startGroup('ada-bob', { relay: ownRelay });
  const { link } = await makePlace(group.store, 'Coffee bar');
  const options = { interfaces: ['lo'], serviceType: newServiceType() };
  const bob = closing(await Device.start(LocalNetwork.start, await joinAs(group, 'bob'), options));
  bob.rooms.enter(parseRoomLink(link));
  const { profileDir } = await joinAs(group, 'ada');
  const args = ['nearby', '--json', '--interface', 'lo', '--profile', profileDir, '--place'];
  const ada = startCli([...args, link]);
  await ada.waitFor(/"length":1,"name":"bob"/);
  expect((await ada.stop()).stderr).toContain('You are in Coffee bar');

  const { code, stderr } = await runCli([...args, link.replace(/place=./, 'place=')]);
  expect([code, stderr]).toEqual([1, expect.stringContaining('its code is missing or damaged')]);
});
