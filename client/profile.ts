import { z } from 'zod';
import { enrolmentSchema } from '../protocol/api.js';
import { decodeJson, encodeJson, fromBase64Url, toBase64Url } from '../protocol/bytes.js';
import { sha256 } from '../protocol/ciphers.js';
import { SoPaLError } from '../protocol/errors.js';

const PROFILE_FORMAT = 1;

const profileSchema = z.object({
  server: z.object({ urls: z.array(z.string()).min(1), pin: z.string().nullable() }),
  enrolment: enrolmentSchema,
  /** The seed of the device's signing key. */
  deviceKey: z.string().length(43),
  /** What was last fetched from each app on the server, in base64url. */
  downloads: z.record(z.string(), z.object({ etag: z.string(), body: z.string() })),
  /** When the downloads last changed, in milliseconds. */
  syncedAt: z.number(),
  /** What my address books call people whom the server knows by a hash alone, by their IDs. */
  contactNames: z.record(z.string(), z.string()).optional(),
});

/** Everything that a device stores. */
export type Profile = z.infer<typeof profileSchema>;

/** Encrypts a profile with something that the system guards, such as Electron's `safeStorage`. */
export interface Sealer {
  /** Recorded in the profile, so that only the same sealer is tried on it. */
  name: string;
  seal(plain: Buffer): Buffer | Promise<Buffer>;
  unseal(sealed: Buffer): Buffer | Promise<Buffer>;
}

const envelopeSchema = z.object({
  format: z.literal(PROFILE_FORMAT),
  sealedWith: z.string().nullable(),
  checksum: z.string(),
  content: z.string(),
});

export async function encodeProfile(profile: Profile, sealer: Sealer | undefined): Promise<Buffer> {
  const plain = JSON.stringify(profile);
  const content = sealer ? toBase64Url(await sealer.seal(Buffer.from(plain))) : plain;
  const checksum = toBase64Url(sha256(content));
  return encodeJson({
    format: PROFILE_FORMAT,
    sealedWith: sealer?.name ?? null,
    checksum,
    content,
  });
}

function damagedProfile(place: string): SoPaLError {
  return new SoPaLError(
    'damaged-profile',
    `the profile in ${place} is damaged: move it away, and join again with a new invite`,
  );
}

/**
 * Returns the profile, and whether it was sealed.
 * @throws {SoPaLError} `damaged-profile`, `newer-version` or `profile-sealed`.
 */
export async function decodeProfile(
  bytes: Buffer,
  sealer: Sealer | undefined,
  place: string,
): Promise<{ profile: Profile; sealed: boolean }> {
  const envelope = decodeJson(bytes, envelopeSchema);
  if (!envelope && decodeJson(bytes, z.object({ format: z.int().gt(PROFILE_FORMAT) }))) {
    throw new SoPaLError(
      'newer-version',
      `the profile in ${place} is from a newer version: update Social PaL`,
    );
  }
  if (!envelope || envelope.checksum !== toBase64Url(sha256(envelope.content))) {
    throw damagedProfile(place);
  }
  const { sealedWith, content } = envelope;
  let plain: Buffer = Buffer.from(content);
  if (sealedWith !== null) {
    const locked = `the profile in ${place} is locked by the system's key store (${sealedWith})`;
    if (sealer?.name !== sealedWith) {
      throw new SoPaLError(
        'profile-sealed',
        `${locked}: open it in the desktop app, with that key store running`,
      );
    }
    try {
      plain = await sealer.unseal(fromBase64Url(content));
    } catch (cause) {
      throw new SoPaLError('profile-sealed', `${locked}, which did not unlock it`, { cause });
    }
  }
  const profile = decodeJson(plain, profileSchema);
  if (!profile) throw damagedProfile(place);
  return { profile, sealed: sealedWith !== null };
}
