import { join } from 'node:path';
import { expect, test } from 'vitest';
import { tempDir } from '../support/cleanup.js';
import { eventually } from '../support/devices.js';
import { startGroup } from '../support/group.js';
import { root } from '../support/needs.js';
import { BOTH_WAYS, current, released } from './builds.js';

const onLoopback = ({ profileDir }) => ['--profile', profileDir, '--interface', 'lo'];
const peersOf = (run) => run.events().filter(({ event }) => event === 'peer');

async function serve(build, data, port = '0') {
  const server = build.start(['server', ...data, '--host', '127.0.0.1', '--port', port]);
  return Object.assign(server, { port: (await server.waitFor(/:(\d+)\n/))[1] });
}

test.each(BOTH_WAYS)(
  'a $other.name device finds a $one.name one, and takes its password',
  async ({ one, other }) => {
    const group = await startGroup('a-b b-c');
    const [a, c] = [await one.joinAs(group, 'a'), await other.joinAs(group, 'c')];
    const first = one.start(['nearby', ...onLoopback(a), '--json']);
    await first.waitFor(/ready/);
    const second = other.start(['nearby', ...onLoopback(c), '--json']);
    await eventually(() =>
      expect([peersOf(first), peersOf(second)]).toMatchObject([
        [{ name: 'c', length: 2, common: ['b'] }],
        [{ name: 'a', length: 2, common: ['b'] }],
      ]),
    );
    await second.stop();
    await first.waitFor(/gone/);
    await first.stop();

    one.start(['share', ...onLoopback(a), '--wifi', 'Guest'], { input: 'open sesame\n' });
    expect(await other.run('fetch', 'Guest', ...onLoopback(c), '--for', '60')).toBe(
      'open sesame\n',
    );
  },
);

test('a data folder, profiles and a backup that the release made go on working', async () => {
  const dir = tempDir();
  const [data, restored] = ['data', 'restored'].map((name) => ['--data', join(dir, name)]);
  const [ada, alan] = ['ada', 'alan'].map((name) => join(dir, name));
  const backup = join(dir, 'group.backup');
  const old = await serve(released, data);
  await released.run('admin', 'import', join(root, 'examples/staff.csv'), ...data);
  const invites = await released.run(
    'admin',
    'invite',
    'ada@example.com',
    'alan@example.com',
    ...data,
  );
  const [forAda, forAlan] = invites.split('\n');
  await released.run('join', forAda, '--profile', ada);
  await released.run('admin', 'backup', backup, ...data);
  const ties = await released.run('admin', 'ties', ...data);
  await old.stop();

  await current.run('admin', 'restore', backup, ...restored);
  for (const [i, folder] of [data, restored].entries()) {
    const server = await serve(current, folder, old.port);
    expect(await current.run('admin', 'ties', ...folder)).toBe(ties);
    await current.run('join', forAlan, '--profile', alan + i);
    const client = await current.library.SoPaLClient.open({ profileDir: ada });
    await client.updateCapabilities();
    expect(await client.account.overview()).toMatchObject({ name: 'Ada Lindqvist' });
    await server.stop();
  }
});

test('current devices work with the released server', async () => {
  const data = ['--data', tempDir()];
  await serve(released, data);
  await released.run('admin', 'import', join(root, 'examples/staff.csv'), ...data);
  const invites = await released.run(
    'admin',
    'invite',
    'ada@example.com',
    'alan@example.com',
    ...data,
  );
  const profiles = [{ profileDir: tempDir() }, { profileDir: tempDir() }];
  for (const [i, { profileDir }] of profiles.entries()) {
    await current.run('join', invites.split('\n')[i], '--profile', profileDir);
  }
  const [ada] = profiles.map((profile) =>
    current.start(['nearby', ...onLoopback(profile), '--json']),
  );
  await eventually(() => expect(peersOf(ada)).toMatchObject([{ name: 'Alan Demir', length: 2 }]));
});
