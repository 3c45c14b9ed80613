import { once } from 'node:events';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { WebSocket } from 'ws';
import { startProgram } from '../support/cli.js';
import { joinAs } from '../support/clients.js';
import { startGroup } from '../support/group.js';
import { root } from '../support/needs.js';

test('the door hangs up on a visitor who stays', async () => {
  const { profileDir } = await joinAs(await startGroup('ada'), 'ada');
  const door = startProgram([
    process.execPath,
    join(root, 'examples/door.js'),
    'guard',
    profileDir,
    '0',
  ]);
  const [, port] = await door.waitFor(/listening on (\d+)\n/);
  const socket = new WebSocket(`ws://127.0.0.1:${port}`);
  await once(socket, 'open');
  expect((await once(socket, 'close'))[0]).toBe(1006);
});
