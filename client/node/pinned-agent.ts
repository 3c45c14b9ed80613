import { Agent, type RequestOptions } from 'node:https';
import type { Duplex } from 'node:stream';
import { type ConnectionOptions, connect } from 'node:tls';
import { pinOf } from '../../protocol/ciphers.js';
import { codeOf, SoPaLError } from '../../protocol/errors.js';

const CONNECT_MS = 5_000;

/** Gives a request its connection only once the server has shown the expected certificate. */
export class PinnedAgent extends Agent {
  readonly #pin: string | null;

  /** @param pin `null` to trust the system's certificate authorities instead. */
  constructor(pin: string | null) {
    // Idle sockets do not keep a process alive, and close soon after a burst of requests.
    super({ keepAlive: true, timeout: 2_000 });
    this.#pin = pin;
  }

  override createConnection(
    options: RequestOptions,
    callback?: (error: Error | null, socket: Duplex) => void,
  ): undefined {
    const socket = connect({
      ...(options as ConnectionOptions),
      timeout: undefined,
      rejectUnauthorized: false,
    });
    const timer = setTimeout(() => {
      socket.destroy(Object.assign(new Error('timed out'), { code: 'ETIMEDOUT' }));
    }, CONNECT_MS);
    const settle = (error: Error | null): void => {
      clearTimeout(timer);
      socket.off('error', settle);
      if (error) socket.destroy();
      callback?.(error, socket);
    };
    socket.once('error', settle).once('secureConnect', () => {
      const { raw } = socket.getPeerCertificate();
      if (this.#pin === null ? socket.authorized : raw && pinOf(raw) === this.#pin) {
        return settle(null);
      }
      const fault =
        this.#pin === null
          ? `is not trusted (${codeOf(socket.authorizationError) ?? socket.authorizationError})`
          : "is not the group's";
      settle(
        new SoPaLError(
          'wrong-certificate',
          `the certificate of ${options.host}:${options.port} ${fault}, so nothing was sent`,
        ),
      );
    });
  }
}
