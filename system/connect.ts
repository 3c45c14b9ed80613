// The one way out to a server, a relay or a provider. Peers on the local network do not take it.
import { once } from 'node:events';
import { Agent, type ClientRequestArgs, type IncomingMessage, request } from 'node:http';
import { connect, isIP, type Socket } from 'node:net';
import { unescape as percentDecoded } from 'node:querystring';
import type { Duplex } from 'node:stream';
import { setTimeout as delay } from 'node:timers/promises';
import { connect as connectTls } from 'node:tls';
import { type Endpoint, formatEndpoint } from '../protocol/addresses.js';
import { pinOf } from '../protocol/ciphers.js';
import { codeOf, SoPaLError, wrapError } from '../protocol/errors.js';
import { systemTrust } from './authorities.js';
import { isOnOurLink, proxyFault, waysTo } from './proxy.js';

const STEP_MS = 5_000;
/** macOS refuses the local network while it asks the user for leave, which it does once. */
const PROMPT_MS = 20_000;
let promptEndsAt: number | undefined;

/** Waits for one step in setting up `socket`, and destroys it if that fails or takes too long. */
async function step<T>(socket: Socket, done: Promise<T>): Promise<T> {
  const timer = setTimeout(() => {
    socket.destroy(Object.assign(new Error('timed out'), { code: 'ETIMEDOUT' }));
  }, STEP_MS);
  try {
    return await done;
  } catch (error) {
    socket.destroy();
    throw error;
  } finally {
    clearTimeout(timer);
  }
}

async function dial({ host, port }: Endpoint): Promise<Socket> {
  // Node would give each of a name's addresses 250 ms, too little for a hotel's network.
  const families = { autoSelectFamily: true, autoSelectFamilyAttemptTimeout: 1_500 };
  const socket = connect({ host, port, noDelay: true, ...families }).on('error', () => {});
  try {
    await step(socket, once(socket, 'connect'));
    return socket;
  } catch (error) {
    const { address = host } = error as { address?: string };
    const isRefused = process.platform === 'darwin' && codeOf(error) === 'EHOSTUNREACH';
    if (!isRefused || !isOnOurLink(address)) throw error;
    promptEndsAt ??= performance.now() + PROMPT_MS;
    if (performance.now() > promptEndsAt) throw error;
    return delay(500).then(() => dial({ host, port }));
  }
}

/** Starts TLS, and gives the socket only once the other end has shown the expected certificate. */
async function secure(plain: Socket, target: Endpoint, pin: string | null): Promise<Socket> {
  const { host } = target;
  const socket = connectTls({
    socket: plain,
    host,
    servername: isIP(host) ? undefined : host,
    secureContext: pin === null ? systemTrust() : undefined,
    rejectUnauthorized: false,
  }).on('error', () => {});
  await step(socket, once(socket, 'secureConnect'));
  const { raw } = socket.getPeerCertificate();
  if (pin === null ? socket.authorized : raw && pinOf(raw) === pin) return socket;

  socket.destroy();
  const reason = String(codeOf(socket.authorizationError) ?? socket.authorizationError);
  const clock = /EXPIRED|NOT_YET_VALID/.test(reason) ? ", or this computer's clock is wrong" : '';
  const fault = pin === null ? `is not trusted (${reason}${clock})` : "is not the group's";
  throw new SoPaLError(
    'wrong-certificate',
    `the certificate of ${formatEndpoint(target)} ${fault}, so nothing was sent`,
  );
}

/** Asks a proxy for a tunnel: RFC 9110, 9.3.6. Its errors name the proxy, and never its password. */
async function tunnel(proxy: URL, target: Endpoint): Promise<Socket> {
  const name = `the proxy at ${proxy.host}`;
  const isSecure = proxy.protocol === 'https:';
  if (!isSecure && proxy.protocol !== 'http:') {
    throw proxyFault(`${name} speaks ${proxy.protocol.slice(0, -1)}, and only HTTP proxies work`);
  }
  const at = {
    host: proxy.hostname.replace(/^\[|\]$/g, ''),
    port: Number(proxy.port) || (isSecure ? 443 : 80),
  };
  const path = formatEndpoint(target);
  const headers: Record<string, string> = { host: path };
  if (proxy.username || proxy.password) {
    const login = Buffer.from(percentDecoded(`${proxy.username}:${proxy.password}`));
    headers['proxy-authorization'] = `Basic ${login.toString('base64')}`;
  }

  let socket: Socket;
  let status: number;
  try {
    socket = await dial(at);
    if (isSecure) socket = await secure(socket, at, null);
    const asking = request({ method: 'CONNECT', path, headers, createConnection: () => socket });
    const [answer] = await step(socket, once(asking.end(), 'connect'));
    status = (answer as IncomingMessage).statusCode ?? 0;
  } catch (error) {
    throw proxyFault(wrapError('unreachable', `${name} failed`, error).message);
  }
  if (status >= 200 && status < 300) return socket;
  socket.destroy();
  if (status !== 407) throw proxyFault(`${name} did not connect to it (HTTP status ${status})`);
  throw proxyFault(
    proxy.username
      ? `${name} refused the user name and password`
      : `${name} wants a password: set HTTPS_PROXY to ${proxy.protocol}//USER:PASSWORD@${proxy.host}`,
  );
}

/** Tries each way in turn, and throws the first one's error. */
async function open(target: Endpoint, isSecure: boolean, pin: string | null): Promise<Socket> {
  let failure: unknown;
  for (const way of await waysTo(target)) {
    try {
      const socket = await (way === 'direct' ? dial(target) : tunnel(way, target));
      return isSecure ? await secure(socket, target, pin) : socket;
    } catch (error) {
      failure ??= error;
    }
  }
  throw failure;
}

/**
 * An agent for `node:http`, `node:https` and `ws` that follows the proxy settings and checks the
 * certificate before a request is sent. A wrong one is a {@link SoPaLError}, `wrong-certificate`.
 */
export class OutgoingAgent extends Agent {
  readonly #isSecure: boolean;
  readonly #pin: string | null;

  /**
   * @param url Only its scheme counts: `https:` and `wss:` get TLS.
   * @param pin `null` to trust the system's certificate authorities instead.
   */
  constructor(url: string, pin: string | null = null) {
    // Idle sockets do not keep a process alive, and close soon after a burst of requests.
    super({ keepAlive: true, timeout: 2_000 });
    this.#isSecure = !/^(http|ws):/i.test(url);
    this.#pin = pin;
    if (this.#isSecure) Object.assign(this, { protocol: 'https:', defaultPort: 443 });
  }

  override createConnection(
    { host, port, timeout }: ClientRequestArgs,
    callback?: (error: Error | null, socket: Duplex) => void,
  ): undefined {
    open({ host: host ?? 'localhost', port: Number(port) }, this.#isSecure, this.#pin).then(
      (socket) => callback?.(null, socket.setTimeout(timeout ?? 0)),
      (error: Error) => callback?.(error, undefined as never),
    );
  }
}
