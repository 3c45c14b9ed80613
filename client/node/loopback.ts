// Waits on loopback for a browser that brings a provider's answer (RFC 8252, section 7.3).
import { once } from 'node:events';
import { createServer, type RequestListener, type Server, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { codeOf, wrapError } from '../../protocol/errors.js';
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

/**
 * Listens on one port at 127.0.0.1 and, where there is IPv6, at ::1. A browser may take either for
 * `localhost`, so no other program may have the port at one of them.
 */
async function listenAtBoth(answer: RequestListener, tries = 5): Promise<Server[]> {
  const [four, six] = [createServer(answer), createServer(answer)];
  await once(four.listen(0, '127.0.0.1'), 'listening');
  try {
    await once(six.listen((four.address() as AddressInfo).port, '::1'), 'listening');
    return [four, six];
  } catch (error) {
    if (codeOf(error) !== 'EADDRINUSE') return [four];
    four.close();
    if (tries === 1) throw error;
    return listenAtBoth(answer, tries - 1);
  }
}

export async function listenOnLoopback(state: string): Promise<Loopback> {
  const waiting: ServerResponse[] = [];
  let answered: (query: string) => void;
  const answer = new Promise<string>((resolve) => {
    answered = resolve;
  });
  const servers = await listenAtBoth(({ url = '' }, response) => {
    const query = url.startsWith(`${CALLBACK_PATH}?`) ? url.slice(CALLBACK_PATH.length + 1) : '';
    if (new URLSearchParams(query).get('state') !== state) {
      return show(response, failurePage('this answer belongs to another sign-in'));
    }
    waiting.push(response);
    answered(query);
  }).catch((error: unknown) => {
    throw wrapError('cannot-listen', 'cannot listen for the browser', error);
  });
  return {
    port: (servers[0]!.address() as AddressInfo).port,
    answer,
    close(page) {
      for (const server of servers) server.close();
      const sent = waiting
        .filter((response) => !response.destroyed)
        .map((response) => {
          show(response, page);
          return once(response, 'close');
        });
      for (const server of servers) {
        // Browsers open connections ahead of need, which would keep the process alive.
        void Promise.allSettled(sent).then(() => server.closeAllConnections());
      }
    },
  };
}
