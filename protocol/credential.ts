import { z } from 'zod';
import type { Bundle } from './bundle.js';
import { decodeJson, encodeJson, fromBase64Url, fromExactBase64Url, toBase64Url } from './bytes.js';
import { derive, isSignedBy, SIGNATURE_BYTES, type SigningKey } from './primitives.js';

const credentialSchema = z.object({
  /** In a name credential, the tag again: release 0.1.0 needs something here. */
  id: z.string(),
  name: z.string(),
  /** The public key of the device that may show it. */
  key: z.string(),
  /** In milliseconds. */
  expiresAt: z.number(),
  /** The name of the kiosk that holds it for a visitor. */
  kiosk: z.string().optional(),
  /** Stands for the person, and says nothing of their ID. A server of release 0.1.0 gives none. */
  tag: z.string().optional(),
});

/** What the server vouches for. */
export type Credential = z.infer<typeof credentialSchema>;

export const introductionSchema = z.object({
  credential: z.string().max(8192),
  signature: z.string().max(128),
  checkedInAt: z.int().min(0).max(8e15).optional(),
});

/** A credential, with its device's signature for one meeting. */
export type Introduction = z.infer<typeof introductionSchema>;

export function issueCredential(serverKey: SigningKey, credential: Credential): string {
  const body = encodeJson(credential);
  return toBase64Url(Buffer.concat([serverKey.sign('credential', body), body]));
}

/** A bundle's two credentials: one with the member's ID, and one that shows their name alone. */
export function issueCredentials(
  serverKey: SigningKey,
  credential: Credential & { tag: string },
): { credential: string; nameCredential: string } {
  return {
    credential: issueCredential(serverKey, credential),
    nameCredential: issueCredential(serverKey, { ...credential, id: credential.tag }),
  };
}

/** The person's ID, if the credential shows it. */
export function idIn(credential: Credential | null): string | null {
  return credential && credential.id !== credential.tag ? credential.id : null;
}

/** Whether two genuine credentials are of one person on one device. */
export function isSameHolder(a: Credential, b: Credential): boolean {
  if (a.key !== b.key) return false;
  if (a.tag !== undefined && b.tag !== undefined) return a.tag === b.tag;
  return a.id === b.id || idIn(a) === null || idIn(b) === null;
}

/** The credential in an introduction signed for `context`, unless either signature is wrong. */
export function readIntroduction(
  { credential: issued, signature }: Introduction,
  context: Uint8Array,
  bundle: Bundle,
): Credential | undefined {
  const bytes = fromExactBase64Url(issued);
  const body = bytes.subarray(SIGNATURE_BYTES);
  const serverKey = fromBase64Url(bundle.header.group.signingKey);
  const credential = isSignedBy(serverKey, bytes.subarray(0, SIGNATURE_BYTES), 'credential', body)
    ? decodeJson(body, credentialSchema)
    : undefined;
  if (!credential) return undefined;
  const deviceKey = fromExactBase64Url(credential.key);
  const own = isSignedBy(deviceKey, fromExactBase64Url(signature), 'introduction', context);
  return own ? credential : undefined;
}

/**
 * Stands for a person among the revoked keys. The credential that a kiosk holds for a visitor names
 * the kiosk's key, which cannot be refused for one visitor's sake.
 */
export function markOf(tag: string): string {
  return toBase64Url(derive(Buffer.from(tag), 'visitor mark'));
}

export function isRevoked({ key, kiosk, tag }: Credential, bundle: Bundle): boolean {
  const { revoked } = bundle.header;
  if (kiosk !== undefined && tag !== undefined && revoked.includes(markOf(tag))) return true;
  return revoked.includes(key);
}

/** Whether a genuine credential has neither expired nor been revoked. */
export function isInForce(credential: Credential, bundle: Bundle, now: number): boolean {
  return credential.expiresAt > now && !isRevoked(credential, bundle);
}
