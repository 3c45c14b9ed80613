import { z } from 'zod';
import type { Bundle } from './bundle.js';
import { decodeJson, encodeJson, fromBase64Url, toBase64Url } from './bytes.js';
import { isSignedBy, SIGNATURE_BYTES, type SigningKey } from './primitives.js';

const credentialSchema = z.object({
  id: z.string(),
  name: z.string(),
  /** The public key of the device that may show it. */
  key: z.string(),
  /** In milliseconds. */
  expiresAt: z.number(),
  /** The name of the kiosk that holds it for a visitor. */
  kiosk: z.string().optional(),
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

/** The credential in an introduction signed for `context`, unless either signature is wrong. */
export function readIntroduction(
  { credential: issued, signature }: Introduction,
  context: Uint8Array,
  bundle: Bundle,
): Credential | undefined {
  const bytes = fromBase64Url(issued);
  const body = bytes.subarray(SIGNATURE_BYTES);
  const serverKey = fromBase64Url(bundle.header.group.signingKey);
  const credential = isSignedBy(serverKey, bytes.subarray(0, SIGNATURE_BYTES), 'credential', body)
    ? decodeJson(body, credentialSchema)
    : undefined;
  if (!credential) return undefined;
  const deviceKey = fromBase64Url(credential.key);
  const own = isSignedBy(deviceKey, fromBase64Url(signature), 'introduction', context);
  return own ? credential : undefined;
}

/** Whether a genuine credential has neither expired nor been revoked. */
export function isInForce(credential: Credential, bundle: Bundle, now: number): boolean {
  return credential.expiresAt > now && !bundle.header.revoked.includes(credential.key);
}
