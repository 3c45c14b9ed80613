// Badges and invites for an event whose list keeps changing, through the command.
import { parse } from 'csv-parse/sync';
import { expect, test } from 'vitest';
import { importFile } from '../../server/import/import-file.js';
import { surnameOf } from '../../server/kiosks/surnames.js';
import { enrolKiosk } from '../kiosk/support.js';
import { runCli } from '../support/cli.js';
import { consoleCalls } from '../support/console.js';
import { argumentsFor } from '../support/database.js';
import { saved } from '../support/files.js';
import { startGroup } from '../support/group.js';
import { enrol, redeem } from '../support/http.js';

const HEAD = 'Email,Name,Company\n';
const EARLY = `${HEAD}ada@example.com,Ada Zimmer,Acme
bob@example.com,Bob Émond,"Bolt, Ltd"
cy@example.com,"Abara, Cy",
`;
const LATE = `${HEAD}di@example.com,Di Fox Jr.,Acme\ned@example.com,Ed Cole,Dyne\n`;

async function setUp() {
  const group = await startGroup();
  const add = (text, name) => importFile(group.store, saved(text, name));
  const run = (...args) => runCli(['admin', ...args, ...argumentsFor(group)]);
  const rows = async (...args) => parse((await run(...args)).stdout, { bom: true, columns: true });
  const who = async (...args) => (await rows(...args)).map(({ id }) => id.split('@')[0]).join(' ');
  await add(EARLY, 'early.csv');
  return { group, add, run, rows, who };
}

test.each([
  ['Ludwig van Beethoven', 'Beethoven'],
  ['García Márquez, Gabriel', 'García Márquez'],
  ['Martin King, Jr.', 'King'],
  ['Ada Okafor, Ph.D. (she/her)', 'Okafor'],
  ['山田太郎', '山田太郎'],
  ['Jr', 'Jr'],
])('%s is filed under %s', (name, surname) => {
  expect(surnameOf(name)).toBe(surname);
});

test('badges come by file, by surname with the company, or only those not yet printed', async () => {
  const { group, add, run, rows, who } = await setUp();
  expect(await rows('badge', '--all', '--by-surname')).toMatchObject([
    { name: expect.stringContaining('Abara'), company: '' },
    { name: 'Bob Émond', company: 'Bolt, Ltd' },
    { name: 'Ada Zimmer', company: 'Acme' },
  ]);
  await add(LATE, 'late.csv');
  const call = await consoleCalls(group);
  const { badges } = await call('badges', { file: 'late.csv', offset: 0, limit: 8 });
  expect(badges.map(({ name }) => name)).toEqual(['Ed Cole', 'Di Fox Jr.']);
  await call('printedBadges', { people: [badges[0].person] });
  expect([await who('badge', '--new'), await who('badge', '--new')]).toEqual(['di', '']);

  await run('suspend', 'di@example.com');
  expect(await who('badge', '--file', 'late.csv')).toBe('ed');
  expect((await run('badge', 'di@example.com')).stderr).toContain('is suspended');
  expect((await run('badge', '--file', 'lat.csv')).stderr).toContain('"early.csv", "late.csv"');
});

test('invites go by file, or to the uninvited, and a badge scan drops nobody', async () => {
  const { group, add, run, who } = await setUp();
  const code = (await run('badge', 'ada@example.com')).stdout.trim();
  await (await enrolKiosk(group)).api.call({
    method: 'POST',
    path: '/v1/kiosk/badge',
    body: { code },
  });
  await enrol(group, 'bob@example.com');
  expect(await who('invite', '--all')).toBe('ada cy');
  await add(LATE, 'late.csv');
  expect(await who('invite', '--new')).toBe('di ed');
  expect(await who('invite', '--file', 'early.csv')).toBe('ada cy');
});

test("invites are listed and cancelled, kiosks' too", async () => {
  const { group, run } = await setUp();
  const links = (
    await run('invite', ...['ada', 'bob', 'bob', 'cy', 'cy'].map((id) => `${id}@example.com`))
  ).stdout
    .trim()
    .split('\n');
  links.push((await run('kiosk', 'Main hall')).stdout.trim());
  const list = async () => JSON.parse((await run('invites', '--json')).stdout);
  const open = await list();
  expect(open.map(({ kiosk, person }) => kiosk ?? person[0]).join()).toBe('Main hall,a,b,b,c,c');

  expect((await run('invites', '--cancel', 'Main hall', 'nobody')).code).toBe(1);
  const cancelled = await run(
    'invites',
    '--cancel',
    'Main hall',
    open[1].id,
    'bob@example.com',
    links[3],
  );
  expect(cancelled.stderr).toBe('Cancelled 5 invites.\n');
  expect(await list()).toMatchObject([{ person: 'cy@example.com' }]);
  await run('invites', '--cancel-all');
  for (const link of links) expect((await redeem(group, link)).json.code).toBe('bad-invite');
});
