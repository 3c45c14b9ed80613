import { join } from 'node:path';
import { expect, test } from 'vitest';
import { tempDir } from '../support/cleanup.js';
import { saved } from '../support/files.js';
import { current, released } from './builds.js';

const HEAD = 'Employee ID,Name,Email,Manager ID,Status\n';
const chart = (cy) => `${HEAD}E1,Ada Sample,ada@example.com,,Active
E2,Bob Sample,bob@example.com,E1,Active
E3,Cy Sample,cy@example.com,E1,${cy}
E4,Di Sample,di@example.com,E2,Active
`;

test('a group that the release stored opens whole, and only a later import suspends anyone', async () => {
  const dir = tempDir();
  const data = ['--data', join(dir, 'data')];
  const serve = async (build, port) => {
    const server = build.start(['server', ...data, '--host', '127.0.0.1', '--port', port]);
    return Object.assign(server, { port: (await server.waitFor(/:(\d+)\n/))[1] });
  };
  const admin = (build, ...args) => build.run('admin', ...args, ...data);
  const old = await serve(released, '0');
  await admin(released, 'import', saved(chart('Active'), 'staff-jan.csv'));
  const invite = await admin(released, 'invite', 'cy@example.com');
  const profileDir = join(dir, 'cy');
  const cy = await released.library.SoPaLClient.join(invite.trim(), { profileDir });
  // The release leaves an inactive person in the group, with the ties of the earlier file.
  const february = saved(chart('Inactive'), 'staff-feb.csv');
  await admin(released, 'import', february);
  await admin(released, 'erase', 'di@example.com');
  const views = [['people', '--json'], ['ties'], ['badge', '--all']];
  const before = [];
  for (const view of views) before.push(await admin(released, ...view));
  const backup = join(dir, 'group.backup');
  await admin(released, 'backup', backup);
  await old.stop();

  await serve(current, old.port);
  expect(await admin(current, 'badge', '--new')).toBe('id,name,code\n');
  for (const [i, view] of views.entries()) expect(await admin(current, ...view)).toBe(before[i]);
  expect(await admin(current, 'people', '--suspended')).toBe('');
  await cy.updateCapabilities();

  await admin(current, 'import', february);
  expect(await admin(current, 'people', '--suspended')).toMatch(/^cy@example.com [^\n]+\n$/);
  await admin(current, 'restore', backup, '--replace');
  await expect(cy.updateCapabilities()).rejects.toThrow('suspended');
  await admin(current, 'readmit', 'cy@example.com');
  await cy.updateCapabilities();
  expect(await admin(current, 'ties')).toBe(before[1]);
});
