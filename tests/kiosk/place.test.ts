// The kiosk and the phone are deaf to each other's announcements, so only a place joins them.
import { expect, test } from 'vitest';
import { Device } from '../../device/device.js';
import { LocalNetwork } from '../../main/network/local-network.js';
import { ownRelay } from '../../main/own-relay.js';
import { formatRoomLink, newRoomCode, parseRoomLink } from '../../protocol/room-link.js';
import { makePlace } from '../../server/phones/places.js';
import { closing } from '../support/cleanup.js';
import { joinAs } from '../support/clients.js';
import { eventually } from '../support/devices.js';
import { withCode } from '../support/errors.js';
import { checkIn, idOf, lengthsAt, NAMES, runKiosk, startEvent, testNetwork } from './support.js';

test.for(['its own place', 'another place'])(
  'those in %s see who has checked in at a kiosk',
  async (which) => {
    const event = await startEvent({ relay: ownRelay });
    const isOwn = which === 'its own place';
    const { link, name } = await makePlace(event.store, isOwn ? 'Main hall' : 'Coffee bar');
    const kiosk = await runKiosk(event, 'Main hall', { place: isOwn ? undefined : link });
    await eventually(() =>
      expect(kiosk.state.place).toEqual({ name, link, state: 'connected', problem: null }),
    );
    await checkIn(kiosk, event.codes.cy);

    const phone = closing(
      await Device.start(LocalNetwork.start, await joinAs(event, idOf('ada')), testNetwork()),
    );
    phone.rooms.enter(parseRoomLink(kiosk.state.place.link));
    await eventually(() =>
      expect(phone.peers.list()).toMatchObject([
        { name: NAMES.cy, length: 2, checkedIn: { kiosk: 'Main hall' } },
      ]),
    );
    await kiosk.signIn(event.codes.bob);
    await eventually(() => expect(lengthsAt(kiosk)).toEqual({ [NAMES.ada]: 1, [NAMES.cy]: 1 }));
  },
);

test('without a relay a kiosk shows no place, and says why if it was given one', async () => {
  const event = await startEvent();
  expect((await runKiosk(event)).state.place).toBeNull();
  const { link } = await makePlace(event.store, 'Coffee bar');
  expect((await runKiosk(event, 'Door', { place: link })).state.place.problem).toContain(
    'no relay',
  );
  const person = formatRoomLink({ kind: 'meet', server: event.url, code: newRoomCode() });
  for (const place of [person, 'Coffee bar']) {
    await expect(runKiosk(event, 'Stairs', { place })).rejects.toEqual(withCode('bad-link'));
  }
});
