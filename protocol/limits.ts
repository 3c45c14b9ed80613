/** The wire protocol's version, named in the channel's prologue and in announcements. */
export const PROTOCOL_VERSION = 1;

export const CAPABILITY_BYTES = 16;
export const MAX_LENGTHS = [2, 4, 6, 8] as const;
export type MaxLength = (typeof MAX_LENGTHS)[number];

export const LIMITS = {
  /** A peer's message before it has proved membership, in bytes. */
  strangerFrame: 1024,
  /** A peer's message after that, in bytes. */
  memberFrame: 32 * 1024 * 1024,
  recordsPerFrame: 512,
  capabilitiesPerDegree: 1_000_000,
  discoveryMs: 10_000,
  membershipMs: 3_000,
  /** People that one device may answer for, as a kiosk does. */
  personas: 4096,
  /** Discoveries under way at once on one connection. */
  openDiscoveries: 16,
  /** A message between two people, in UTF-16 code units. */
  messageLength: 500,
} as const;
