import { expect, test } from 'vitest';
import { requirePerson } from '../../server/group/people.js';
import { BY_OPERATOR, suspend } from '../../server/group/suspension.js';
import { runCli, startCli } from '../support/cli.js';
import { joinAs } from '../support/clients.js';
import { addTies, startGroup } from '../support/group.js';
import { needProgram } from '../support/needs.js';
import { until } from './members.js';

const DAY = 86_400_000;
const nearby = ({ profileDir }) => ['nearby', '--interface', 'lo', '--profile', profileDir];

function complaint(args, options = {}) {
  const run = startCli(args, options);
  return (pattern) => until(() => expect(run.stderr).toMatch(pattern));
}

test('`nearby` says that its user is suspended', async () => {
  const group = await startGroup('ada-bob');
  const ada = await joinAs(group, 'ada');
  const { no } = await requirePerson(group.store.read, 'ada');
  await group.store.write((writer) => suspend(writer, [no], BY_OPERATOR));
  await complaint(nearby(ada))(/you are suspended.*nobody is met/);
});

test("`nearby` says that the server's clock is behind", async () => {
  let behind = 0;
  const group = await startGroup('ada-bob', { now: () => Date.now() - behind });
  const ada = await joinAs(group, 'ada');
  behind = 3 * DAY;
  await complaint(nearby(ada))(/the server's clock is 3 days behind/);
});

test.for(['+3d', '-3d'])(
  '`nearby` says that its own clock is off by %s',
  async (offset, context) => {
    const via = [needProgram(context, 'faketime'), '-f', offset];
    const ada = await joinAs(await startGroup('ada-bob'), 'ada');
    // faketime passes no signal on, so the command has to end by itself.
    const { stderr } = await runCli([...nearby(ada), '--for', '5'], { via });
    expect(stderr).toMatch(/this device's clock is 3 days (ahead of|behind) the server's/);
  },
);

test('`nearby` says that the profile cannot be written, and works on', async () => {
  const group = await startGroup('ada-bob');
  const ada = await joinAs(group, 'ada');
  await addTies(group.store, 'ada-cy');
  const via = ['sh', '-c', 'trap "" XFSZ; ulimit -f 0; exec "$@"', 'sh'];
  const says = complaint(nearby(ada), { via });
  await says(/cannot write the profile.*still working/);
  await says(/Looking for people/);
});
