// How a server shows itself: who ends TLS, where invites point, and which certificate they pin.
import { isIP } from 'node:net';
import { createSecureContext } from 'node:tls';
import { domainToASCII } from 'node:url';
import { pinOf } from '../../protocol/ciphers.js';
import { SoPaLError, wrapError } from '../../protocol/errors.js';
import type { ServerAddress } from '../../protocol/invite.js';
import type { Store } from '../db/store.js';
import { type Certificate, certificateOf } from '../group/address.js';

const DOMAIN = /^(?=.{1,253}$)[a-z\d][a-z\d-]{0,62}(\.[a-z\d][a-z\d-]{0,62})*$/;

export interface Exposure {
  /** Where devices reach the server, if not at its own addresses. */
  publicUrl?: string;
  /** Speak plain HTTP, to a proxy that ends TLS. It needs `publicUrl`. */
  plainHttp?: boolean;
  /** A certificate to serve instead of the group's own, as PEM. A function is asked again and again. */
  tls?: Certificate | (() => Certificate);
  /** A name for which to get a certificate by ACME. With `tls`, it is for that one's key. */
  domain?: string;
  /** The authority's directory. By default, Let's Encrypt's. */
  acmeUrl?: string;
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

/** The name as certificates have it. @throws {SoPaLError} `bad-option`. */
export function domainOf(given: string): string {
  const name = /[\s/:?#@\\]/.test(given) ? '' : domainToASCII(given).replace(/\.$/, '');
  if (DOMAIN.test(name) && !isIP(name)) return name;
  throw badOption('the domain must be a name like pal.example.org, with no https:// and no port');
}

export function readTls(tls: NonNullable<Exposure['tls']>): Certificate {
  return typeof tls === 'function' ? tls() : tls;
}

/** @throws {SoPaLError} `bad-option`, before anything has been opened or changed. */
export function checkExposure({ publicUrl, plainHttp, tls, pin, domain, acmeUrl }: Exposure): void {
  const name = domain === undefined ? undefined : domainOf(domain);
  if (plainHttp && (tls || name)) throw badOption('plain HTTP has no use for a certificate');
  if (publicUrl !== undefined) {
    const { hostname } = new URL(originOf(publicUrl));
    if (name && hostname !== name) throw badOption(`the public URL must have the name ${name}`);
  } else if (plainHttp) throw badOption("plain HTTP needs a public URL: the proxy's, with https");
  else if (!name && (pin === 'none' || (tls && !pin))) {
    throw badOption('a certificate that is not pinned needs a public URL with its name');
  }
  if (acmeUrl !== undefined && !(name && /^https:\/\//i.test(acmeUrl) && URL.canParse(acmeUrl))) {
    throw badOption("an authority's directory needs a domain, and a URL that starts with https://");
  }
  try {
    if (tls) createSecureContext(readTls(tls));
    if (typeof pin === 'object') pinOf(pin.certificate);
  } catch (error) {
    throw wrapError('bad-option', 'cannot use that certificate', error);
  }
}

/**
 * Tells what goes into invites, each time that it is asked.
 * @param own The URLs at which the server listens.
 */
export async function addressFor(
  store: Store,
  exposure: Exposure,
  port: number,
  own: () => string[],
): Promise<() => ServerAddress> {
  const { domain, plainHttp, tls, pin = plainHttp || tls || domain ? 'none' : 'group' } = exposure;
  const publicUrl = exposure.publicUrl ?? (domain && `https://${domainOf(domain)}:${port}`);
  const pinned =
    pin === 'none'
      ? null
      : pinOf(pin === 'group' ? (await certificateOf(store)).cert : pin.certificate);
  return () => ({ urls: publicUrl ? [originOf(publicUrl)] : own(), pin: pinned });
}
