import { expect, test } from 'vitest';
import { proposeTie } from '../../server/group/confirmations.js';
import { addPerson } from '../../server/group/identifiers.js';
import { discover, joinAs } from '../support/clients.js';
import { addTies, startGroup } from '../support/group.js';

const HOUR = 3_600_000;

/** The path and the size of each answer that a client gets from now on. */
function watch({ membership: { api } }) {
  const seen = [];
  const call = api.call.bind(api);
  api.call = async (what) => {
    const reply = await call(what);
    seen.push({ path: what.path, bytes: reply.body.length });
    return reply;
  };
  return seen;
}

test('a sync with no news is one request, and walks no graph, while others change', async () => {
  const group = await startGroup('ada-bob bob-cy x-y');
  const ada = await joinAs(group, 'ada');
  await ada.updateCapabilities();
  await joinAs(group, 'x');
  await addTies(group.store, 'y-z');
  const { replica } = group.context;
  replica.layers = () => Promise.reject(new Error('walked'));
  const seen = watch(ada);
  await ada.updateCapabilities();
  expect(seen.map(({ path }) => path)).toEqual(['/v1/news']);
});

test('the news tells of a tie proposed at a kiosk', async () => {
  const group = await startGroup('ada bob');
  const ada = await joinAs(group, 'ada');
  expect(ada.membership.mayHaveProposals).toBe(false);
  await group.store.write(async (writer) =>
    proposeTie(writer, await addPerson(writer, 'ada'), await addPerson(writer, 'bob'), 'Foyer'),
  );
  await ada.updateCapabilities();
  expect(ada.membership.mayHaveProposals).toBe(true);
});

test('a new epoch does not resend the one that a device holds', async () => {
  let now = Date.now();
  const crowd = Array.from({ length: 300 }, (_, i) => ['bob', `p${i}`]);
  const group = await startGroup([['ada', 'bob'], ...crowd], { now: () => now });
  const ada = await joinAs(group, 'ada', { now: () => now });
  const seen = watch(ada);
  now += 24 * HOUR;
  await ada.updateCapabilities();
  const sent = seen.find(({ path }) => path.endsWith('/capabilities')).bytes;
  expect(sent / ada.membership.download('capabilities').length).toBeLessThan(0.6);
  const far = await joinAs(group, 'p7', { now: () => now });
  for (const { start } of ada.membership.bundle.header.epochs) {
    now = 1000 * start + 1;
    expect(discover(ada, far)[0].length).toBe(2);
    expect(ada.membership.signedSet(start, 1)).toBeDefined();
  }
});
