import { networkInterfaces } from 'node:os';
import { isDeepStrictEqual } from 'node:util';
import { formatEndpoint } from '../../protocol/addresses.js';
import { pinOf } from '../../protocol/ciphers.js';
import type { ServerAddress } from '../../protocol/invite.js';
import { readMeta, writeMeta } from '../db/meta.js';
import type { Store } from '../db/store.js';

export const DEFAULT_PORT = 7433;
const IMPORT_WAIT_MS = 10 * 60_000;

export interface Certificate {
  cert: string;
  key: string;
}

/** The group's own certificate, made on first use. Devices know it by its pin, not by a name. */
export async function certificateOf(store: Store): Promise<Certificate> {
  const stored = await readMeta<Certificate>(store.read, 'certificate');
  if (stored) return stored;
  const { generate } = await import('selfsigned');
  const made = await generate([{ name: 'commonName', value: 'Social PaL' }], {
    keyType: 'ec',
    algorithm: 'sha256',
    notAfterDate: new Date('2099-12-31'),
  });
  return store.write(async ({ db }) => {
    const first = await readMeta<Certificate>(db, 'certificate');
    const certificate = first ?? { cert: made.cert, key: made.private };
    await writeMeta(db, 'certificate', certificate);
    return certificate;
  });
}

/** The URLs by which others can reach a server that listens on `host`. */
export function urlsOf(host: string, port: number): string[] {
  const own = Object.values(networkInterfaces())
    .flatMap((addresses) => addresses ?? [])
    .filter(({ family, internal }) => family === 'IPv4' && !internal)
    .map(({ address }) => address);
  const hosts = host === '0.0.0.0' || host === '::' ? [...own.slice(0, 6), '127.0.0.1'] : [host];
  return hosts.map((name) => `https://${formatEndpoint({ host: name, port })}`);
}

/** Records where the server now is, for invites made by other processes. */
export async function publishAddress(store: Store, address: ServerAddress): Promise<void> {
  // Without a write, a server can start again on a full disk or during an import.
  if (isDeepStrictEqual(await readMeta(store.read, 'address'), address)) return;
  await store.write(({ db }) => writeMeta(db, 'address', address), IMPORT_WAIT_MS);
}

/** Where the server last listened, or where it will if it is started without options. */
export async function addressOf(store: Store): Promise<ServerAddress> {
  return (
    (await readMeta<ServerAddress>(store.read, 'address')) ?? {
      urls: urlsOf('0.0.0.0', DEFAULT_PORT),
      pin: pinOf((await certificateOf(store)).cert),
    }
  );
}
