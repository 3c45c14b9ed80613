import { createHash, randomBytes } from 'node:crypto';
import { SOURCES } from '../../server/sign-in/sources/index.js';
import { parseSettings } from '../../server/sign-in/sources/settings.js';

export const REDIRECT_URI = 'https://pal.example.com/sign-in/callback';

/**
 * Connects a source to its stand-in. Waits are noted in `waits` and not waited for, and every
 * request goes to the stand-in or nowhere.
 */
export function connect(kind, standIn, overrides = {}) {
  const source = SOURCES.get(kind);
  const settings = parseSettings(source.settings, { ...standIn.settings, ...overrides });
  const waits = [];
  const strays = [];
  const connection = source.connect(settings, {
    sleep: async (ms) => void waits.push(ms),
    async fetch(url, init) {
      const local = standIn.issuer ? url.replace(standIn.issuer, standIn.url) : url;
      if (local.startsWith(`${standIn.url}/`)) return fetch(local, init);
      strays.push(url);
      throw new Error('not the stand-in');
    },
  });

  /** Plays the browser as far as the provider's answer. */
  async function authorize() {
    const [state, nonce, verifier] = [0, 1, 2].map(() => randomBytes(32).toString('base64url'));
    const challenge = createHash('sha256').update(verifier).digest('base64url');
    const attempt = { redirectUri: REDIRECT_URI, state, nonce, challenge };
    const url = await connection.authorizationUrl(attempt);
    const response = await fetch(url, { redirect: 'manual' });
    const answer = new URL(response.headers.get('location')).searchParams;
    return { url, attempt, answer, redeem: () => connection.signIn(answer, attempt, verifier) };
  }
  async function signIn() {
    return (await authorize()).redeem();
  }
  async function ties() {
    const { tokens, subject } = await signIn();
    return connection.ties(tokens.access, subject);
  }
  return { connection, waits, strays, authorize, signIn, ties };
}
