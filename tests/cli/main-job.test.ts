// The commands as a person or a script runs them, in real processes.
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { createProgram } from '../../cli/program.js';
import { createInvites } from '../../server/group/invites.js';
import { tempDir } from '../support/cleanup.js';
import { runCli, startCli } from '../support/cli.js';
import { joinAs } from '../support/clients.js';
import { eventually } from '../support/devices.js';
import { startGroup } from '../support/group.js';
import { adjacencyOf, expectedResult } from '../support/oracle.js';

const onLoopback = ({ profileDir }) => ['--profile', profileDir, '--interface', 'lo'];
const peersOf = (run) => run.events().filter(({ event }) => event === 'peer');

test('from a file to five devices that list each other, with the server stopped', {
  timeout: 300_000,
}, async () => {
  const dir = tempDir();
  const data = ['--data', join(dir, 'data')];
  const pairs = ['a-b', 'b-c', 'c-d', 'd-e', 'e-f', 'a-x', 'x-c'].map((tie) => tie.split('-'));
  const ids = ['a', 'b', 'c', 'e', 'f'];
  const server = startCli(['server', ...data, '--host', '127.0.0.1', '--port', '0']);
  await server.waitFor(/^listening on https:\/\/127\.0\.0\.1:\d+\n$/);
  writeFileSync(join(dir, 'ties.txt'), ['source,target', ...pairs].join('\n'));
  const imported = await runCli(['admin', 'import', join(dir, 'ties.txt'), ...data, '--json']);
  expect(JSON.parse(imported.stdout)).toMatchObject({ people: 7, ties: 7, skipped: 0 });
  expect((await runCli(['admin', 'ties', ...data])).stdout).toBe(
    'a,b\na,b\na,x\nb,c\nc,d\nc,x\nd,e\ne,f\n',
  );
  const invites = (await runCli(['admin', 'invite', ...ids, ...data])).stdout.trimEnd().split('\n');
  for (const [i, id] of ids.entries()) {
    const joined = await runCli(['join', invites[i], '--profile', join(dir, id)]);
    expect(joined).toMatchObject({ code: 0, stdout: expect.stringContaining(`as ${id}.`) });
  }
  expect((await server.stop()).code).toBe(0);

  const runs = ids.map((id) =>
    startCli(['nearby', ...onLoopback({ profileDir: join(dir, id) }), '--json']),
  );
  const graph = adjacencyOf(pairs);
  for (const [i, me] of ids.entries()) {
    const expected = ids
      .filter((id) => id !== me)
      .map((id) => ({ id, ...expectedResult(graph, me, id) }))
      .map(({ id, ...result }) => ({
        event: 'peer',
        peer: expect.any(String),
        name: [1, 2].includes(result.length) ? id : null,
        ...result,
      }));
    await eventually(() => expect(peersOf(runs[i])).toHaveLength(4));
    expect(peersOf(runs[i])).toEqual(expect.arrayContaining(expected));
    expect(runs[i].events()[0]).toEqual({ event: 'ready', port: expect.any(Number) });
  }
  expect((await runs[1].stop('SIGINT')).code).toBe(0);
  const { peer } = peersOf(runs[0]).find(({ name }) => name === 'b');
  await eventually(() => expect(runs[0].events().slice(5)).toEqual([{ event: 'gone', peer }]));
});

test('share and fetch pass a password within the length, and no farther', async () => {
  const group = await startGroup('a-b b-c c-d', { names: { c: 'Cy\u001b[2J' } });
  const [a, c, d] = await Promise.all(['a', 'c', 'd'].map((id) => joinAs(group, id)));
  const owner = startCli(['share', ...onLoopback(a), '--wifi', 'Guest'], {
    input: 'open sesame\n',
  });
  expect(await runCli(['fetch', 'guest', ...onLoopback(c), '--for', '60'])).toMatchObject({
    code: 0,
    stdout: 'open sesame\n',
  });
  expect(await runCli(['fetch', ...onLoopback(d), '--for', '3'])).toMatchObject({
    code: 1,
    stdout: '',
  });
  expect(await owner.stop()).toMatchObject({ code: 0, stdout: 'Taken by Cy [2J\n' });
  expect(owner.stderr).not.toContain('sesame');
});

test('each failure is one clear line and exit code 1, and changes nothing', {
  timeout: 300_000,
}, async () => {
  const dir = tempDir();
  const [group, other] = [await startGroup('a-b'), await startGroup('a-b')];
  const [invite] = await createInvites(group.store, ['a']);
  const [sound, damaged] = [await joinAs(group, 'b'), await joinAs(group, 'b')];
  const damagedFile = join(damaged.profileDir, 'profile.json');
  writeFileSync(damagedFile, '{"format":1,"content');
  const fresh = join(dir, 'new');
  const failures = [
    [/not a whole invite/, ['join', invite.slice(0, -5), '--profile', fresh]],
    [
      /certificate .* is not the group's/,
      ['join', invite.replace(`%3A${group.port}`, `%3A${other.port}`), '--profile', fresh],
    ],
    [/missing\.csv.*no such file/, ['admin', 'import', join(dir, 'missing.csv'), '--data', fresh]],
    [/missing\.csv.*no such file/, ['demo', join(dir, 'missing.csv'), '--json']],
    [/no group in/, ['admin', 'invite', 'a', '--data', fresh]],
    [/no profile in/, ['nearby', ...onLoopback({ profileDir: fresh })]],
    [/profile in .* is damaged/, ['nearby', ...onLoopback(damaged)]],
    [/in use/, ['server', '--data', fresh, '--host', '127.0.0.1', '--port', `${group.port}`]],
    [/in use/, ['nearby', ...onLoopback(sound), '--port', `${group.port}`]],
  ];
  for (const [cause, args] of failures) {
    const result = await runCli(args, { env: { ...process.env, TMPDIR: dir } });
    expect(result, args.join(' ')).toEqual({
      code: 1,
      stdout: '',
      stderr: expect.stringMatching(/^social-pal: .*\n$/),
    });
    expect(result.stderr).toMatch(cause);
  }
  expect([existsSync(fresh), readdirSync(dir), readFileSync(damagedFile, 'utf8')]).toEqual([
    false,
    [],
    '{"format":1,"content',
  ]);
  expect((await runCli(['join', invite, '--profile', fresh])).code).toBe(0);
});

test.each([
  [[]],
  [['frobnicate']],
  [['join']],
  [['nearby', '--for', 'ever']],
  [['nearby', '--room', 'x']],
  [['server', '--max-length', '5']],
])('wrong usage exits with 2: %j', async (args) => {
  expect(await runCli(args)).toMatchObject({
    code: 2,
    stdout: '',
    stderr: expect.stringMatching(/\S/),
  });
});

test('every command has help', async () => {
  const all = (command) => [command, ...command.commands.flatMap(all)];
  expect(all(createProgram()).filter((command) => !command.description())).toEqual([]);
  expect(await runCli(['admin', 'invite', '--help'])).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('--data'),
  });
});
