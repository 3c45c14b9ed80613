// What happens to a phone's page in a day: tabs, sleep, networks, and a server that comes and goes.
import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { expect, test } from 'vitest';
import { Device } from '../../device/device.js';
import { LocalNetwork } from '../../main/network/local-network.js';
import { parseRoomLink } from '../../protocol/room-link.js';
import { Relay } from '../../relay/relay.js';
import { updateSettings } from '../../server/group/settings.js';
import { makePlace } from '../../server/phones/places.js';
import { testNetwork } from '../kiosk/support.js';
import { addProvider, claimsOf } from '../sign-in/support.js';
import { OpenIdStandIn } from '../sources/stand-ins/openid.js';
import { closing } from '../support/cleanup.js';
import { joinAs } from '../support/clients.js';
import { eventually } from '../support/devices.js';
import { codeOn, enter, inviteOf, joinBy, phonesOf, startVenue } from './support.js';

const GRACE = /You both know .?Grace Lind/;

/** Ben's laptop, in a place. */
async function benAt(group, place) {
  const client = await joinAs(group, 'ben');
  const device = closing(await Device.start(LocalNetwork.start, client, testNetwork()));
  device.rooms.enter(parseRoomLink(place.link));
  return device;
}

/** A relay apart. `loseLast` ends the newest connection as a lost network does: its caller is not told. */
async function nameRelay(group) {
  const relay = closing(await Relay.start({ host: '127.0.0.1', port: 0, serves: () => true }));
  const lines = [];
  const door = createServer((near) => {
    const far = connect(relay.port, '127.0.0.1');
    for (const socket of [near, far]) socket.on('error', () => {});
    near.pipe(far).pipe(near);
    lines.push({ near, far });
  }).listen(0, '127.0.0.1');
  await once(door, 'listening');
  const url = `ws://127.0.0.1:${door.address().port}`;
  await group.store.write((writer) => updateSettings(writer, { relay: url }));
  await group.context.replica.catchUp();
  return closing({
    loseLast() {
      const { near, far } = lines.at(-1);
      near.unpipe();
      far.unpipe().destroy();
    },
    close() {
      door.close();
      for (const { near, far } of lines) for (const socket of [near, far]) socket.destroy();
    },
  });
}

const filesKept = ({ page }) => page.waitForFunction(() => navigator.serviceWorker.controller);

test('opening an invite spends nothing, and asks no other origin', async (context) => {
  const group = await startVenue();
  const invite = await inviteOf(group, 'ada');
  const { phone, complaints } = await phonesOf(context, group);
  const scanner = await phone();
  const asked = [];
  scanner.context.on('request', (request) => asked.push(request.url().split('#')[0]));
  await scanner.page.goto(invite);
  await scanner.sees('Open in the desktop app');
  await filesKept(scanner);
  expect(asked).toContain(`${group.url}/app/worker.js`);
  expect(asked.filter((url) => !url.startsWith(`${group.url}/app/`))).toEqual([]);
  const cdp = await scanner.context.newCDPSession(scanner.page);
  expect((await cdp.send('Page.getAppManifest')).errors).toEqual([]);

  const ada = await phone();
  await joinBy(ada, invite);
  expect(ada.page.url()).toBe(`${group.url}/app/`);
  await scanner.press(/^Join/);
  await scanner.page
    .getByRole('alert')
    .getByText(/invite/)
    .waitFor();

  // Neither a damaged link nor another group's is passed over in silence.
  await scanner.page.goto(`${group.url}/app/#place=12`);
  await scanner.sees('its code is missing or damaged');
  await scanner.press('Get in another way');
  await scanner.page.getByText('I have an invite').click();
  const foreign = await inviteOf(await startVenue(), 'ada');
  await scanner.page.getByLabel('Or paste its link').fill(foreign);
  await scanner.press(/^Join/);
  await scanner.sees('That invite is for the group at 127.0.0.1:');
  expect(complaints).toEqual([]);
});

test('a link is followed even if it has left the address by the time the page hears of it', async (context) => {
  const group = await startVenue();
  const { link } = await makePlace(group.store, 'Coffee bar');
  const ada = await (await phonesOf(context, group)).phone('ada');
  await ada.page.evaluate((to) => {
    location.href = to;
    history.replaceState(null, '', location.pathname);
  }, link);
  await ada.sees(/Join .?Coffee bar/);
});

test('a poster leads through sign-in to its place', async (context) => {
  const group = await startVenue([
    ['ada@example.com', 'grace'],
    ['grace', 'ben'],
  ]);
  await addProvider(group, 'oidc', await OpenIdStandIn.start({ user: claimsOf('ada') }));
  const place = await makePlace(group.store, 'Coffee bar');
  await benAt(group, place);
  const ada = await (await phonesOf(context, group)).phone();
  await ada.page.goto(place.link);
  await ada.sees(/To see who is at .?Coffee bar/);
  await ada.press(/^Continue with/);
  await ada.sees('Who may see your name?');
  await ada.press(/^Continue/);
  await ada.press('Join this place');
  await ada.sees(GRACE);
});

test('a code that the camera app opens in a new tab asks the server’s routes nothing', async (context) => {
  const group = await startVenue();
  const { phone, complaints } = await phonesOf(context, group);
  const [ada, ben] = await Promise.all([phone('ada'), phone('ben')]);
  await Promise.all([ada, ben].map(filesKept));
  const asked = [];
  for (const each of [ada, ben]) {
    each.context.on('response', (response) => {
      if (!response.fromServiceWorker()) asked.push(new URL(response.url()).pathname);
    });
  }

  const tab = await ben.newTab();
  await tab.page.goto(await codeOn(ada));
  await ben.sees('It runs in one tab at a time');
  await tab.press(/^Continue/);
  await tab.sees(GRACE);
  await ada.press('Wave');
  await tab.sees('They waved');
  await tab.page.getByLabel('Message', { exact: true }).fill('Hello');
  await tab.press('Send');
  await ada.sees('Hello');
  expect(asked.filter((path) => path !== '/app/service-worker.js')).toEqual([]);

  await ben.press('Continue here');
  await tab.sees('It runs in one tab at a time');
  await ben.tab('My ties');
  await ben.sees('Cy Moreau');
  expect(asked).toContain('/v1/account');
  expect(complaints).toEqual([]);
});

test('it picks up after sleep, a lost network, a new relay and a lost server, and can then forget', async (context) => {
  const group = await startVenue(undefined, { relay: undefined });
  const first = await nameRelay(group);
  const place = await makePlace(group.store, 'Coffee bar');
  const ben = await benAt(group, place);
  await eventually(() => expect(ben.rooms.list()[0].state).toBe('connected'));
  const ada = await (await phonesOf(context, group)).phone('ada');
  await filesKept(ada);
  await enter(ada, place.link);
  await ada.sees(GRACE);
  const benSees = (count) => eventually(() => expect(ben.peers.list()).toHaveLength(count));

  // A locked phone's browser stands still, and loses its connection meanwhile.
  const thaw = await ada.freeze();
  first.loseLast();
  await benSees(0).finally(thaw);
  await benSees(1);

  first.loseLast();
  await ada.context.setOffline(true);
  await benSees(0);
  await ada.context.setOffline(false);
  await benSees(1);
  await ada.sees(GRACE);

  // The kept files have a policy that allows only the first relay.
  await nameRelay(group);
  first.close();
  await ben.sync();
  await ada.page.reload();
  await ada.sees(GRACE);

  await group.close();
  await ada.page.reload();
  await ada.sees('The group’s server can’t be reached');
  await ada.sees(GRACE);
  await ada.press('Leave this place');
  await benSees(0);

  await ada.tab('Privacy');
  await ada.press('Leave');
  await ada.press('Leave and erase me');
  await ada.press('Forget the group on this phone instead');
  await ada.press(/^Forget the group$/);
  await ada.sees('Welcome to Social PaL');
  await ada.page.reload();
  await ada.sees('Welcome to Social PaL');
});
