// The server's side of relays: the keys by which one admits members, and one on its own port.
import type { IncomingMessage, Server } from 'node:http';
import { isIP } from 'node:net';
import { plainAddress } from '../../protocol/addresses.js';
import { toBase64Url } from '../../protocol/bytes.js';
import { issuedEpochs } from '../../protocol/epochs.js';
import { type KeyFile, makeKeyFile } from '../../protocol/relay-keys.js';
import type { Store } from '../db/store.js';
import { runningServers } from '../group/presence.js';
import { OWN_RELAY, readSettings, updateSettings } from '../group/settings.js';
import type { Context, Core } from '../http/context.js';
import { among } from '../http/networks.js';

/** The server shares no code with the relay, so whoever starts it passes this in. */
export type AttachRelay = (options: {
  serves(publicKey: Buffer): boolean;
  addressOf(request: IncomingMessage): string;
}) => {
  upgrade(request: IncomingMessage, head: Buffer, onAdmitted: () => void): void;
  close(): Promise<void>;
};

/** Gives the public keys of this epoch and of the `ahead` after it. Each costs a signing key. */
export function relayKeys({ store, replica }: Core, ahead: number): () => KeyFile {
  let made: { key: string; file: KeyFile } | undefined;
  return () => {
    const { epochs } = replica.settings;
    const now = store.now();
    const [current, next] = issuedEpochs(epochs, now);
    const key = JSON.stringify([current.start, epochs]);
    if (made?.key !== key) {
      const shortest = Math.min(next.end - next.start, epochs.at(-1)!.seconds);
      const until = 1000 * (next.start + (ahead - 2) * shortest);
      made = { key, file: makeKeyFile(store.secret, epochs, now, until) };
    }
    return made.file;
  };
}

/** Names the relay inside to devices, or takes that back once no server runs one. */
export async function nameOwnRelay(store: Store, runsOne: boolean): Promise<void> {
  const isNamed = (await readSettings(store.read)).relay === OWN_RELAY;
  const isRun = runsOne || (await runningServers(store.read)).some(({ relay }) => relay);
  if (isNamed ? isRun : !runsOne) return;
  await store.write((writer) => updateSettings(writer, { relay: runsOne ? OWN_RELAY : '' }));
}

/** Gives the relay every request for a WebSocket at its path. */
export function hostRelay(
  context: Context,
  listener: Server,
  attach: AttachRelay,
  trustProxy: string[] = [],
): void {
  const keys = relayKeys(context, 2);
  const isProxy = among(trustProxy);
  const relay = attach({
    serves: (publicKey) => keys().keys.some(({ key }) => key === toBase64Url(publicKey)),
    addressOf({ headers, socket }) {
      const hops = String(headers['x-forwarded-for'])
        .split(/\s*,\s*/)
        .filter(isIP);
      const chain = [...hops, socket.remoteAddress];
      return plainAddress(chain.findLast((address) => !isProxy(address)) ?? chain[0]);
    },
  });
  listener.on('upgrade', (request, socket, head) => {
    if (request.url?.replace(/\/?(\?.*)?$/, '') === OWN_RELAY) {
      return relay.upgrade(request, head, () => context.connections.vouchFor(request.socket));
    }
    const refusal = 'HTTP/1.1 404 Not Found\r\nConnection: close\r\nContent-Length: 0\r\n\r\n';
    socket.on('error', () => {}).end(refusal, () => socket.destroy());
  });
  context.stopped.addEventListener('abort', () => void relay.close());
}
