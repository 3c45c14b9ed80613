// How a server shows itself: who ends TLS, where invites point, and which certificate they pin.
import { createSecureContext } from 'node:tls';
import { pinOf } from '../../protocol/ciphers.js';
import { SoPaLError, wrapError } from '../../protocol/errors.js';
import type { ServerAddress } from '../../protocol/invite.js';
import type { Store } from '../db/store.js';
import { type Certificate, certificateOf } from '../group/address.js';

export interface Exposure {
  /** Where devices reach the server, if not at its own addresses. */
  publicUrl?: string;
  /** Speak plain HTTP, to a proxy that ends TLS. It needs `publicUrl`. */
  plainHttp?: boolean;
  /** A certificate to serve instead of the group's own, as PEM. */
  tls?: Certificate;
  /**
   * What invites tell devices to expect: the `group`'s own certificate, `none` but one that a
   * public authority vouches for, or a given one. The default is `group` if this server shows it.
   */
  pin?: 'group' | 'none' | { certificate: string };
}

function badOption(message: string): SoPaLError {
  return new SoPaLError('bad-option', message);
}

function originOf(publicUrl: string): string {
  const url = /^https:\/\//i.test(publicUrl) && URL.canParse(publicUrl) && new URL(publicUrl);
  if (url && url.href === `${url.origin}/`) return url.origin;
  throw badOption('the public URL must be like https://pal.example.org, with no path');
}

/** @throws {SoPaLError} `bad-option`, before anything has been opened or changed. */
export function checkExposure({ publicUrl, plainHttp, tls, pin }: Exposure): void {
  if (publicUrl !== undefined) originOf(publicUrl);
  else if (plainHttp) throw badOption("plain HTTP needs a public URL: the proxy's, with https");
  else if (pin === 'none' || (tls && !pin)) {
    throw badOption('a certificate that is not pinned needs a public URL with its name');
  }
  if (plainHttp && tls) throw badOption('plain HTTP has no use for a certificate');
  try {
    if (tls) createSecureContext(tls);
    if (typeof pin === 'object') pinOf(pin.certificate);
  } catch (error) {
    throw wrapError('bad-option', 'cannot use that certificate', error);
  }
}

/** What goes into invites. @param own The URLs at which the server listens. */
export async function addressFor(
  store: Store,
  { publicUrl, plainHttp, tls, pin = plainHttp || tls ? 'none' : 'group' }: Exposure,
  own: string[],
): Promise<ServerAddress> {
  const urls = publicUrl === undefined ? own : [originOf(publicUrl)];
  if (pin === 'none') return { urls, pin: null };
  return {
    urls,
    pin: pinOf(pin === 'group' ? (await certificateOf(store)).cert : pin.certificate),
  };
}
