import { hostname, userInfo } from 'node:os';
import { expect, test } from 'vitest';
import { Device } from '../../device/device.js';
import { LocalNetwork } from '../../main/network/local-network.js';
import { announceServer } from '../../main/network/server-announcer.js';
import { SERVER_SERVICE_TYPE } from '../../main/network/server-finder.js';
import { closing } from '../support/cleanup.js';
import { joinAs } from '../support/clients.js';
import { startGroup } from '../support/group.js';
import { newServiceType, until } from './members.js';
import { openMdns, unframe, wiretap } from './sockets.js';

const names = { 'id-ada': 'Ada Lovelace', 'id-bob': 'Robert Noyce', 'id-cyd': 'Cyd Charisse' };

/** The ways in which a value might be written. */
function spellings(value) {
  const bytes = Buffer.from(value);
  const encoded = ['hex', 'base64', 'base64url'].map((encoding) => bytes.toString(encoding));
  return [bytes, Buffer.from(String(value), 'utf16le'), ...encoded];
}

test('captured mDNS and WebSocket bytes hold no name, id, key or host name', async () => {
  const group = await startGroup(
    [
      ['id-ada', 'id-cyd'],
      ['id-bob', 'id-cyd'],
    ],
    { names },
  );
  const prefix = newServiceType();
  const [mdns, serverMdns] = [await openMdns(prefix), await openMdns(SERVER_SERVICE_TYPE)];
  closing(announceServer(group, '127.0.0.1'));
  // The services differ, so that the two meet only through the tap.
  const start = async (id, suffix) => {
    const options = { interfaces: ['lo'], serviceType: `${prefix}-${suffix}` };
    return closing(await Device.start(LocalNetwork.start, await joinAs(group, id), options));
  };
  const [ada, bob] = [await start('id-ada', 'a'), await start('id-bob', 'b')];
  const tap = await wiretap(bob.network.port);
  await ada.network.connect(`localhost:${tap.port}`);
  await until(() => {
    expect(ada.peers.list()).toMatchObject([{ name: 'Robert Noyce', common: ['Cyd Charisse'] }]);
    expect(bob.peers.list()).toMatchObject([{ name: 'Ada Lovelace' }]);
  });
  ada.peers.say(bob.state.id, 'meet me by the lifts');
  await until(() => expect(bob.peers.list()[0].messages).toHaveLength(1));

  const directions = [unframe(tap.fromCaller), unframe(tap.fromListener)];
  const packets = [...mdns.heard, ...serverMdns.heard];
  const clear = Buffer.concat([
    ...packets.map(({ bytes }) => bytes),
    ...directions.map(({ head }) => Buffer.from(head)),
  ]);
  const captured = Buffer.concat([clear, ...directions.flatMap(({ payloads }) => payloads)]);
  expect(mdns.heard.length).toBeGreaterThanOrEqual(4);
  expect(serverMdns.heard).not.toEqual([]);
  expect(captured.length - clear.length).toBeGreaterThan(1000);

  const secrets = [ada, bob].flatMap(({ state, client: { membership } }) => [
    state.id.slice(0, 32),
    Buffer.from(state.id.slice(0, 32), 'hex'),
    state.alias,
    membership.enrolment.device,
    membership.deviceKey.publicKey,
    membership.bundle.header.group.id,
    ...membership.bundle.groupKeys(0).map(({ key }) => key),
  ]);
  secrets.push(...Object.entries(names).flat(), group.address.pin, 'by the lifts');
  for (const spelling of secrets.flatMap(spellings))
    expect(captured.includes(spelling)).toBe(false);
  // These may be short enough to occur in ciphertext by chance, so they are sought as words.
  const words = clear.toString('latin1').split(/[^\w-]+/);
  for (const name of [hostname().split('.')[0], userInfo().username, 'localhost']) {
    expect(words).not.toContain(name);
  }
});
