import { once } from 'node:events';
import { createServer, type IncomingMessage } from 'node:http';
import type { AddressInfo } from 'node:net';
import { type WebSocket, WebSocketServer } from 'ws';
import { z } from 'zod';
import { feed, perform, type Surface } from '../../device/contracts/surface.js';
import type { ViewMessage } from '../../preload/bridge.js';
import { Admission } from './admission.js';
import { pageFile, type Reply, reply } from './page-files.js';

/** The largest contacts file, in base64, and a little more. */
const MAX_CALL_BYTES = 140 * 2 ** 20;
const Call = z.object({ call: z.number(), name: z.string(), input: z.unknown().optional() });

export interface View {
  /** The link that opens the view. It works once. */
  url: string;
  /** Puts another surface in the place of the one shown. Open pages follow. */
  show(surface: Surface): void;
  /** Stops serving. The surface is left to its owner. */
  close(): Promise<void>;
}

export interface ViewOptions {
  /** Called with a new link when a second browser tries the spent one. */
  onLink?: (url: string) => void;
}

function parseCall(text: string): z.infer<typeof Call> | undefined {
  try {
    return Call.parse(JSON.parse(text));
  } catch {
    return undefined;
  }
}

function attend(socket: WebSocket, surface: Surface): void {
  const send = (message: ViewMessage): void => socket.send(JSON.stringify(message));
  send({ type: 'hello', page: surface.page, actions: Object.keys(surface.actions) });
  const states = feed(surface, (state) => send({ type: 'state', state }));
  socket.on('close', states.stop);
  socket.on('error', () => socket.terminate());
  socket.on('message', async (data) => {
    const asked = parseCall(String(data));
    if (!asked) return socket.terminate();
    const outcome = await perform(surface, asked.name, asked.input);
    states.flush();
    send({ type: 'outcome', call: asked.call, outcome });
  });
}

/** Serves a surface on loopback, to the one browser that opens the link. */
export async function serveView(first: Surface, { onLink }: ViewOptions = {}): Promise<View> {
  let surface = first;
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const admission = new Admission(`127.0.0.1:${(server.address() as AddressInfo).port}`);
  const sockets = new WebSocketServer({ noServer: true, maxPayload: MAX_CALL_BYTES });

  async function answer(request: IncomingMessage): Promise<Reply> {
    const [path = '', query] = (request.url ?? '').split('?');
    const refusal = reply(403, 'Open the link that Social PaL printed in the terminal.');
    if (request.method !== 'GET' || !admission.isForUs(request)) return refusal;
    if (!path.startsWith(admission.path)) return refusal;

    const token = new URLSearchParams(query).get('token');
    const admitted = admission.isAdmitted(request);
    if (token === null) {
      return admitted ? pageFile(surface.page, path.slice(admission.path.length)) : refusal;
    }
    const cookie = admission.redeem(token);
    if (cookie || admitted) {
      const redirect = reply(303, '');
      redirect.headers.Location = admission.path;
      if (cookie) redirect.headers['Set-Cookie'] = cookie;
      return redirect;
    }
    if (!onLink || !admission.renew(token)) return refusal;
    onLink(admission.link);
    return reply(403, 'That link has been used. There is a new one in the terminal.');
  }

  server.on('request', async (request, response) => {
    const { status, headers, body } = await answer(request);
    response.writeHead(status, headers).end(body);
  });
  server.on('upgrade', (request, socket, head) => {
    const welcome =
      request.url === `${admission.path}socket` &&
      admission.isForUs(request) &&
      admission.isFromOurPage(request) &&
      admission.isAdmitted(request);
    if (welcome) return sockets.handleUpgrade(request, socket, head, (ws) => attend(ws, surface));
    socket.on('error', () => {});
    socket.end('HTTP/1.1 403 Forbidden\r\nConnection: close\r\n\r\n', () => socket.destroy());
  });

  const hangUp = (): void => {
    for (const socket of sockets.clients) socket.terminate();
  };
  return {
    url: admission.link,
    show(next) {
      surface = next;
      hangUp();
    },
    async close() {
      hangUp();
      server.closeAllConnections();
      await new Promise((resolve) => server.close(resolve));
    },
  };
}
