// Two phones, the desktop app and a kiosk at one event, among the people of a real graph.
import { expect, test } from 'vitest';
import { distanceOf } from '../../device/wording.js';
import { importFile } from '../../server/import/import-file.js';
import { makePlace } from '../../server/phones/places.js';
import { codesOf } from '../kiosk/support.js';
import { openKiosk } from '../kiosk/window.js';
import { photograph } from '../support/browser.js';
import { tempDir } from '../support/cleanup.js';
import { launchApp } from '../support/electron.js';
import { needData } from '../support/needs.js';
import { distancesFrom, readAdjacency } from '../support/oracle.js';
import { codeOn, enter, handsOn, inviteOf, joinBy, phonesOf, startVenue } from './support.js';

const HEADINGS = { 0: 'Your other devices', 1: 'Direct ties' };
const patiently = { timeout: 60_000 };

/** The list's heading for each person on it. */
function headingsOn({ page }) {
  return page.$$eval('.person-list li', (rows) =>
    rows
      .map((row) => row.closest('section').querySelector('h2').firstChild.textContent.trim())
      .sort(),
  );
}

test('invite, place, my code, wave, tie and secret', { timeout: 280_000 }, async (context) => {
  const file = needData(context, 'graphs/email-eu-core.txt');
  const graph = readAdjacency(file);
  const group = await startVenue('');
  await importFile(group.store, file);
  const around = [...distancesFrom(graph, '1')];
  const at = (wanted) => around.find(([, length]) => length === wanted)[0];
  const ids = { ada: '1', ben: at(3), laptop: at(2), visitor: at(4) };
  const place = await makePlace(group.store, 'Coffee bar');

  const { phone, aimAt, complaints } = await phonesOf(context, group);
  const [ada, ben] = await Promise.all([phone(ids.ada), phone(ids.ben)]);
  const laptop = handsOn((await launchApp(context, ['--profile', tempDir()])).page);
  await laptop.press('Join a group');
  await laptop.page.getByLabel('Invite link').fill(await inviteOf(group, ids.laptop));
  await laptop.press('Join');
  await laptop.press('Continue');

  aimAt(await codeOn(laptop));
  await ada.tab('My code');
  await ada.press('Scan a code');
  for (const each of [ada, laptop]) await each.sees('You both know');

  await enter(ada, place.link);
  aimAt(place.link);
  await ben.tab('Places');
  await ben.press('Scan a place’s code');
  await laptop.tab('Places');
  await laptop.page.getByLabel('The place’s link').fill(place.link);
  await laptop.press('Join the place');
  const kiosk = await openKiosk(context, group, { args: ['--place', place.link] });
  await kiosk.scan((await codesOf(group))[ids.visitor]);
  await kiosk.press('Stay findable');
  await kiosk.press('2 hours');

  for (const [who, screen] of Object.entries({ ada, ben, laptop, visitor: kiosk })) {
    const lengths = distancesFrom(graph, ids[who]);
    const expected = Object.values(ids)
      .filter((id) => id !== ids[who])
      .map((id) => (lengths.get(id) <= 4 ? lengths.get(id) : null))
      .map((length) => HEADINGS[length] ?? distanceOf(length));
    await expect.poll(() => headingsOn(screen), patiently).toEqual(expected.sort());
  }
  await ada.tab('Nearby');
  await ada.sees(/Checked in at .?Main hall/);
  await photograph(ada.page, 'real-phone-place');
  await photograph(laptop.page, 'real-laptop-place');

  // They are in one place already, and a code still says which of the others is which.
  aimAt(await codeOn(ben));
  await ada.tab('My code');
  await ada.press('Scan a code');
  await ada.page.locator('.summary', { hasText: '3 steps away' }).waitFor();
  await ada.press('Wave');
  await ben.sees('They waved');
  await ben.press('Add as a tie');
  await ben.press('Ask them');
  await ada.press('Continue');
  await ada.press('Compare codes');
  const codes = await Promise.all([ada, ben].map(({ page }) => page.innerText('.tie-code')));
  expect(codes).toEqual([expect.stringMatching(/^\d{3} ?\d{3}$/), codes[0]]);
  for (const each of [ada, ben]) await each.press('The codes match');
  for (const each of [ada, ben]) {
    await each.sees('are now direct ties');
    await each.press('Done');
    await each.page.locator('.summary', { hasText: 'A direct tie' }).waitFor();
  }

  await laptop.tab('Share');
  await laptop.page.getByLabel('Network name').fill('Sample Guest');
  await laptop.page.getByLabel('Password', { exact: true }).fill('sample-password');
  await laptop.press('Start sharing');
  await ada.tab('Share');
  await ada.press('Take');
  await ada.sees('sample-password');

  await laptop.tab('Privacy');
  await laptop.press('Add my phone');
  const own = await phone();
  await joinBy(own, await laptop.page.getByLabel('Invite link').inputValue());
  await enter(own, place.link);
  await own.sees('Your other devices');
  await own.tab('Privacy');
  await own.press(/^Leave$/);
  await own.press('Leave and erase me');
  await own.sees('Welcome to Social PaL');
  expect(complaints).toEqual([]);
});
