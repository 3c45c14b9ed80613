import type { z } from 'zod';
import { parseEmail, tidy } from '../../../formats/identifiers.js';
import type { Web } from './web.js';

/** Someone with an account at a provider. */
export interface Account {
  /** Stable, and unique across providers: `github:github.com:1001`. */
  subject: string;
  name: string | null;
  /** In lower case. Null unless the provider vouches that the address is this person's. */
  email: string | null;
  /** More addresses that it vouches for in the same way. */
  aliases?: string[];
}

/** The account that has just signed in. */
export interface SignedIn extends Account {
  /** The domain that the provider vouches the account belongs to. */
  domain: string | null;
  tokens: Tokens;
}

export interface Tokens {
  access: string;
  refresh?: string;
  /** When `access` expires, in milliseconds since 1970. */
  expiresAt?: number;
}

/** What binds a provider's answer to the request that we made. Used once. */
export interface Attempt {
  redirectUri: string;
  state: string;
  nonce: string;
  /** PKCE (RFC 7636): the S256 hash of a verifier that whoever began the sign-in holds. */
  challenge: string;
}

/** A source with its settings filled in. Every method fails with a `SoPaLError`. */
export interface Connection {
  /** Where to send the browser. */
  authorizationUrl(attempt: Attempt): Promise<URL>;
  /** Checks the query that the browser brought back, and redeems its code. */
  signIn(answer: URLSearchParams, attempt: Attempt, verifier: string): Promise<SignedIn>;
  /** Trades a refresh token for new tokens. */
  renew(refreshToken: string): Promise<Tokens>;
  /**
   * Everyone with whom the provider reports a mutual tie: all of them, or an error. Absent where
   * the source gives no ties.
   */
  ties?: (accessToken: string, subject: string) => Promise<Account[]>;
  /** Tries the settings with nobody signing in, and says in one line what that showed. */
  test(redirectUri: string): Promise<string>;
}

/** One kind of provider. */
export interface Source<Settings extends z.ZodObject = z.ZodObject> {
  label: string;
  /** One sentence for an operator who is choosing a source. */
  summary: string;
  /** The name of loopback at which the provider takes any port (RFC 8252, 7.3), if it has one. */
  loopback: '127.0.0.1' | 'localhost' | null;
  /** Made of the builders in settings.ts, so that a form can be drawn from it. */
  settings: Settings;
  connect(settings: z.output<Settings>, web: Web): Connection;
}

/** An address in the form in which it identifies a person, or null if `value` is none. */
export function addressOf(value: unknown): string | null {
  if (typeof value !== 'string') return null;
  // A provider vouches for the exact text, so none of a file's wrappings is taken off.
  const address = value.toLowerCase();
  return parseEmail(value) === address ? address : null;
}

/** Every address that is vouched for, the main one first. */
export function addressesOf({ email, aliases = [] }: Account): string[] {
  return email === null ? aliases : [email, ...aliases];
}

/** An account's `email` and `aliases`, from addresses that may be missing or repeated. */
export function vouchedFor(addresses: (string | null)[]): Pick<Account, 'email' | 'aliases'> {
  const [email = null, ...aliases] = new Set(addresses.filter((address) => address !== null));
  return aliases.length > 0 ? { email, aliases } : { email };
}

export function domainOf(address: string | null): string | null {
  return address?.slice(address.indexOf('@') + 1) ?? null;
}

/** The first of `values` that can be shown as a name, on one line. */
export function nameOf(...values: unknown[]): string | null {
  const names = values.map((value) => (typeof value === 'string' ? tidy(value) : ''));
  return names.find((name) => name !== '')?.slice(0, 200) ?? null;
}
