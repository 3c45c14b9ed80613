import { createServer, type IncomingMessage, type Server } from 'node:http';
import type { AddressInfo, Socket } from 'node:net';
import { type WebSocket, WebSocketServer } from 'ws';
import { plainAddress } from '../protocol/addresses.js';
import { wrapError } from '../protocol/errors.js';
import { FairPool } from '../protocol/fair-pool.js';
import { LIMITS } from '../protocol/limits.js';
import { SOCKET_OPTIONS } from './sockets.js';

const MAX_UNPROVEN = 256;

export interface GateOptions {
  /** Whether to hear this request at all. */
  accepts(request: IncomingMessage): boolean;
  /** A new caller, who is cut off unless `admit` is called in time. */
  onCaller(ws: WebSocket, request: IncomingMessage, admit: () => void): void;
}

/**
 * Takes WebSockets from callers that nobody vouches for yet, for devices and for the relay.
 * It bounds their number, time and bytes from the moment they connect.
 */
export class Gate {
  readonly #upgrader = new WebSocketServer({ ...SOCKET_OPTIONS, noServer: true });
  readonly #unproven = new FairPool<Socket>(MAX_UNPROVEN);
  readonly #deadlines = new Map<Socket, NodeJS.Timeout>();
  #http: Server | undefined;
  #port = 0;

  constructor(private readonly options: GateOptions) {}

  get port(): number {
    return this.#port;
  }

  /**
   * Takes callers at this port, in place of any earlier one.
   * @throws {SoPaLError} `cannot-listen`, as when the port is in use.
   */
  async listen(port: number, host?: string, maxHeaderSize = 2048): Promise<void> {
    const http = createServer({ maxHeaderSize })
      .on('connection', (socket) => this.#hold(socket))
      .on('request', (request) => refuse(request.socket, '426 Upgrade Required'))
      .on('upgrade', (request, _socket, head) => this.upgrade(request, head));
    await new Promise<void>((resolve, reject) => {
      // The handler stays: a failure to accept, as when descriptors run out, must not be fatal.
      http.on('error', reject).listen(port, host, resolve);
    }).catch((error) => {
      throw wrapError('cannot-listen', `cannot listen on port ${port}`, error);
    });
    this.#http?.close();
    this.#http = http;
    this.#port = (http.address() as AddressInfo).port;
  }

  /** Takes a request for a WebSocket, which may have come to another server's port. */
  upgrade(request: IncomingMessage, head: Buffer, onAdmitted?: () => void): void {
    const { socket } = request;
    if (!this.#deadlines.has(socket)) this.#hold(socket);
    const admit = (): void => {
      this.#release(socket);
      onAdmitted?.();
    };
    if (!this.options.accepts(request)) refuse(socket, '403 Forbidden');
    else
      this.#upgrader.handleUpgrade(request, socket, head, (ws) =>
        this.options.onCaller(ws, request, admit),
      );
  }

  /** Stops listening and cuts off every caller. */
  async close(): Promise<void> {
    const http = this.#http;
    for (const socket of this.#deadlines.keys()) socket.destroy();
    for (const ws of this.#upgrader.clients) ws.terminate();
    this.#upgrader.close();
    if (http) await new Promise((resolve) => http.close(resolve));
  }

  #hold(socket: Socket): void {
    socket.on('error', () => socket.destroy()).on('close', () => this.#release(socket));
    this.#deadlines.set(
      socket,
      setTimeout(() => socket.destroy(), LIMITS.membershipMs),
    );
    this.#unproven.add(plainAddress(socket.remoteAddress), socket)?.destroy();
  }

  #release(socket: Socket): void {
    clearTimeout(this.#deadlines.get(socket));
    this.#deadlines.delete(socket);
    this.#unproven.delete(socket);
  }
}

function refuse(socket: Socket, status: string): void {
  const response = `HTTP/1.1 ${status}\r\nConnection: close\r\nContent-Length: 0\r\n\r\n`;
  if (socket.writable) socket.end(response, () => socket.destroy());
}
