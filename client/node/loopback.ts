// Waits on loopback for a browser that brings a provider's answer (RFC 8252, section 7.3).
import { once } from 'node:events';
import { createServer, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { wrapError } from '../../protocol/errors.js';
import { CALLBACK_PATH } from '../../protocol/sign-in.js';
import { failurePage, PAGE_HEADERS, type Page, renderPage } from '../../protocol/sign-in-page.js';

export interface Loopback {
  port: number;
  /** The query of the first request with the right state. Others are refused, and end nothing. */
  answer: Promise<string>;
  /** Stops listening. A browser that has brought the answer is waiting for `page`. */
  close(page: Page): void;
}

function show(response: ServerResponse, page: Page): void {
  response.writeHead(page.failed ? 400 : 200, { ...PAGE_HEADERS, connection: 'close' });
  response.end(renderPage(page));
}

export async function listenOnLoopback(state: string): Promise<Loopback> {
  const waiting: ServerResponse[] = [];
  const server = createServer();
  const answer = new Promise<string>((resolve) => {
    server.on('request', ({ url = '' }, response) => {
      const query = url.startsWith(`${CALLBACK_PATH}?`) ? url.slice(CALLBACK_PATH.length + 1) : '';
      if (new URLSearchParams(query).get('state') !== state) {
        return show(response, failurePage('this answer belongs to another sign-in'));
      }
      waiting.push(response);
      resolve(query);
    });
  });
  await once(server.listen(0, '127.0.0.1'), 'listening').catch((error: unknown) => {
    throw wrapError('cannot-listen', 'cannot listen for the browser', error);
  });
  return {
    port: (server.address() as AddressInfo).port,
    answer,
    close(page) {
      server.close();
      const sent = waiting
        .filter((response) => !response.destroyed)
        .map((response) => {
          show(response, page);
          return once(response, 'close');
        });
      // Browsers open connections ahead of need, which would keep the process alive.
      void Promise.allSettled(sent).then(() => server.closeAllConnections());
    },
  };
}
