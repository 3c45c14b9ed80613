import { expect, test } from 'vitest';
import { requirePerson } from '../../server/group/people.js';
import { BY_OPERATOR, suspend } from '../../server/group/suspension.js';
import { startCli } from '../support/cli.js';
import { joinAs } from '../support/clients.js';
import { addTies, startGroup } from '../support/group.js';
import { offBy } from '../support/wrong-clock.js';
import { until } from './members.js';

const DAY = 86_400_000;
const nearby = ({ profileDir }) => ['nearby', '--interface', 'lo', '--profile', profileDir];

function complaint(run) {
  return (pattern) => until(() => expect(run.stderr).toMatch(pattern));
}

test('`nearby` says that its user is suspended', async () => {
  const group = await startGroup('ada-bob');
  const ada = await joinAs(group, 'ada');
  const { no } = await requirePerson(group.store.read, 'ada');
  await group.store.write((writer) => suspend(writer, [no], BY_OPERATOR));
  await complaint(startCli(nearby(ada)))(/you are suspended.*nobody is met/);
});

test("`nearby` says that the server's clock is behind", async () => {
  let behind = 0;
  const group = await startGroup('ada-bob', { now: () => Date.now() - behind });
  const ada = await joinAs(group, 'ada');
  behind = 3 * DAY;
  await complaint(startCli(nearby(ada)))(/the server's clock is 3 days behind/);
});

test.for(['+3d', '-3d'])(
  '`nearby` says that its own clock is off by %s',
  async (offset, context) => {
    const start = offBy(context, offset);
    const ada = await joinAs(await startGroup('ada-bob'), 'ada');
    await complaint(start(nearby(ada)))(
      /this device's clock is 3 days (ahead of|behind) the server's/,
    );
  },
);

test('`nearby` says that the profile cannot be written, and works on', async () => {
  const group = await startGroup('ada-bob');
  const ada = await joinAs(group, 'ada');
  await addTies(group.store, 'ada-cy');
  const via = ['sh', '-c', 'trap "" XFSZ; ulimit -f 0; exec "$@"', 'sh'];
  const says = complaint(startCli(nearby(ada), { via }));
  await says(/cannot write the profile.*still working/);
  await says(/Looking for people/);
});
