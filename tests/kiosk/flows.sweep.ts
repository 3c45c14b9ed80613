// Each way through the kiosk, in Electron.

import { expect, test } from 'vitest';
import { Device } from '../../device/device.js';
import { LocalNetwork } from '../../main/network/local-network.js';
import { listTies } from '../../server/group/ties.js';
import { updateEvent } from '../../server/kiosks/event.js';
import { cutBadge } from '../support/badge-sheet.js';
import { closing } from '../support/cleanup.js';
import { joinAs } from '../support/clients.js';
import { openConsole, printBadges } from '../support/console.js';
import { eventually } from '../support/devices.js';
import { saved } from '../support/files.js';
import { needProgram } from '../support/needs.js';
import { addPhones, idOf, NAMES, startEvent } from './support.js';
import { openKiosk } from './window.js';

const rowOf = ({ page }, who) => page.locator('.person-row', { hasText: NAMES[who] });

test('a scanner, the keys on the screen, staying findable, and Done', async (context) => {
  const event = await startEvent();
  const { codes } = event;
  await event.store.write((writer) => updateEvent(writer, { name: 'Sample Days' }));
  const laptop = closing(
    await Device.start(LocalNetwork.start, await joinAs(event, idOf('bob')), {
      interfaces: ['lo'],
    }),
  );
  const kiosk = await openKiosk(context, event);
  await kiosk.sees('Sample Days');
  await kiosk.sees('The organiser’s server sees who signs in here');

  await kiosk.scan('0000-0000-0000-0000');
  await kiosk.sees('That code is not known');
  await kiosk.scan(codes.cy.toLowerCase().replaceAll('0', 'o'));
  await kiosk.sees(/Hello, .?Cy Thistlewood/);
  expect(await rowOf(kiosk, 'bob').innerText()).toContain('A direct tie');
  await kiosk.press('Stay findable');
  await kiosk.press('2 hours');
  await kiosk.sees('You are findable by name until');
  await kiosk.press('Done');
  await kiosk.sees('1 person checked in');
  await eventually(() =>
    expect(laptop.peers.list()).toMatchObject([
      { name: NAMES.cy, length: 1, checkedIn: { kiosk: 'Main hall' } },
    ]),
  );

  await kiosk.press('Type the code');
  for (const key of codes.ada.replaceAll('-', '')) await kiosk.press(key);
  await kiosk.press('Sign in');
  await kiosk.sees(/Hello, .?Ada Quillfeather/);
  expect(await rowOf(kiosk, 'cy').innerText()).toMatch(
    /Bob Marlinspike.*Checked in at .?Main hall/s,
  );

  await kiosk.scan(codes.cy);
  await kiosk.sees('you are no longer findable');
  expect(await kiosk.page.innerText('main')).not.toContain(NAMES.ada);
  await kiosk.press('Done');
  await eventually(() => expect(laptop.peers.list()).toEqual([]));
});

test('the camera reads a badge from the printed sheet', async (context) => {
  const pdftoppm = needProgram(context, 'pdftoppm');
  const event = await startEvent();
  const sheet = saved(await printBadges(await openConsole(context, event)), 'badges.pdf');
  // Badges are printed by name, so the fourth is Di's.
  const { grey, width, height } = cutBadge(pdftoppm, sheet, 'A4', 3);
  const film = Buffer.concat([
    Buffer.from(`YUV4MPEG2 W${width} H${height} F10:1 Ip A1:1 C420jpeg\nFRAME\n`),
    grey,
    Buffer.alloc(grey.length / 2, 128),
  ]);
  const args = [
    '--use-fake-device-for-media-stream',
    `--use-file-for-fake-video-capture=${saved(film, 'badge.y4m')}`,
  ];
  const kiosk = await openKiosk(context, event, { args });
  await kiosk.press('Use the camera');
  await kiosk.sees(/Hello, .?Di Ravenscroft/);
  await kiosk.press('Done');
  await kiosk.sees('Scan your badge');
  expect(await kiosk.page.locator('video').count()).toBe(0);
});

test('a phone signs in, and the two of us propose a tie that each confirms', async (context) => {
  const event = await startEvent();
  const phone = await addPhones(event);
  const laptop = await joinAs(event, idOf('ada'));
  const kiosk = await openKiosk(context, event);
  await kiosk.press('Use my phone');
  const question = await phone('ada', await kiosk.readQrCode('The link for signing in'));
  expect(question.html).toContain('Sign in at Main hall?');
  await question.press('yes');
  await kiosk.sees(/Hello, .?Ada Quillfeather/);

  await kiosk.press('The two of us');
  await kiosk.sees('Now scan the other badge');
  await kiosk.scan(event.codes.cy);
  await kiosk.sees('2 steps away');
  expect(await kiosk.page.innerText('.common')).toContain(NAMES.bob);
  await kiosk.press('Propose a tie');
  await (await phone('cy', await kiosk.readQrCode(/The link for .?Cy/))).press('yes');
  await kiosk.sees(/^Confirmed$/);
  const tie = [idOf('ada'), idOf('cy')];
  expect(await listTies(event.store.read)).not.toContainEqual(tie);
  await laptop.account.confirmTie(idOf('cy'));
  await kiosk.sees('the tie is added');
  expect(await listTies(event.store.read)).toContainEqual(tie);
});

test('an idle visit counts down and clears', async (context) => {
  const event = await startEvent();
  const kiosk = await openKiosk(context, event, { args: ['--idle', '6'] });
  await kiosk.scan(event.codes.ada);
  await kiosk.sees('Still there?');
  await kiosk.sees('Scan your badge');
  expect(await kiosk.page.content()).not.toContain(NAMES.ada);
});
