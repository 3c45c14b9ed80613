// Gets a certificate from an authority, and renews it: RFC 8555. Each is for the key that the
// server has shown all along, so every pin goes on holding.
import { createServer } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { createSecureContext, type SecureContext, type TLSSocket } from 'node:tls';
import type { Client } from 'acme-client';
import { pinOf } from '../../protocol/ciphers.js';
import { messageOf, wrapError } from '../../protocol/errors.js';
import { fetchOutside } from '../../system/fetch.js';
import { readMeta, writeMeta } from '../db/meta.js';
import type { Context } from '../http/context.js';
import { listen } from '../http/listener.js';
import { type ServedCertificate, validityOf } from '../http/served-certificate.js';

const LETS_ENCRYPT = 'https://acme-v02.api.letsencrypt.org/directory';
const ACME_TLS = 'acme-tls/1';
const HOUR_MS = 3600_000;
const FIRST_RETRY_MS = 10_000;
const REQUEST_MS = 30_000;
const POLLS = 60;

type Library = typeof import('acme-client');
type Order = Awaited<ReturnType<Client['createOrder']>>;
type Authorization = Awaited<ReturnType<Client['getAuthorizations']>>[number];
type Way = 'http-01' | 'tls-alpn-01';

interface Stored {
  directory: string;
  domain: string;
  cert: string;
}

interface Status {
  status: string;
  error?: { detail?: string };
}

/** The library's own requests would take no notice of the system's proxy and authorities. */
function sendOutside({ axios }: Library, stopped: AbortSignal): void {
  axios.defaults.adapter = async (config) => {
    const { url = '', method = 'get', data: body } = config;
    const limit = new AbortController();
    const abort = (): void => limit.abort();
    const timer = setTimeout(abort, REQUEST_MS);
    stopped.addEventListener('abort', abort);
    try {
      stopped.throwIfAborted();
      const headers = config.headers.toJSON(true) as Record<string, string>;
      const reply = await fetchOutside(url, { method, headers, body, signal: limit.signal });
      const { status, statusText } = reply;
      const data = await reply.text();
      return { status, statusText, data, config, headers: Object.fromEntries(reply.headers) };
    } catch (error) {
      const cause = limit.signal.aborted ? { code: 'ETIMEDOUT' } : (error as Error).cause;
      throw wrapError('unreachable', `cannot reach ${new URL(url).host}`, cause ?? error);
    } finally {
      clearTimeout(timer);
      stopped.removeEventListener('abort', abort);
    }
  };
}

export class Acme {
  /** What the authority is to be shown, while it checks by TLS: RFC 8737. */
  #proof: SecureContext | undefined;

  constructor(
    private readonly domain: string,
    private readonly host: string,
    private readonly directory = LETS_ENCRYPT,
  ) {}

  /** For the listener's `ALPNCallback`. */
  chooseProtocol(socket: TLSSocket, offered: string[]): string | undefined {
    if (!this.#proof || !offered.includes(ACME_TLS)) {
      return offered.find((name) => name === 'http/1.1' || name === 'http/1.0');
    }
    // Node has this from 20.16 on. Before, only the check by HTTP succeeds.
    socket.setKeyCert?.(this.#proof);
    return ACME_TLS;
  }

  /** Serves the stored certificate, if there is one, and goes on in the background. */
  async start(context: Context, served: ServedCertificate, isOn443: boolean): Promise<void> {
    const stored = await readMeta<Stored>(context.store.read, 'acme');
    const { cert, key } = served.current;
    const isOurs = stored?.directory === this.directory && stored.domain === this.domain;
    if (isOurs && pinOf(stored.cert) === pinOf(cert)) {
      served.replace({ cert: stored.cert, key }, true);
    }
    const ways: Way[] = ['http-01', 'tls-alpn-01'];
    // Only stopping ends it.
    this.#keep(context, served, isOn443 ? ways.reverse() : ways).catch(() => {});
  }

  async #keep(context: Context, served: ServedCertificate, ways: Way[]): Promise<never> {
    const { health, stopped } = context;
    for (let failures = 0; ; ) {
      const { from, to } = validityOf(served.current);
      let pause = served.isManaged ? to - (to - from) / 3 - Date.now() : 0;
      try {
        if (pause <= 0) {
          pause = await this.#renew(context, served, ways);
          failures = 0;
          health.clear('renewal');
        }
      } catch (error) {
        stopped.throwIfAborted();
        health.raise('renewal', `cannot get a certificate for ${this.domain}: ${messageOf(error)}`);
        // Authorities allow a name about five failures an hour.
        pause = FIRST_RETRY_MS * 6 ** Math.min(failures++, 4);
      }
      await sleep(Math.min(pause, 6 * HOUR_MS), undefined, { signal: stopped, ref: false });
    }
  }

  /** @returns How long to wait at least, so that a wrong clock here does not renew without end. */
  async #renew(context: Context, served: ServedCertificate, ways: Way[]): Promise<number> {
    const { store, stopped } = context;
    const { directory, domain } = this;
    const { key } = served.current;
    const acme = (await import('acme-client')).default as unknown as Library;
    sendOutside(acme, stopped);
    let accountKey = await readMeta<string>(store.read, 'acme-account');
    if (!accountKey) {
      accountKey = String(await acme.crypto.createPrivateEcdsaKey());
      await store.write(({ db }) => writeMeta(db, 'acme-account', accountKey));
    }
    const client = new acme.Client({ directoryUrl: directory, accountKey, backoffAttempts: 1 });
    await client.createAccount({ termsOfServiceAgreed: true }).catch((error: unknown) => {
      // For an account that exists the library goes on to an empty update, which some refuse.
      try {
        client.getAccountUrl();
      } catch {
        throw error;
      }
    });

    const order = await this.#authorise(acme, client, ways, stopped);
    const [, request] = await acme.crypto.createCsr({ altNames: [domain] }, key);
    await client.finalizeOrder(order, request);
    const cert = await client.getCertificate(await settled(() => client.getOrder(order), stopped));
    served.replace({ cert, key }, true);
    // If this fails, the next start asks for another.
    await store
      .write(({ db }) => writeMeta(db, 'acme', { directory, domain, cert }), 10 * 60_000)
      .catch((error: unknown) => context.health.note(error));
    const { from, to } = validityOf(served.current);
    return (to - from) / 3;
  }

  /** Proves the name in each way in turn, since either port may be closed or taken. */
  async #authorise(acme: Library, client: Client, ways: Way[], stop: AbortSignal): Promise<Order> {
    const reasons: string[] = [];
    for (const way of ways) {
      const order = await client.createOrder({
        identifiers: [{ type: 'dns', value: this.domain }],
      });
      try {
        for (const authorization of await client.getAuthorizations(order)) {
          if (authorization.status === 'valid') continue;
          const challenge = authorization.challenges.find(({ type }) => String(type) === way);
          if (!challenge) throw new Error('the authority does not check there');
          const answer = await client.getChallengeKeyAuthorization(challenge);
          const withdraw = await (way === 'http-01'
            ? this.#offerByHttp(challenge.token, answer)
            : this.#offerByTls(acme, authorization, answer));
          const look = async (): Promise<Status> => {
            const [{ status, challenges }] = (await client.getAuthorizations(order)) as [
              Authorization,
            ];
            return { status, error: challenges.find(({ error }) => error)?.error };
          };
          await client
            .completeChallenge(challenge)
            .then(() => settled(look, stop))
            .finally(withdraw);
        }
        return order;
      } catch (error) {
        reasons.push(`on port ${way === 'http-01' ? 80 : 443}, ${messageOf(error)}`);
      }
    }
    throw new Error(`the name must lead to this computer, but ${reasons.join('; and ')}`);
  }

  async #offerByHttp(token: string, answer: string): Promise<() => void> {
    const server = createServer(({ url }, response) => {
      if (url === `/.well-known/acme-challenge/${token}`) response.end(answer);
      else response.writeHead(404).end();
    });
    await listen(server, 80, this.host);
    server.on('error', () => {});
    return () => server.close().closeAllConnections();
  }

  async #offerByTls(
    { crypto }: Library,
    authorization: Authorization,
    answer: string,
  ): Promise<() => void> {
    const key = String(await crypto.createPrivateEcdsaKey());
    const [, cert] = await crypto.createAlpnCertificate(authorization, answer, key);
    this.#proof = createSecureContext({ cert, key });
    return () => {
      this.#proof = undefined;
    };
  }
}

/** Waits for the authority's verdict. The library's own wait would outlast a server that stops. */
async function settled<T extends Status>(look: () => Promise<T>, signal: AbortSignal): Promise<T> {
  for (let polls = 1; polls <= POLLS; polls++) {
    await sleep(Math.min(200 * polls, 3000), undefined, { signal });
    const found = await look();
    if (found.status === 'valid') return found;
    if (['pending', 'processing', 'ready'].includes(found.status)) continue;
    throw new Error(`the authority says: ${found.error?.detail ?? found.status}`);
  }
  throw new Error('the authority came to no verdict');
}
