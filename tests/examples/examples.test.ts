import { join } from 'node:path';
import { expect, test } from 'vitest';
import { startProgram } from '../support/cli.js';
import { joinAs } from '../support/clients.js';
import { startGroup } from '../support/group.js';
import { root } from '../support/needs.js';

const example = (name, ...args) =>
  startProgram([process.execPath, join(root, 'examples', name), ...args]);

async function profiles(...ids) {
  const group = await startGroup('ada-bob bob-cy cy-dee');
  return Promise.all(ids.map(async (id) => (await joinAs(group, id)).profileDir));
}

test('a discovery over TCP gives both programs the result, and lets them exit', async () => {
  const [ada, cy] = await profiles('ada', 'cy');
  const listener = example('tcp-discovery.js', 'listen', ada, '0');
  const [, port] = await listener.waitFor(/listening on (\d+)\n/);
  const ends = await Promise.all([
    example('tcp-discovery.js', 'connect', cy, port).ended,
    listener.ended,
  ]);
  const result = { outcome: 'path', length: 2, common: ['bob'], via: 1 };
  expect(
    ends.map(({ code, stdout }) => [code, JSON.parse(stdout.trim().split('\n').at(-1))]),
  ).toEqual([
    [0, { ...result, name: 'ada' }],
    [0, { ...result, name: 'cy' }],
  ]);
});

test('the door opens at two steps, and not at three', async () => {
  const [ada, cy, dee] = await profiles('ada', 'cy', 'dee');
  const door = example('door.js', 'guard', ada, '0');
  const [first, port] = await door.waitFor(/listening on (\d+)\n/);
  const knock = (profile) => example('door.js', 'knock', profile, port).ended;
  expect(await knock(dee)).toMatchObject({ code: 1, stdout: 'The door stays shut.\n' });
  expect(await knock(cy)).toMatchObject({ code: 0, stdout: 'Come in.\n' });
  await door.waitFor(/opening/);
  expect(door.stdout).toBe(`${first}opening for "cy"\n`);
});

test('a visitor is told in one line that no door is there', async () => {
  const [ada, cy] = await profiles('ada', 'cy');
  const door = example('door.js', 'guard', ada, '0');
  const [, port] = await door.waitFor(/listening on (\d+)\n/);
  await door.stop();
  expect(await example('door.js', 'knock', cy, port).ended).toMatchObject({
    code: 1,
    stdout: expect.stringMatching(/^There is no door: .*ECONNREFUSED.*\n$/),
    stderr: '',
  });
});
