/** The wire protocol's version, named in the channel's prologue and in announcements. */
export const PROTOCOL_VERSION = 1;

export const CAPABILITY_BYTES = 16;
export const MAX_LENGTHS = [2, 4, 6, 8, 10, 12, 14, 16] as const;
export type MaxLength = (typeof MAX_LENGTHS)[number];
export const LONGEST_LENGTH = 16;
/** The longest that a device of release 0.1.0 can read in a bundle. */
export const FIRST_LONGEST_LENGTH = 8;
/** In this header of a request, a later device gives the longest that it can. */
export const LONGEST_HEADER = 'social-pal-longest';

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
