import { request } from 'node:https';
import { wrapError } from '../../protocol/errors.js';
import { OutgoingAgent } from '../../system/connect.js';

const PROBE_MS = 5000;

/**
 * Checks that the group's server is at `url`, and reads its clock. It sends no token.
 * @param pin `null` for a certificate that a public authority vouches for.
 * @returns How many milliseconds our clock is ahead of the server's, if the server gave its time.
 * @throws {SoPaLError} `unreachable` or `wrong-certificate`.
 */
export function probeServer(url: string, pin: string | null): Promise<number | undefined> {
  return new Promise((resolve, reject) => {
    const signal = AbortSignal.timeout(PROBE_MS);
    const probe = request(url, { method: 'HEAD', agent: new OutgoingAgent(url, pin), signal });
    probe.on('error', (error) => {
      const cause = signal.aborted ? { code: 'ETIMEDOUT' } : error;
      reject(wrapError('unreachable', 'cannot reach the server', cause));
    });
    probe.on('response', ({ headers }) => {
      const ahead = Date.now() - Date.parse(headers.date ?? '');
      resolve(Number.isNaN(ahead) ? undefined : ahead);
      probe.destroy();
    });
    probe.end();
  });
}
