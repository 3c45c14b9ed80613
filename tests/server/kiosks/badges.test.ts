import { readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { erasePerson } from '../../../server/group/erasure.js';
import { allBadges, badgeHolder, badgesFor, replaceBadges } from '../../../server/kiosks/badges.js';
import { readBranding, readKioskPin, updateEvent } from '../../../server/kiosks/event.js';
import { runCli } from '../../support/cli.js';
import { argumentsFor, dump } from '../../support/database.js';
import { addTies, startGroup } from '../../support/group.js';

const holderOf = async ({ store }, code) => (await badgeHolder(store.read, code))?.id;

test('`admin badge` prints a code for each ID, the same every time, until it is replaced', async () => {
  const group = await startGroup('ada-bob bob-cy');
  const badge = (...args) => runCli(['admin', 'badge', ...args, ...argumentsFor(group)]);
  const [cy, ada, again] = (await badge('cy', 'ada', 'cy')).stdout.split('\n');
  expect(again).toBe(cy);
  expect([await holderOf(group, cy), await holderOf(group, ada)]).toEqual(['cy', 'ada']);
  expect((await badge('--all')).stdout).toMatch(
    new RegExp(`^id,name,code\nada,ada,${ada}\nbob,bob,[\\w-]{19}\ncy,cy,${cy}\n$`),
  );

  const fresh = (await badge('ada', '--replace')).stdout.trim();
  const holders = await Promise.all([ada, fresh, cy].map((code) => holderOf(group, code)));
  expect(holders).toEqual([undefined, 'ada', 'cy']);

  const unknown = await badge('cy', 'nobody', '--replace');
  expect(unknown).toMatchObject({ code: 1, stdout: '', stderr: expect.stringContaining('nobody') });
  expect(await holderOf(group, cy)).toBe('cy');
  for (const args of [[], ['ada', '--all'], ['--all', '--replace']]) {
    expect((await badge(...args)).code).toBe(2);
  }
});

test('no code is in the data, and the database alone cannot print one', async () => {
  const group = await startGroup('ada-bob');
  const [{ code }] = await badgesFor(group.store, ['ada']);
  const files = readdirSync(group.dataDir).map((name) => readFileSync(join(group.dataDir, name)));
  expect(files.join() + (await dump(group))).not.toMatch(new RegExp(code.replaceAll('-', '-?')));

  const key = join(group.dataDir, 'badges.key');
  if (process.platform !== 'win32') expect(statSync(key).mode & 0o077).toBe(0);
  writeFileSync(key, 'cut');
  await expect(badgesFor(group.store, ['ada'])).rejects.toThrow(/badges.key is damaged/);
  rmSync(key);
  const [{ code: second }] = await badgesFor(group.store, ['ada']);
  expect(second).not.toBe(code);
  expect([await holderOf(group, code), await holderOf(group, second)]).toEqual(['ada', 'ada']);

  await replaceBadges(group.store, ['ada']);
  expect((await holderOf(group, code)) ?? (await holderOf(group, second))).toBeUndefined();
});

test('two printings at once agree, pages add up, and erasure takes the badge', async () => {
  const group = await startGroup('');
  await addTies(
    group.store,
    Array.from({ length: 1100 }, (_, i) => [`p${i}`]),
  );
  const [all, same] = await Promise.all([allBadges(group.store), allBadges(group.store)]);
  expect(same).toEqual(all);
  expect(new Set(all.map(({ code }) => code)).size).toBe(1100);
  expect(await allBadges(group.store, { offset: 995, limit: 10 })).toEqual(all.slice(995, 1005));

  await group.store.write((writer) => erasePerson(writer, all[0].person, true));
  expect(await holderOf(group, all[0].code)).toBeUndefined();
});

test("the event has the group's name and a random PIN until it is given its own", async () => {
  const { store } = await startGroup('');
  const update = (patch) => store.write((writer) => updateEvent(writer, patch));
  expect(await readBranding(store.read)).toMatchObject({ name: 'Our group', logo: null });
  expect(await readKioskPin(store)).toMatch(/^\d{6}$/);

  await update({ name: ' Sample Days ', pin: '0042' });
  await update({ colour: '#FFCC00', name: undefined });
  for (const bad of [
    { colour: 'red; background: url(x)' },
    { logo: 'https://example.com/logo.png' },
    { logo: 'data:text/html;base64,AAAA' },
    { logo: `data:image/png;base64,${'A'.repeat(800_000)}` },
    { pin: '12' },
    { name: ' ' },
  ]) {
    await expect(update(bad)).rejects.toThrow(`bad ${Object.keys(bad)[0]}`);
  }
  expect(await readBranding(store.read)).toEqual({
    name: 'Sample Days',
    colour: '#FFCC00',
    logo: null,
  });
  expect(await readKioskPin(store)).toBe('0042');
});
