// Whether a phone's browser will open the page without a warning. It knows nothing of pins.
import { X509Certificate } from 'node:crypto';
import { isIP } from 'node:net';
import { rootCertificates } from 'node:tls';
import { plainAddress } from '../../protocol/addresses.js';
import { addressOf } from '../group/address.js';
import type { Context } from '../http/context.js';

/** `trusted` behind a proxy is the operator's word: they asked for invites without a pin. */
export type Trust = 'trusted' | 'self-signed' | 'private' | 'wrong-name' | 'expired';

function hasPublicRoot(chain: X509Certificate[]): boolean {
  return rootCertificates.some((pem) => {
    const root = new X509Certificate(pem);
    return chain.some((one) => one.checkIssued(root) && one.verify(root.publicKey));
  });
}

export async function trustOfPhones({ store, certificate }: Context): Promise<Trust> {
  const { urls, pin } = await addressOf(store);
  if (!certificate) return pin === null ? 'trusted' : 'private';
  const pems = certificate.current.cert.match(
    /-----BEGIN CERTIFICATE[^-]*-----[^-]+-----END[^-]+-----/g,
  )!;
  const chain = pems.map((pem) => new X509Certificate(pem));
  const leaf = chain[0]!;
  const host = plainAddress(new URL(urls[0]!).hostname);
  if (leaf.issuer === leaf.subject) return 'self-signed';
  if (Date.parse(leaf.validTo) <= Date.now()) return 'expired';
  if (!(isIP(host) ? leaf.checkIP(host) : leaf.checkHost(host))) return 'wrong-name';
  return certificate.isManaged || hasPublicRoot(chain) ? 'trusted' : 'private';
}
