import { once } from 'node:events';
import { type AddressInfo, createServer, type Socket } from 'node:net';
import { connect } from 'node:tls';
import type { Device } from '../../device/device.js';
import type { Person } from '../../protocol/bundle.js';
import { APP_PATH, parseInvite } from '../../protocol/invite.js';
import { formatRoomLink, newRoomCode } from '../../protocol/room-link.js';
import { createInvites } from '../../server/group/invites.js';
import type { DemoGroup } from './demo-group.js';

const HOST = '127.0.0.1';

export interface DemoPhone {
  /** The phone's page, with an invite and a place. */
  url: string;
  close(): void;
}

/** Puts the devices in a place, and invites `person` to it in a browser. */
export async function invitePhone(
  { server }: DemoGroup,
  person: Person,
  devices: Device[],
): Promise<DemoPhone> {
  const { token } = parseInvite((await createInvites(server.store, [person.id]))[0]!);
  // A browser warns of the demo's certificate, but trusts plain HTTP on loopback.
  const sockets = new Set<Socket>();
  const door = createServer((plain) => {
    const secure = connect({ host: HOST, port: server.port, rejectUnauthorized: false });
    for (const [from, to] of [
      [plain, secure],
      [secure, plain],
    ] as const) {
      sockets.add(from);
      from.setNoDelay().pipe(to);
      from.on('error', () => to.destroy()).on('close', () => sockets.delete(from));
    }
  });
  await once(door.listen(0, HOST), 'listening');

  const origin = `http://${HOST}:${(door.address() as AddressInfo).port}`;
  const place = { kind: 'place', server: origin, code: newRoomCode(), name: 'Coffee bar' } as const;
  for (const device of devices) device.rooms.enter(place);
  return {
    url: `${origin}${APP_PATH}#token=${token}${new URL(formatRoomLink(place)).hash}`,
    close() {
      door.close();
      for (const socket of sockets) socket.destroy();
    },
  };
}
