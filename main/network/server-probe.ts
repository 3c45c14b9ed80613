import { request } from 'node:https';
import type { TLSSocket } from 'node:tls';
import { SoPaLError, wrapError } from '../../protocol/errors.js';
import { pinOf } from '../../protocol/invite.js';

const PROBE_MS = 4000;

/**
 * Checks that the group's server is at `url`, and reads its clock. It sends no token.
 * @param pin `null` for a certificate that a public authority vouches for.
 * @returns How many milliseconds our clock is ahead of the server's, if the server gave its time.
 * @throws {SoPaLError} `unreachable` or `wrong-certificate`.
 */
export function probeServer(url: string, pin: string | null): Promise<number | undefined> {
  return new Promise((resolve, reject) => {
    const signal = AbortSignal.timeout(PROBE_MS);
    const probe = request(url, { method: 'HEAD', agent: false, rejectUnauthorized: false, signal });
    probe.on('error', (error) => {
      const cause = signal.aborted ? { code: 'ETIMEDOUT' } : error;
      reject(wrapError('unreachable', 'cannot reach the server', cause));
    });
    probe.on('socket', (socket) =>
      socket.once('secureConnect', () => {
        const tls = socket as TLSSocket;
        const { raw } = tls.getPeerCertificate();
        if (pin === null ? tls.authorized : raw && pinOf(raw) === pin) probe.end();
        else probe.destroy(new SoPaLError('wrong-certificate', "this is not the group's server"));
      }),
    );
    probe.on('response', ({ headers }) => {
      const ahead = Date.now() - Date.parse(headers.date ?? '');
      resolve(Number.isNaN(ahead) ? undefined : ahead);
      probe.destroy();
    });
  });
}
