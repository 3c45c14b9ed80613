// What devices and the server send each other about sign-in and address books, as JSON.
import { z } from 'zod';
import { toBase64Url } from './bytes.js';
import { sha256 } from './ciphers.js';

/** Where a provider sends the browser back to, on the server and on a device alike. */
export const CALLBACK_PATH = '/sign-in/callback';
/** Starts the fragment in which the server passes a provider's answer on to the phone's page. */
export const ANSWER_FRAGMENT = '#sign-in=1&';
/** How long someone may take to sign in. */
export const SIGN_IN_MS = 10 * 60_000;
/** E-mail addresses and profiles in all of one member's address books. */
export const MAX_IDENTIFIERS = 200_000;

const random = z.string().regex(/^[\w-]{43}$/);

/** PKCE's S256 (RFC 7636, section 4.2). */
export function challengeOf(verifier: string): string {
  return toBase64Url(sha256(verifier));
}

export function loopbackUri(port: number, host = '127.0.0.1'): string {
  return `http://${host}:${port}${CALLBACK_PATH}`;
}

export const signInOptionsSchema = z.object({
  group: z.string(),
  providers: z.array(
    z.object({ id: z.string(), label: z.string(), kind: z.string(), givesTies: z.boolean() }),
  ),
});
export type SignInOptions = z.infer<typeof signInOptionsSchema>;

export const startSchema = z
  .object({
    /** May be left out if the group has only one. */
    provider: z.string().max(100).optional(),
    state: random,
    challenge: random,
    /** Where the device listens on loopback. */
    port: z.int().min(1024).max(65535).optional(),
    /** Or the address of the server at which the phone's page was opened. */
    page: z.url().max(1000).optional(),
  })
  .refine(({ port, page }) => !port !== !page, 'it needs either a port or a page');

export const finishSchema = z.object({
  /** The query that the browser brought to the device. */
  answer: z.string().max(16_000),
  verifier: random,
});

export const linkedAccountSchema = z.object({
  provider: z.string(),
  label: z.string(),
  /** What the provider calls the member. */
  name: z.string().nullable(),
  ties: z.number(),
  /** When the ties were last read in full. */
  fetchedAt: z.number().nullable(),
  /** Why the last reading failed. After `token-revoked`, only linking again helps. */
  problem: z.object({ code: z.string(), message: z.string() }).nullable(),
});
export type LinkedAccount = z.infer<typeof linkedAccountSchema>;

export const contactSummarySchema = z.object({ books: z.number(), identifiers: z.number() });
export type ContactSummary = z.infer<typeof contactSummarySchema>;
