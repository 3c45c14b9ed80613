import { pinOf } from '../../protocol/ciphers.js';
import type { ServerAddress } from '../../protocol/invite.js';
import { readMeta, writeMeta } from '../db/meta.js';
import type { Store } from '../db/store.js';
import { urlsOf } from './own-addresses.js';

/** Every address of both IP versions. */
export const DEFAULT_HOST = '::';
export const DEFAULT_PORT = 7433;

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

/** Where servers listen, or last did, or will if one is started without options. */
export async function addressOf(store: Store): Promise<ServerAddress> {
  return (
    (await readMeta<ServerAddress>(store.read, 'address')) ?? {
      urls: urlsOf(DEFAULT_HOST, DEFAULT_PORT),
      pin: pinOf((await certificateOf(store)).cert),
    }
  );
}
