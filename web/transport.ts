import type { Connect } from '../client/server-api.js';

const PATIENCE_MS = 60_000;

/**
 * Sends every request to the server that the page came from, whichever address a link named. A
 * browser cannot check a pin, so it has only its own trust in that server to go by.
 */
export function connectByFetch(server: string): Connect {
  return () =>
    async ({ url, method, headers, body, signal }) => {
      const over = new AbortController();
      const cancel = (): void => over.abort();
      const timer = setTimeout(
        () => over.abort(new Error('it did not answer in time')),
        PATIENCE_MS,
      );
      signal.addEventListener('abort', cancel);
      try {
        signal.throwIfAborted();
        const response = await fetch(server + url.slice(url.indexOf('/v1/')), {
          method,
          headers,
          body: body && new Uint8Array(body),
          signal: over.signal,
          // A bundle must not outlive its profile in the browser's cache.
          cache: 'no-store',
          redirect: 'error',
        });
        return {
          status: response.status,
          etag: response.headers.get('etag') ?? '',
          retryAfter: Number(response.headers.get('retry-after')) || 1,
          body: Buffer.from(await response.arrayBuffer()),
        };
      } catch (cause) {
        // Each browser has its own words for this, and none says more.
        throw cause instanceof TypeError ? new Error('there is no connection', { cause }) : cause;
      } finally {
        clearTimeout(timer);
        signal.removeEventListener('abort', cancel);
      }
    };
}
